package runfile

import (
	"fmt"

	"amt/internal/base/safefile"
	"amt/internal/flow/database"
)

// paths knows which files a run reads and writes, each by its key.
type paths struct {
	keys    safefile.Keys
	read    map[string]bool
	written map[string]output
}

// output is a file that a pair writes.
type output struct {
	path string
	line int
}

func newPaths() paths { return paths{read: map[string]bool{}, written: map[string]output{}} }

// NoteInput keeps every output of the run from replacing a file, or the file of a database.
func (f *File) NoteInput(path string) {
	path, _ = database.SQLitePath(path)
	if path != "" {
		f.paths.read[f.paths.keys.Of(path)] = true
	}
}

// NoteOutput keeps the output of one pair from replacing that of another.
func (f *File) NoteOutput(path string, line int) error {
	key := f.paths.keys.Of(path)
	earlier, isTaken := f.paths.written[key]
	switch {
	case safefile.IsNull(path):
	case isTaken && earlier.line == line:
		return fmt.Errorf("every pair would write %s; name an output in its own pair", path)
	case isTaken:
		return fmt.Errorf("%s is written by line %d too", path, earlier.line)
	default:
		f.paths.written[key] = output{path, line}
	}
	return nil
}

// SpareInputs notes a mistake for each output of a pair that would replace an input. Call it once all are noted.
func (f *File) SpareInputs() {
	for key, written := range f.paths.written {
		if f.paths.read[key] {
			f.Mistakes.AddError(written.line, readError(written.path))
		}
	}
}

// CheckOutput refuses an output of the whole run that would replace an input, or the output of a pair.
func (f *File) CheckOutput(path string) error {
	if path == "" || safefile.IsNull(path) {
		return nil
	}
	key := f.paths.keys.Of(path)
	if written, isTaken := f.paths.written[key]; isTaken {
		return fmt.Errorf("%s is written by line %d of %s too", path, written.line, f.Mistakes.file)
	}
	if f.paths.read[key] {
		return readError(path)
	}
	return nil
}

func readError(path string) error {
	return fmt.Errorf("%s is read by this run, so it cannot be an output", path)
}
