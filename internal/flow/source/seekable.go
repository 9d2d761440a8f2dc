package source

import (
	"errors"
	"io"

	"amt/internal/base/memory"
	"amt/internal/base/safefile"
)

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
	r := &rewindable{stream: s}
	s.onClose(r.copied.Close)
	return r
}

// rewindable copies a pipe or a compressed file while it is read, so that a fault early in endless input is found
// before the copy has filled the disk.
type rewindable struct {
	stream   *Stream
	copied   safefile.Spool
	position int64
	ended    bool
}

func (r *rewindable) Read(p []byte) (n int, err error) {
	switch unread := r.copied.Size() - r.position; {
	case unread > 0:
		n, err = r.copied.ReadAt(p[:min(int64(len(p)), unread)], r.position)
	case r.ended:
		return 0, io.EOF
	default:
		n, err = r.stream.Read(p)
		r.ended = errors.Is(err, io.EOF)
		if _, err := r.copied.Write(p[:n]); err != nil {
			return 0, err
		}
	}
	r.position += int64(n)
	return n, err
}

func (r *rewindable) Seek(offset int64, whence int) (int64, error) {
	if whence == io.SeekCurrent {
		offset += r.position
	}
	if whence == io.SeekEnd || offset < 0 || offset > r.copied.Size() {
		return r.position, errors.New("a pipe can seek only to a place that has been read")
	}
	r.position = offset
	return offset, nil
}
