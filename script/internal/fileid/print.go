package fileid

import (
	"bufio"
	"io"
	"os"

	"amt/internal/base/safefile"
	"amt/internal/flow/outfile"
)

// PrintFile is a file that printers write to. Its path keeps the old content until Close.
type PrintFile struct {
	*bufio.Writer
	replacement *outfile.Set
}

// CreatePrintFile starts a print file. With continues, that begins with what the file holds.
func (s *Set) CreatePrintFile(path string, continues bool) (*PrintFile, error) {
	replacement := s.outputs()
	replacement.Stdout = standardOutput{&s.host}
	out, err := replacement.Create(path)
	if err != nil {
		return nil, err
	}
	if continues {
		if err := copyContent(out, path); err != nil {
			replacement.Discard()
			return nil, err
		}
	}
	return &PrintFile{Writer: bufio.NewWriterSize(out, 64<<10), replacement: replacement}, nil
}

// Close puts the print in place if keep is set, and otherwise drops it.
func (p *PrintFile) Close(keep bool) error {
	defer p.replacement.Discard()
	err := p.Flush()
	if err != nil || !keep {
		return err
	}
	return p.replacement.Commit()
}

// copyContent writes what a file holds to out. A pipe, a device and a missing file hold nothing.
func copyContent(out io.Writer, path string) error {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return unlessMissing(err)
	}
	file, err := safefile.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It was only read.
	_, err = io.Copy(out, file)
	return err
}
