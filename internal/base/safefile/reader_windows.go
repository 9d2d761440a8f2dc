package safefile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
)

// Reader is a file that is open for reading. It keeps its content when its path is replaced or removed.
// Where a file that is open cannot be replaced, this process's Readers go on in a scratch copy.
type Reader struct {
	name string
	info fs.FileInfo // as it was when it was opened

	mutex    sync.RWMutex // Only detach takes it exclusively.
	file     *os.File
	detached bool
	finished bool // It was detached at its end, so nothing was copied and file is closed.
}

// readers holds the Readers that have a file on disk open.
var readers sync.Map

// Open opens a file for reading.
func Open(path string) (*Reader, error) {
	file, err := OpenFile(path, os.O_RDONLY, 0)
	if err != nil {
		return nil, err
	}
	r := &Reader{name: path, file: file}
	r.info, err = file.Stat()
	if err == nil && r.info.Mode().IsRegular() {
		readers.Store(r, nil)
	}
	return r, nil
}

// detachReaders makes every Reader of a path close the file.
func detachReaders(path string) (failure error) {
	info, _ := os.Stat(path) // SameFile is false if this is nil.
	for key := range readers.Range {
		if r := key.(*Reader); os.SameFile(info, r.info) {
			failure = errors.Join(failure, r.detach())
		}
	}
	return failure
}

func (r *Reader) detach() error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if _, isOpen := readers.Load(r); !isOpen {
		return nil
	}
	original := r.file
	info, err := original.Stat()
	if err != nil {
		return err
	}
	position, err := original.Seek(0, io.SeekCurrent)
	if err != nil {
		return err
	}
	r.finished = position >= info.Size()
	if !r.finished {
		copied, err := scratchCopy(io.NewSectionReader(original, 0, info.Size()), position)
		if err != nil {
			return err
		}
		r.file = copied
	}
	r.detached = true
	readers.Delete(r)
	return original.Close()
}

// scratchCopy returns a scratch file with that content, whose next read is at position.
func scratchCopy(content io.Reader, position int64) (*os.File, error) {
	scratch, err := Scratch()
	if err != nil {
		return nil, err
	}
	_, err = io.Copy(scratch, content)
	if err == nil {
		_, err = scratch.Seek(position, io.SeekStart)
	}
	if err != nil {
		return nil, errors.Join(err, scratch.Close())
	}
	return scratch, nil
}

// Name returns the path that was opened.
func (r *Reader) Name() string { return r.name }

func (r *Reader) Read(p []byte) (int, error) {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	if r.finished {
		return 0, io.EOF
	}
	return r.file.Read(p)
}

// ReadAt fails once a file that was read to its end has been replaced.
func (r *Reader) ReadAt(p []byte, offset int64) (int, error) {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	return r.file.ReadAt(p, offset)
}

// Seek fails once a file that was read to its end has been replaced.
func (r *Reader) Seek(offset int64, whence int) (int64, error) {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	return r.file.Seek(offset, whence)
}

// Stat describes the file that was opened.
func (r *Reader) Stat() (fs.FileInfo, error) {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	if r.detached {
		return r.info, nil
	}
	return r.file.Stat()
}

// Close closes the file.
func (r *Reader) Close() error {
	r.mutex.RLock()
	defer r.mutex.RUnlock()
	readers.Delete(r)
	if r.finished {
		return nil
	}
	return r.file.Close()
}
