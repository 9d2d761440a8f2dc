package pipeline

import (
	"errors"
	"fmt"
	"io"
	"os"

	"amt/internal/base/safefile"
	"amt/internal/flow/rows"
	"amt/internal/flow/source"
	"amt/recfile"
)

// Target is a record file whose records are found, added or changed one by one.
type Target struct {
	*recfile.File
	// Files is what opened it, and holds its locks.
	Files  *recfile.Files
	Path   string
	Layout *recfile.Layout
	// Declared are the indexes that a change makes if the file lacks them. Those that it has are always kept true.
	Declared []recfile.IndexSpec
}

// DeclaredIndexes returns the indexes of Declared, without touching the disk.
func (t *Target) DeclaredIndexes() ([]*recfile.Index, error) {
	indexes := make([]*recfile.Index, len(t.Declared))
	for i, spec := range t.Declared {
		index, err := t.Index(spec)
		if err != nil {
			return nil, err
		}
		indexes[i] = index
	}
	return indexes, nil
}

// begin starts a change. It returns a writer that writes nowhere, but shows how the file stores its records.
func (t *Target) begin(create bool) (*recfile.Writer, error) {
	if _, err := t.DeclaredIndexes(); err != nil {
		return nil, err
	}
	if err := t.Begin(create); err != nil {
		return nil, err
	}
	format, err := t.Format()
	if err != nil {
		return nil, err
	}
	return recfile.NewWriter(io.Discard, t.Layout, format)
}

// AddValues adds the record that has those values, and returns it. The caller commits.
func (t *Target) AddValues(values []rows.Cell) (*recfile.Record, error) {
	model, err := t.begin(true)
	if err != nil {
		return nil, err
	}
	filler, err := NewFiller(model)
	if err != nil {
		return nil, err
	}
	rec, err := filler.Fill(values)
	if err != nil {
		return nil, err
	}
	return rec, t.Add(rec, t.Layout)
}

// AddRows adds a record for each row, and returns how many. The caller commits, unless there is an error.
func (t *Target) AddRows(input Rows) (count int64, err error) {
	model, err := t.begin(true)
	if err != nil {
		return 0, err
	}
	err = input.EachRecord(model, func(rec *recfile.Record) error {
		count++
		err := t.Add(rec, t.Layout)
		if errors.Is(err, recfile.ErrDuplicate) {
			return &recfile.DataError{Cause: err.Error()} // so that its line is named
		}
		return err
	})
	if err != nil {
		return 0, fmt.Errorf("%w; nothing was added", err)
	}
	return count, nil
}

// RefuseCompressed returns an error if a file is compressed. Its records can be read in order, but they have no
// places in the file, and a record that was added would damage it.
func RefuseCompressed(path string) error {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil // opening it will tell
	}
	file, err := safefile.Open(path)
	if err != nil {
		return nil // as above
	}
	defer func() { _ = file.Close() }() // it was only read
	stream := source.NewStream(source.Stored{Reader: file, Name: path, Size: info.Size()})
	defer stream.Close()
	stream.Binary = true
	if kind := stream.Compression(); kind != "" {
		return fmt.Errorf("%s is compressed with %s, so its records can only be read in order; unpack it first", path, kind)
	}
	return nil
}
