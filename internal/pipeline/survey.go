package pipeline

import (
	"cmp"
	"context"
	"errors"
	"io"

	"amt/internal/base/remedy"
	"amt/internal/flow/source"
	"amt/recfile"
)

// Findings is what a survey has learned of a file.
type Findings struct {
	Name string
	// Compression is "gzip" or "zstd", or empty.
	Compression string
	Format      recfile.Format
	IsEBCDIC    bool
	// Shortest and Longest are the lengths of records, in bytes.
	Shortest, Longest int
	Records, Deleted  int64
	// Unreadable counts the records with a value that the layout cannot read.
	Unreadable int64
	// Notes are the reader's warnings, and the first value that cannot be read.
	Notes []error
}

// Survey reads a whole file to say how it is stored. With a view, it tries every value too.
func Survey(ctx context.Context, stream *source.Stream, description source.Description, view *recfile.View) (*Findings, error) {
	found := &Findings{Name: stream.Name()}
	reader, err := found.open(stream, description)
	if err != nil {
		return nil, err
	}
	if err := found.count(ctx, reader, view); err != nil {
		return nil, err
	}
	found.Compression = stream.Compression()
	found.Format = reader.Format()
	found.IsEBCDIC = reader.IsEBCDIC()
	found.Deleted = reader.Deleted()
	return found, nil
}

// open does what each of the reader's refusals suggests, and starts over.
func (f *Findings) open(stream *source.Stream, description source.Description) (*recfile.Reader, error) {
	description.Advise = func(warning error) { f.Notes = append(f.Notes, warning) }
	return stream.RecordsWithRetries(description, func(format *recfile.Format, refusal error) error {
		f.Notes = nil
		if errors.Is(refusal, recfile.ErrLooksEBCDIC) && format.Encoding == "" {
			format.Encoding = "cp037"
			return nil
		}
		unseparated, ok := errors.AsType[*recfile.LengthError](refusal)
		if !ok || format.RecordLength > 0 {
			return refusal
		}
		if unseparated.Likely == 0 {
			return remedy.Errorf("%s: the file is %s with no line ends or record headers, and no record length stands out; try it with its layout (%s)",
				f.Name, cmp.Or(format.Encoding, "text"), remedy.Layout)
		}
		format.RecordLength = unseparated.Likely
		return nil
	})
}

func (f *Findings) count(ctx context.Context, reader *recfile.Reader, view *recfile.View) error {
	var batch recfile.Batch
	var rec recfile.Record
	var scratch []byte
	for ctx.Err() == nil {
		err := reader.ReadBatch(&batch)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		for i := range batch.Len() {
			fault := batch.Load(i, &rec)
			if fault == nil && view != nil {
				scratch, fault = tryValues(&rec, view, scratch)
			}
			f.add(len(rec.Raw), fault)
		}
	}
	return context.Cause(ctx)
}

func (f *Findings) add(length int, fault error) {
	if f.Records == 0 {
		f.Shortest = length
	}
	f.Records++
	f.Shortest = min(f.Shortest, length)
	f.Longest = max(f.Longest, length)
	if fault == nil {
		return
	}
	if f.Unreadable == 0 {
		f.Notes = append(f.Notes, fault)
	}
	f.Unreadable++
}

func tryValues(rec *recfile.Record, view *recfile.View, scratch []byte) ([]byte, error) {
	presence, err := view.Presence(rec)
	for i := 0; i < len(view.Columns) && err == nil; i++ {
		if presence == nil || presence[i] == recfile.Present {
			scratch, _, err = rec.AppendValue(scratch[:0], view.Columns[i].Field, view.Columns[i].Shift)
		}
	}
	return scratch, err
}
