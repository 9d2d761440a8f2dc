package fileid

import (
	"errors"
	"fmt"
	"io"

	"amt/internal/flow/source"
)

// ReadContent hands read the content of a file or of standard input, with any compression undone.
func (s *Set) ReadContent(path string, read func(io.Reader) error) error {
	file, err := s.openSettled(path)
	if err != nil {
		return err
	}
	defer file.close()
	return read(source.NewStream(file.stored))
}

// openSettled opens a file once all that this program and others are writing to it is there.
func (s *Set) openSettled(path string) (*opened, error) {
	if path != StandardStream {
		if err := errors.Join(s.Flush(), s.disk.Await(path, false)); err != nil {
			return nil, err
		}
	}
	return s.openToRead(path)
}

// Content returns all bytes of a file as they are stored, unless there are more than limit.
func (s *Set) Content(path string, limit int64) ([]byte, error) {
	file, err := s.openSettled(path)
	if err != nil {
		return nil, err
	}
	defer file.close()
	errTooLong := fmt.Errorf("%s is longer than a text can be, which is %d MB", file.stored.Name, limit>>20)
	if file.stored.Size > limit {
		return nil, errTooLong
	}
	content, err := io.ReadAll(io.LimitReader(file.stored, limit+1))
	if int64(len(content)) > limit {
		return nil, errTooLong
	}
	return content, err
}

// Replace makes what write writes the content of a file, all at once. Standard output gets it directly.
func (s *Set) Replace(path string, write func(io.Writer) error) error {
	if path == StandardStream {
		return write(s.host.Stdout())
	}
	if err := s.undo.BeforeReplacing(path); err != nil {
		return err
	}
	return s.disk.Replace(path, write)
}

// SetContent replaces a file by one that holds just those bytes.
func (s *Set) SetContent(path string, content []byte) error {
	return s.Replace(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// AppendContent adds bytes to a file, and makes one that is missing.
func (s *Set) AppendContent(path string, content []byte) error {
	if path == StandardStream {
		return s.SetContent(path, content)
	}
	if err := errors.Join(s.Flush(), s.undo.BeforeAdding(path)); err != nil {
		return err
	}
	return s.disk.Append(path, content)
}

// Content is Set.Content for the id's file.
func (f *File) Content(limit int64) ([]byte, error) {
	if err := f.needPath(); err != nil {
		return nil, err
	}
	return f.set.Content(f.path, limit)
}

// SetContent ends any use of the id's file, and replaces it by one that holds just those bytes.
func (f *File) SetContent(content []byte) error {
	if err := errors.Join(f.rewind(), f.checkSequential()); err != nil {
		return err
	}
	f.clearsOnRead = false
	return f.set.SetContent(f.path, content)
}
