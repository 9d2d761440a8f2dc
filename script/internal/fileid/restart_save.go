package fileid

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"

	"amt/recfile"
	"amt/script/internal/restart"
)

// UseRestartPoints makes the ids announce each change to the keeper's undo log, and puts temporary files in its folder.
// Call it after Start.
func (s *Set) UseRestartPoints(keeper *restart.Keeper) {
	s.undo = keeper.Undo
	s.disk.BeforeStore = keeper.Undo.BeforeStore
	s.temporary = keeper.File("")
}

// RefuseStreams returns an error if any id starts with a path that restart points cannot serve.
func (s *Set) RefuseStreams() error {
	for _, f := range s.files {
		if err := f.refuseStream(); err != nil {
			return err
		}
	}
	return nil
}

func (f *File) refuseStream() error {
	switch {
	case f.set.undo == nil:
		return nil
	case f.path == StandardStream:
		return fmt.Errorf("the file id %s is standard input or output, which a report with SRN cannot take back to a restart point; use a file", f.ID)
	}
	return restart.RefuseStream(f.path)
}

// NoteWriteLayout tells, before the run, that WRITEFILE writes the file with that layout.
func (f *File) NoteWriteLayout(layout *recfile.Layout) {
	f.writeLayouts = append(f.writeLayouts, layout)
}

// IsBeingRead reports whether the id stands somewhere in its file, so that the record which it read last may count.
func (f *File) IsBeingRead() bool { return f.input != nil || f.records != nil }

// SaveState writes out all that is pending, and notes in state where each id stands.
func (s *Set) SaveState(state *restart.State) error {
	if err := errors.Join(s.Commit(), s.Flush()); err != nil {
		return err
	}
	for _, f := range s.files {
		saved, err := f.state()
		if err != nil {
			return err
		}
		state.Files = append(state.Files, saved)
	}
	for _, path := range s.lockedToEnd {
		state.Locked = append(state.Locked, restart.Text(path))
	}
	return nil
}

func (f *File) state() (state restart.File, err error) {
	state = restart.File{
		ID: f.ID, Path: restart.Text(f.path), FinalPath: restart.Text(f.holding.finalPath),
		Number: f.number, EOF: f.eof, Appends: f.appends, ClearsOnRead: f.clearsOnRead,
		Opened: f.holding.opened, Exclusive: f.holding.exclusive, Records: slices.Sorted(maps.Keys(f.holding.records)),
		Cut: f.Format.Cut, Width: f.Format.Width,
	}
	switch {
	case f.input != nil:
		state.Input, err = f.inputState()
	case f.output != nil:
		state.Output, err = f.outputState()
	case f.records != nil:
		cursor := f.records.cursor.State(f.records.indexes)
		state.Cursor = &cursor
		if cursor.Index == 0 {
			state.Unchanged, err = f.records.inputState()
		}
	}
	if err != nil || !f.appends {
		return state, err
	}
	state.Written, err = restart.Measure(f.path)
	return state, unlessMissing(err)
}

// isAtPath reports whether an open file is still the one that a path names.
func isAtPath(info fs.FileInfo, path string) bool {
	now, err := os.Stat(path)
	return err == nil && os.SameFile(info, now)
}

func (f *File) inputState() (*restart.Input, error) {
	in := f.input
	info, err := os.Stat(f.path)
	isThere := err == nil && in.file != nil && os.SameFile(in.info, info)
	isAsRead := isThere && isUnchanged(in.info, info)
	switch {
	case f.eof && (!isAsRead || in.mixed != nil):
		return &restart.Input{Gone: true}, nil
	case !isThere:
		return nil, fmt.Errorf("%s has been replaced or removed while %s is reading it, so no restart could go on there", f.path, f.ID)
	case in.mixed != nil:
		return nil, fmt.Errorf("%s has no line ends and records of several lengths, so no restart could find its place again; close %s before SRN", f.path, f.ID)
	}
	state := &restart.Input{Layout: slices.Index(f.readLayouts, in.layout) + 1, Skipped: in.skipped, Size: info.Size(), Readable: max(in.stored.Size, 0)}
	switch {
	case !in.isMeasured:
		in.checksum, err = f.set.checksum(in.file, state.Readable)
		in.isMeasured = true
	case f.set.undo.HasChanged(f.path):
		// To read a file again for each point would take too long.
		in.checksum = ""
	}
	state.SHA256 = in.checksum
	return state, err
}

func isUnchanged(before, now fs.FileInfo) bool {
	return now.Size() == before.Size() && now.ModTime().Equal(before.ModTime())
}

// inputState returns what identifies the file's content, or nil for a file that is being changed.
func (r *recordFile) inputState() (*restart.Input, error) {
	info, err := os.Stat(r.path)
	if err != nil {
		return nil, unlessMissing(err)
	}
	if r.measured != nil {
		if !isUnchanged(r.measured, info) {
			r.unchanged = nil
		}
		return r.unchanged, nil
	}
	r.measured = info
	if r.set.undo.HasChanged(r.path) {
		return nil, nil
	}
	file, err := r.set.openToRead(r.path)
	if err != nil {
		return nil, err
	}
	defer file.close()
	r.unchanged = &restart.Input{Size: info.Size(), Readable: info.Size()}
	r.unchanged.SHA256, err = r.set.checksum(file.file, info.Size())
	return r.unchanged, err
}

func (s *Set) checksum(file io.ReaderAt, size int64) (string, error) {
	sum := sha256.New()
	content := cancellableReader{s.host.Context, io.NewSectionReader(file, 0, size)}
	_, err := io.CopyBuffer(sum, content, make([]byte, 256<<10))
	return hex.EncodeToString(sum.Sum(nil)), err
}

func (f *File) outputState() (*restart.Output, error) {
	out := f.output
	if out.replacement != nil {
		return nil, fmt.Errorf("%s is being rewritten while another file id reads it, which no restart could go on with; write to another file, or use CREATE (TEMP)", f.path)
	}
	info, err := out.file.Stat()
	if err != nil {
		return nil, err
	}
	followsPath := out.writer.background == nil
	if !isAtPath(info, f.path) && (!followsPath || !f.Exists()) {
		return nil, fmt.Errorf("%s has been replaced or removed while %s is writing it, so no restart could go on there", f.path, f.ID)
	}
	return &restart.Output{Layout: slices.Index(f.writeLayouts, out.layout) + 1, Extends: out.extends}, nil
}

// NotePoint tells the undo log, once a point has been stored, which files go on growing.
func (s *Set) NotePoint() {
	for _, f := range s.files {
		if f.output != nil {
			s.undo.StaysOpen(f.path)
		}
	}
}

// RemoveUnsaved removes the files of CREATE (TEMP), after Close, if the run is not going to be restarted.
func (s *Set) RemoveUnsaved() (all error) {
	for _, path := range s.unsaved {
		all = errors.Join(all, unlessMissing(s.disk.Delete(path)))
	}
	return all
}
