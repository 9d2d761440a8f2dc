package interp

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"

	"amt/recfile"
	"amt/script/internal/syntax"
)

// recordUse is a file as the record functions of a file id, or a table query, have it open.
type recordUse struct {
	path    string
	file    *recfile.File
	cursor  *recfile.Cursor
	indexes []*recfile.Index // as those of the file id
	checked []bool           // for keys that cannot be read
}

// noteRecords records that the record functions use the file with that layout.
func (f *file) noteRecords(layout *recfile.Layout) {
	known := f.recordLayout
	if known == nil || layout.Size > known.Size || layout.Size == known.Size && holdsBytes(layout.Root) {
		f.recordLayout = layout
	}
}

// layoutOfRecords returns the layout by which the record functions find records.
func (f *file) layoutOfRecords() *recfile.Layout {
	switch {
	case f.buffer != nil:
		return f.buffer.layout
	case f.recordLayout == nil:
		f.recordLayout, _ = recfile.ParseInline("text:a1@1") // it is a valid one
	}
	return f.recordLayout
}

// onDisk returns what keeps a function from using the file by its name.
func (f *file) onDisk() error {
	switch f.path {
	case "":
		return f.ready()
	case standardStream:
		return fmt.Errorf("the file id %s is standard input or output; this needs a file on disk", f.id)
	}
	return nil
}

func (f *file) newRecordUse() (*recordUse, error) {
	if err := errors.Join(f.onDisk(), f.peers.flush()); err != nil {
		return nil, err
	}
	file, err := f.peers.disk.Open(f.path, f.layoutOfRecords(), f.format)
	if err != nil {
		return nil, err
	}
	u := &recordUse{path: f.path, file: file, cursor: file.Cursor(), checked: make([]bool, len(f.indexes))}
	for _, declared := range f.indexes {
		spec := recfile.IndexSpec{Keys: declared.Keys, Unique: declared.Unique, Extension: declared.Extension}
		if f.m.EBCDIC {
			spec.Order = ebcdicPage
		}
		index, err := file.Index(spec)
		if err != nil {
			return nil, errors.Join(fmt.Errorf("the index %s: %w", declared.Name, err), file.Close())
		}
		u.indexes = append(u.indexes, index)
	}
	return u, nil
}

// catchUp puts in the file what WRITEFILE has written to it through other ids.
func (u *recordUse) catchUp(peers *files) (err error) {
	for _, other := range peers.all {
		if out := other.output; out != nil && out.file != nil && filepath.Base(other.path) == filepath.Base(u.path) {
			err = errors.Join(err, u.file.Commit(), out.writer.Flush())
		}
	}
	return err
}

// index returns the index of that number, and warns once of records that it cannot find.
func (u *recordUse) index(m *machine, number int) (*recfile.Index, error) {
	index := u.indexes[number]
	if u.checked[number] {
		return index, nil
	}
	err := index.Unreadable(func(fault error) error { return fault })
	if recfile.IsDataError(err) {
		m.warn("a record whose key cannot be read is never found; the first: %v", err)
		err = nil
	}
	u.checked[number] = err == nil
	return index, err
}

// useRecords starts or goes on with the id's use by the record functions.
func (f *file) useRecords() (u *recordUse, err error) {
	if f.records == nil {
		if f.input != nil && !f.eof || f.output != nil {
			return nil, fmt.Errorf("the file id %s is in use by READFILE or WRITEFILE; close it first, or use a second file id", f.id)
		}
		f.endInput()
		if f.records, err = f.newRecordUse(); err != nil {
			return nil, err
		}
		f.eof, f.number = false, 0
	}
	err = f.records.catchUp(f.peers)
	return f.records, err
}

// startReading is useRecords for a function that reads.
func (f *file) startReading() (*recordUse, error) {
	u, err := f.useRecords()
	if err == nil && f.clears {
		if f.clears = false; f.exists() {
			err = f.peers.disk.Create(f.path)
		}
	}
	return u, err
}

// readRecord puts the next record in each buffer, and reports whether there was one.
func (f *file) readRecord(buffers []*buffer) (bool, error) {
	u, err := f.startReading()
	if err != nil {
		return false, err
	}
	record, err := u.cursor.Next()
	if f.eof = err != nil; errors.Is(err, io.EOF) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	f.number = record.Number
	for _, b := range buffers {
		if err := b.load(record); err != nil {
			return false, err
		}
	}
	return true, nil
}

// locate runs a search of the cursor.
func (f *file) locate(search func(*recordUse) (bool, error)) (bool, error) {
	u, err := f.startReading()
	if err != nil {
		return false, err
	}
	found, err := search(u)
	f.eof, f.number = false, u.cursor.Number()
	return found, err
}

// changeRecord makes a change. If another process has locked the record, it waits for that.
func (f *file) changeRecord(change func(*recordUse) error) error {
	u, err := f.useRecords()
	if err != nil {
		return err
	}
	f.clears, err = false, change(u)
	if locked, ok := errors.AsType[*recfile.RecordLockedError](err); ok {
		if err = f.peers.disk.LockRecord(f.path, locked.Record); err == nil {
			err = change(u)
			if _, failed := f.peers.disk.UnlockRecord(f.path, locked.Record); failed != nil {
				return failed
			}
		}
	}
	if failed := u.catchUp(f.peers); failed != nil {
		return failed
	}
	if recfile.IsDataError(err) {
		return fmt.Errorf("cannot write this record to %s: %w", f.path, err)
	}
	return err
}

// reportRecords sets the status of a record function. A program that cannot notice a failure is stopped by it,
// except that a duplicate key gives one warning.
func (s status) reportRecords(f *file, pos syntax.Pos, err error) {
	heeded := s.redirect != nil || s.m.heedsStatus
	refusals := []error{recfile.ErrNoRecord, fs.ErrNotExist, fs.ErrPermission}
	switch {
	case err == nil:
	case errors.Is(err, recfile.ErrDuplicate):
		if !heeded && !f.warnedOfDuplicate {
			f.warnedOfDuplicate = true
			s.m.warn("%s: %v; the record is left out, and the program never looks at RESOK", pos, err)
		}
	case errors.Is(err, recfile.ErrLocked) && s.redirect != nil:
	case errors.Is(err, recfile.ErrNotChanged) || !heeded || !slices.ContainsFunc(refusals, func(cause error) bool { return errors.Is(err, cause) }):
		s.m.raise(pos, f.explain(err))
	case !errors.Is(err, recfile.ErrNoRecord):
		s.reportUnopened(pos, err)
		return
	}
	s.report(err)
}

// reportSearch is reportRecords for a function that looks for a record.
func (s status) reportSearch(f *file, pos syntax.Pos, found bool, err error, otherwise string) {
	if err != nil {
		s.reportRecords(f, pos, err)
	} else {
		s.set(found, otherwise)
	}
}
