package extsort

import (
	"fmt"
	"os"

	"amt/internal/base/remedy"
	"amt/internal/base/safefile"
)

// scratchFile holds what does not fit in memory. It is created by the first append, and has no name, so that nothing
// can be left behind.
type scratchFile struct {
	file *os.File
	size int64
}

func (s *scratchFile) append(data []byte) (err error) {
	if s.file == nil {
		s.file, err = safefile.Scratch()
	}
	if err == nil {
		_, err = s.file.WriteAt(data, s.size)
	}
	s.size += int64(len(data))
	if err != nil {
		return remedy.Errorf("the sort needs scratch space in %s (set TMPDIR, or raise %s): %w", os.TempDir(), remedy.Memory, err)
	}
	return nil
}

// readScratch fills data with what was appended at that offset.
func readScratch(file *os.File, data []byte, offset int64) error {
	if got, err := file.ReadAt(data, offset); got < len(data) {
		return fmt.Errorf("reading the sort's scratch file: %v", err) //nolint:errorlint // An io.EOF here must not pass for the last item.
	}
	return nil
}

func (s *scratchFile) close() {
	if s.file != nil {
		_ = s.file.Close() // Nobody will read it.
	}
}
