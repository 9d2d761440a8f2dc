package fileid

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"amt/recfile"
	"amt/script/internal/restart"
)

// recordFile is a file as the record functions of a file id, or a table query, have it open.
type recordFile struct {
	set     *Set
	path    string
	file    *recfile.File
	cursor  *recfile.Cursor
	indexes []*recfile.Index // in the order of File.Indexes
	checked []bool           // which of them have been searched for keys that cannot be read
	// measured is the file as it was at the first restart point, and unchanged is set for as long as it stays so.
	measured  fs.FileInfo
	unchanged *restart.Input
}

// AddIndex gives the id an index on records of that layout, and returns its number.
func (f *File) AddIndex(index Index, layout *recfile.Layout) (int, error) {
	// recfile checks the indexes of a file against each other without touching the disk.
	var disk recfile.Files
	defer disk.Close()
	trial, err := disk.Open(strings.ToLower(f.ID), layout, recfile.Format{})
	if err != nil {
		return 0, err
	}
	indexes := append(slices.Clip(f.Indexes), index)
	for _, each := range indexes {
		if _, err := trial.Index(recfile.IndexSpec{Keys: each.Keys, Extension: each.Extension}); err != nil {
			return 0, err
		}
	}
	f.Indexes = indexes
	f.NoteRecordLayout(layout)
	return len(indexes) - 1, nil
}

// NoteRecordLayout tells, before the run, that the record functions use the file with that layout.
func (f *File) NoteRecordLayout(layout *recfile.Layout) {
	known := f.recordLayout
	if known == nil || layout.Size > known.Size || layout.Size == known.Size && HoldsBytes(layout.Root) {
		f.recordLayout = layout
	}
}

// layoutOfRecords returns the layout by which the record functions find records.
func (f *File) layoutOfRecords() *recfile.Layout {
	if f.Layout != nil {
		return f.Layout
	}
	if f.recordLayout == nil {
		f.recordLayout, _ = recfile.ParseInline("text:a1@1") // This layout is valid.
	}
	return f.recordLayout
}

func (f *File) openRecords() (*recordFile, error) {
	if err := errors.Join(f.CheckOnDisk(), f.set.Flush()); err != nil {
		return nil, err
	}
	if err := refuseCompressed(f.path, "use the record functions on"); err != nil {
		return nil, err
	}
	file, err := f.set.disk.Open(f.path, f.layoutOfRecords(), f.Format)
	if err != nil {
		return nil, err
	}
	r := &recordFile{set: f.set, path: f.path, file: file, cursor: file.Cursor(), checked: make([]bool, len(f.Indexes))}
	for _, declared := range f.Indexes {
		spec := recfile.IndexSpec{Keys: declared.Keys, Unique: declared.Unique, Extension: declared.Extension, Order: f.set.host.Order}
		index, err := file.Index(spec)
		if err != nil {
			return nil, errors.Join(fmt.Errorf("the index %s: %w", declared.Name, err), file.Close())
		}
		r.indexes = append(r.indexes, index)
	}
	return r, nil
}

// catchUp puts in the file what WRITEFILE has written to it through other ids.
func (r *recordFile) catchUp() error {
	var all error
	for _, other := range r.set.files {
		out := other.output
		if out != nil && out.file != nil && strings.EqualFold(filepath.Base(other.path), filepath.Base(r.path)) {
			all = errors.Join(all, r.file.Commit(), out.writer.Flush())
		}
	}
	return all
}

// index returns the index of that number, and warns once of records that it cannot find.
func (r *recordFile) index(number int) (*recfile.Index, error) {
	index := r.indexes[number]
	if r.checked[number] {
		return index, nil
	}
	err := index.Unreadable(func(fault error) error { return fault })
	if recfile.IsDataError(err) {
		r.set.warn("a record whose key cannot be read is never found; the first: %v", err)
		err = nil
	}
	r.checked[number] = err == nil
	return index, err
}

// useRecords starts or goes on with the id's use by the record functions.
func (f *File) useRecords() (*recordFile, error) {
	if f.records == nil {
		if f.input != nil && !f.eof || f.output != nil {
			return nil, fmt.Errorf("the file id %s is in use by READFILE or WRITEFILE; close it first, or use a second file id", f.ID)
		}
		f.EndReading()
		records, err := f.openRecords()
		if err != nil {
			return nil, err
		}
		f.records = records
		f.eof = false
		f.number = 0
	}
	return f.records, f.records.catchUp()
}

// useRecordsToRead is useRecords for a function that reads.
func (f *File) useRecordsToRead() (*recordFile, error) {
	r, err := f.useRecords()
	if err != nil || !f.clearsOnRead {
		return r, err
	}
	f.clearsOnRead = false
	if !f.Exists() {
		return r, nil
	}
	return r, f.set.create(f.path)
}

// ReadRecord puts the next record in each buffer, and reports whether there was one.
func (f *File) ReadRecord(buffers []*Buffer) (bool, error) {
	r, err := f.useRecordsToRead()
	if err != nil {
		return false, err
	}
	record, err := r.cursor.Next()
	f.eof = err != nil
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	f.number = record.Number
	return true, loadAll(buffers, record)
}

func loadAll(buffers []*Buffer, record *recfile.Record) error {
	for _, b := range buffers {
		if err := b.Load(record); err != nil {
			return err
		}
	}
	return nil
}

// Locate finds a record by the index of that number, and reports whether there is one.
func (f *File) Locate(index int, bounds []recfile.Bound) (bool, error) {
	return f.search(func(r *recordFile) (bool, error) {
		ix, err := r.index(index)
		if err != nil {
			return false, err
		}
		return r.cursor.Locate(ix, bounds)
	})
}

// Position finds the record of that number, and reports whether there is one.
func (f *File) Position(number int64) (bool, error) {
	return f.search(func(r *recordFile) (bool, error) { return r.cursor.Position(number) })
}

func (f *File) search(find func(*recordFile) (bool, error)) (bool, error) {
	r, err := f.useRecordsToRead()
	if err != nil {
		return false, err
	}
	found, err := find(r)
	f.eof = false
	f.number = r.cursor.Number()
	return found, err
}
