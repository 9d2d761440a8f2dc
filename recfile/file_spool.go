package recfile

import (
	"fmt"
	"os"

	"amt/internal/base/safefile"
)

// spoolMemory is how much of a spool stays in memory.
const spoolMemory = 4 << 20

// spool keeps bytes until a commit: the latest in memory, any others in a scratch file.
type spool struct {
	scratch *os.File
	spilled int64
	recent  []byte
}

func (s *spool) size() int64 { return s.spilled + int64(len(s.recent)) }

// Write adds all of p, or nothing.
func (s *spool) Write(p []byte) (n int, err error) {
	if len(s.recent)+len(p) > spoolMemory {
		if s.scratch == nil {
			s.scratch, err = safefile.Scratch()
		}
		if err == nil {
			_, err = s.scratch.WriteAt(s.recent, s.spilled)
		}
		if err != nil {
			return 0, fmt.Errorf("a large change needs scratch space in %s (set TMPDIR): %w", os.TempDir(), err)
		}
		s.spilled = s.size()
		s.recent = s.recent[:0]
	}
	s.recent = append(s.recent, p...)
	return len(p), nil
}

func (s *spool) readAt(p []byte, offset int64) error {
	if early := min(s.spilled-offset, int64(len(p))); early > 0 {
		if _, err := s.scratch.ReadAt(p[:early], offset); err != nil {
			return err
		}
		p = p[early:]
		offset = s.spilled
	}
	copy(p, s.recent[offset-s.spilled:])
	return nil
}

func (s *spool) close() {
	if s.scratch != nil {
		_ = s.scratch.Close() // nobody will read it
	}
}
