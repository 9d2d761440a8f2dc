package source

import (
	"errors"
	"io"
	"os"

	"amt/internal/base/memory"
	"amt/internal/base/safefile"
)

// heldInMemory is how much of a pipe Seekable keeps in memory. More than that goes to a scratch file.
const heldInMemory = 8 << 20

// Seekable returns the content for a caller that must read it more than once. It can seek to any place that has been
// read. The result lasts until the Stream is closed; do not read the Stream itself afterwards.
func (s *Stream) Seekable() io.ReadSeeker {
	if file := s.ReaderAt(); file != nil && s.Size() > 0 {
		section := io.NewSectionReader(file, 0, s.Size())
		return struct {
			io.Reader
			io.Seeker
		}{memory.Watch(section), section}
	}
	return &rewindable{stream: s}
}

// rewindable copies a pipe or a compressed file while it is read, so that a fault early in endless input is found
// before the copy has filled the disk.
type rewindable struct {
	stream  *Stream
	start   []byte
	scratch *os.File // holds what follows start
	// size is how much has been copied.
	size, position int64
	ended          bool
}

func (r *rewindable) Read(p []byte) (n int, err error) {
	held := int64(len(r.start))
	switch {
	case r.position < held:
		n = copy(p, r.start[r.position:])
	case r.position < r.size:
		n, err = r.scratch.ReadAt(p[:min(int64(len(p)), r.size-r.position)], r.position-held)
	case r.ended:
		return 0, io.EOF
	default:
		n, err = r.stream.Read(p)
		r.ended = errors.Is(err, io.EOF)
		if err := r.keep(p[:n]); err != nil {
			return 0, err
		}
	}
	r.position += int64(n)
	return n, err
}

func (r *rewindable) keep(data []byte) error {
	r.size += int64(len(data))
	if r.size <= heldInMemory {
		r.start = append(r.start, data...)
		return nil
	}
	if r.scratch == nil {
		scratch, err := safefile.Scratch()
		if err != nil {
			return err
		}
		r.scratch = scratch
		r.stream.onClose(func() { _ = scratch.Close() }) // It has no name, and nothing reads it afterwards.
	}
	_, err := r.scratch.WriteAt(data, r.size-int64(len(data)+len(r.start)))
	return err
}

func (r *rewindable) Seek(offset int64, whence int) (int64, error) {
	if whence == io.SeekCurrent {
		offset += r.position
	}
	if whence == io.SeekEnd || offset < 0 || offset > r.size {
		return r.position, errors.New("a pipe can seek only to a place that has been read")
	}
	r.position = offset
	return offset, nil
}
