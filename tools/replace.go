package tools

import (
	"fmt"
	"io/fs"
	"os"

	"amt/internal/base/safefile"
	"amt/recfile"
)

// fileState is what a path named at some moment.
type fileState struct {
	path string
	info fs.FileInfo
}

// replace puts a finished output in the place of a file, once nobody else has a lock on that or a change pending.
// If the output was made from that file, it refuses to undo what others have written to it since.
func (s *session) replace(path string, output *safefile.File) error {
	if !isRegularFile(path) {
		return output.Commit()
	}
	if err := output.Sync(); err != nil { // now, so that others are kept waiting only for the renaming
		return err
	}
	files := s.files(0)
	defer files.Close()
	if !isLockedForUs(path) {
		_ = files.Lock(path) // a file that cannot be read or locked can still be replaced
	}
	target, _ := os.Stat(path)
	for _, then := range s.read {
		now, err := os.Stat(then.path)
		if err != nil || !os.SameFile(now, target) {
			continue
		}
		if !os.SameFile(now, then.info) || now.Size() != then.info.Size() || !now.ModTime().Equal(then.info.ModTime()) {
			return fmt.Errorf("%s %w: another process has written to it since it was read; run this again", path, recfile.ErrNotChanged)
		}
	}
	return output.Commit()
}
