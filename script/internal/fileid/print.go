package fileid

import (
	"bufio"

	"amt/internal/flow/outfile"
)

// PrintFile is a file that printers write to. Its path keeps the old content until Close.
type PrintFile struct {
	*bufio.Writer
	replacement *outfile.Set
}

// CreatePrintFile starts a print file.
func (s *Set) CreatePrintFile(path string) (*PrintFile, error) {
	replacement := s.outputs()
	replacement.Stdout = standardOutput{&s.host}
	out, err := replacement.Create(path)
	if err != nil {
		return nil, err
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
