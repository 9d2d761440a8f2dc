package fileid

import (
	"bufio"
	"errors"
	"io"
	"os"

	"amt/internal/base/safefile"
	"amt/internal/flow/outfile"
)

// PrintFile is a file that printers write to. Its path keeps the old content until Close, unless the run takes
// restart points.
type PrintFile struct {
	*bufio.Writer
	// One of these is set.
	replacement *outfile.Set
	inPlace     *os.File
}

// CreatePrintFile starts a print file. With continues, that begins with what the file holds.
func (s *Set) CreatePrintFile(path string, continues bool) (*PrintFile, error) {
	if s.undo != nil {
		return s.openPrintInPlace(path, continues)
	}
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

func (s *Set) openPrintInPlace(path string, continues bool) (*PrintFile, error) {
	announce, flag := s.undo.BeforeReplacing, os.O_TRUNC
	if continues {
		announce, flag = s.undo.BeforeAdding, 0
	}
	if err := errors.Join(s.disk.Await(path, true), announce(path)); err != nil {
		return nil, err
	}
	file, err := s.openFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND|flag)
	if err != nil {
		return nil, err
	}
	return &PrintFile{Writer: bufio.NewWriterSize(file, 64<<10), inPlace: file}, nil
}

// Close puts the print in place if keep is set, and otherwise drops it if it can.
func (p *PrintFile) Close(keep bool) error {
	if p.inPlace != nil {
		return errors.Join(p.Flush(), p.inPlace.Close())
	}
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
