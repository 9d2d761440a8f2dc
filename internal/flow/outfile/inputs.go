package outfile

import (
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"

	"amt/recfile"
)

// Inputs remembers the files that a job has read, as they were when it opened them.
// The zero Inputs is ready for use by several goroutines. A nil *Inputs remembers nothing.
type Inputs struct {
	mutex sync.Mutex
	files []input
}

type input struct {
	path        string
	info        fs.FileInfo
	compression string
}

// Note records that the file of that path was opened for reading when it was as info says.
func (in *Inputs) Note(path string, info fs.FileInfo) {
	if in == nil {
		return
	}
	in.mutex.Lock()
	defer in.mutex.Unlock()
	in.files = append(in.files, input{path: path, info: info})
}

// checkUnchanged refuses to let an output that was made from a file undo what others have written to it since.
func (in *Inputs) checkUnchanged(path string) error {
	if in == nil {
		return nil
	}
	in.mutex.Lock()
	defer in.mutex.Unlock()
	for _, then := range in.files {
		if !sameFile(then.path, path) {
			continue
		}
		now, err := os.Stat(path)
		if err != nil {
			return err
		}
		if !os.SameFile(now, then.info) || now.Size() != then.info.Size() || !now.ModTime().Equal(then.info.ModTime()) {
			return fmt.Errorf("%s %w: another process has written to it since it was read; run this again", path, recfile.ErrNotChanged)
		}
	}
	return nil
}

// forget drops a file that the job itself has replaced, so that this does not count as the work of another.
func (in *Inputs) forget(path string) {
	if in == nil {
		return
	}
	in.mutex.Lock()
	defer in.mutex.Unlock()
	in.files = slices.DeleteFunc(in.files, func(then input) bool { return sameFile(then.path, path) })
}
