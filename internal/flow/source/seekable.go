package source

import (
	"bytes"
	"io"

	"amt/internal/base/safefile"
)

// heldInMemory is how much of a pipe Seekable keeps in memory. More than that goes to a scratch file.
const heldInMemory = 8 << 20

// Seekable returns the content for a caller that must read it more than once. A pipe or a compressed file is copied
// first. The result lasts until the Stream is closed; do not read the Stream itself afterwards.
func (s *Stream) Seekable() (io.ReadSeeker, error) {
	if file := s.ReaderAt(); file != nil && s.Size() > 0 {
		return io.NewSectionReader(file, 0, s.Size()), nil
	}
	start, err := io.ReadAll(io.LimitReader(s, heldInMemory))
	if err != nil {
		return nil, err
	}
	if len(start) < heldInMemory {
		return bytes.NewReader(start), nil
	}
	scratch, err := safefile.Scratch()
	if err != nil {
		return nil, err
	}
	s.onClose(func() { _ = scratch.Close() }) // It has no name, and nothing reads it afterwards.
	size, err := io.Copy(scratch, io.MultiReader(bytes.NewReader(start), s))
	if err != nil {
		return nil, err
	}
	return io.NewSectionReader(scratch, 0, size), nil
}
