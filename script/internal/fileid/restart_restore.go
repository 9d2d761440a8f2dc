package fileid

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"amt/internal/base/charset"
	"amt/internal/base/safefile"
	"amt/recfile"
	"amt/script/internal/restart"
)

// TakeBack gives all files and prints the content that they had at the point that the keeper has found. As far as
// it can, it refuses a file that others have changed before it changes any.
func (s *Set) TakeBack(keeper *restart.Keeper) error {
	state := &keeper.Point().State
	isUndone := map[restart.Text]bool{}
	for _, path := range pathsOf(state) {
		isUndone[path] = keeper.WillUndo(string(path))
	}
	if err := s.checkFiles(state, func(path restart.Text) bool { return !isUndone[path] }); err != nil {
		return err
	}
	if err := keeper.Recover(&s.disk); err != nil {
		return err
	}
	if err := s.checkFiles(state, func(path restart.Text) bool { return isUndone[path] }); err != nil {
		return err
	}
	for _, extent := range openExtents(state) {
		if err := extent.CutBack(); err != nil {
			return err
		}
	}
	return nil
}

func pathsOf(state *restart.State) (paths []restart.Text) {
	for _, file := range state.Files {
		paths = append(paths, file.Path)
	}
	for _, extent := range openExtents(state) {
		paths = append(paths, extent.Path)
	}
	return paths
}

// openExtents returns those of the files that were being written.
func openExtents(state *restart.State) (extents []*restart.Extent) {
	for _, file := range state.Files {
		if file.Output != nil && file.Written != nil {
			extents = append(extents, file.Written)
		}
	}
	for _, sheet := range state.Prints {
		if sheet.Written != nil {
			extents = append(extents, sheet.Written)
		}
	}
	return extents
}

// checkFiles returns an error if one of the chosen files is not as the point has it.
func (s *Set) checkFiles(state *restart.State, isChosen func(path restart.Text) bool) (all error) {
	for _, file := range state.Files {
		if !isChosen(file.Path) {
			continue
		}
		if input := cmp.Or(file.Input, file.Unchanged); input != nil && !input.Gone {
			all = errors.Join(all, s.checkInput(string(file.Path), input, isWritten(state, file.Path)))
		} else if file.Written != nil {
			all = errors.Join(all, file.Written.Check())
		}
	}
	for _, sheet := range state.Prints {
		if sheet.Written != nil && isChosen(sheet.Written.Path) {
			all = errors.Join(all, sheet.Written.Check())
		}
	}
	return all
}

func isWritten(state *restart.State, path restart.Text) bool {
	for _, extent := range openExtents(state) {
		if safefile.SamePath(string(extent.Path), string(path)) {
			return true
		}
	}
	return false
}

func (s *Set) checkInput(path string, saved *restart.Input, mayHaveGrown bool) error {
	file, err := s.openToRead(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the input file %s is missing", path)
	}
	if err != nil {
		return err
	}
	defer file.close()
	size := file.info.Size()
	if size < saved.Size || size > saved.Size && !mayHaveGrown {
		return fmt.Errorf("the input file %s has changed: it had %d bytes, and has %d now", path, saved.Size, size)
	}
	if saved.SHA256 == "" {
		return nil
	}
	checksum, err := s.checksum(file.file, saved.Readable)
	if err == nil && checksum != saved.SHA256 {
		return fmt.Errorf("the input file %s has changed", path)
	}
	return err
}

// RestoreState puts each id where SaveState found it. Call TakeBack first.
func (s *Set) RestoreState(state *restart.State) error {
	for i, f := range s.files {
		if err := f.restore(state.Files[i]); err != nil {
			return err
		}
	}
	for _, path := range state.Locked {
		if err := unlessMissing(s.lockToEnd(string(path))); err != nil {
			return err
		}
	}
	s.NotePoint()
	return nil
}

func (f *File) restore(state restart.File) (err error) {
	f.path = string(state.Path)
	f.Format.Cut = state.Cut
	f.Format.Width = state.Width
	switch {
	case state.Input != nil:
		err = f.restoreInput(state)
	case state.Output != nil:
		err = f.restoreOutput(state)
	case state.Cursor != nil:
		f.records, err = f.openRecords()
		if err == nil {
			err = f.records.cursor.SetState(*state.Cursor, f.records.indexes)
		}
	}
	if err != nil {
		return err
	}
	f.number = state.Number
	f.eof = state.EOF
	f.appends = state.Appends
	f.clearsOnRead = state.ClearsOnRead
	f.holding.opened = state.Opened
	f.holding.finalPath = string(state.FinalPath)
	if state.Exclusive {
		err = f.lock()
	}
	for _, number := range state.Records {
		err = errors.Join(err, f.LockRecord(number))
	}
	return err
}

// layoutAt returns the layout of a number that counts from 1, or nil for 0.
func layoutAt(layouts []*recfile.Layout, number int) *recfile.Layout {
	if number == 0 {
		return nil
	}
	return layouts[number-1]
}

// restoreInput reads the file again up to its place. That serves a compressed file too, and gives the reader all that
// it had found out about the format by then.
func (f *File) restoreInput(state restart.File) error {
	saved := state.Input
	if saved.Gone {
		f.input = &input{opened: new(opened)}
		return nil
	}
	if err := f.openInput(layoutAt(f.readLayouts, saved.Layout)); err != nil {
		return err
	}
	in := f.input
	in.checksum = saved.SHA256
	in.isMeasured = true
	f.set.limit(in.opened, saved.Readable)
	if err := f.attachReader(saved.Skipped); err != nil {
		return err
	}
	for !state.EOF && f.number < state.Number {
		if _, err := f.nextLine(); err != nil {
			return fmt.Errorf("cannot find record %d of %s again: %w", state.Number, f.path, err)
		}
	}
	return nil
}

func (f *File) restoreOutput(state restart.File) (err error) {
	out := &output{layout: layoutAt(f.writeLayouts, state.Output.Layout)}
	layout, format := f.writeFormat(out.layout)
	set, _ := charset.Lookup(format.Encoding) // It is nil unless the id names one.
	// A writer that starts afresh would repeat the byte-order mark.
	if state.Output.Extends || set != nil && set.IsUTF16() {
		f.set.undo.StaysOpen(f.path)
		err = f.openToAppend(out, layout, format)
	} else if out.file, err = f.set.openFile(f.path, os.O_WRONLY|os.O_APPEND); err == nil {
		out.writer, err = newRecordWriter(out.file, layout, format)
	}
	if err != nil {
		return errors.Join(err, out.close(false))
	}
	f.output = out
	return nil
}
