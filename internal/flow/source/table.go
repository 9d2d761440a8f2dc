package source

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"sync"

	"amt/internal/base/remedy"
	"amt/internal/base/safefile"
	"amt/internal/base/table"
	"amt/internal/flow/database"
	"amt/internal/flow/parquet"
	"amt/internal/flow/rows"
	"amt/recfile"
)

// TableOptions let a source be a table, and say how it is then read.
type TableOptions struct {
	// Format is one of Formats, or empty to go by the file's name and content.
	Format string
	// Selection picks the rows of a database.
	Selection database.Selection
	// NamesFields says that the job cannot do with mere lines, so that a file with a table's name and no layout is one.
	NamesFields bool
	// SharesLayout says that the Description's layout and format may be meant only for another file.
	SharesLayout bool
	// Text tunes the formats of package rows.
	Text rows.DecodeOptions
	// Nulls are the texts that stand for null. NullIsZero makes null zero where a number is needed.
	Nulls      []string
	NullIsZero bool
	// WriteAs, if set, is the format in which a recfile.Writer writes the rows. Otherwise that is the table's own.
	WriteAs string
	// ReadsThrough makes sure that all of the file's bytes pass the Opener's Watch, as a checksum needs.
	ReadsThrough bool
}

// openTable is a table that is being read.
type openTable struct {
	table.Decoder
	format string
	// dialect and notation are zero unless the table is text.
	dialect  rows.Dialect
	notation table.Notation
	isVoid   bool
}

func (s *Stream) decodeText(format string, d Description) (*openTable, error) {
	options := d.Table.Text
	options.ReadOptions = d.textOptions()
	options.KeepText = options.KeepText && (d.Table.WriteAs == "" || d.Table.WriteAs == format)
	decoder, err := rows.NewDecoder(s, s.Name(), rows.Format(format), options)
	if err != nil {
		return nil, err
	}
	return &openTable{Decoder: decoder, format: format, dialect: decoder.Dialect(), notation: decoder.Notation(), isVoid: decoder.IsVoid()}, nil
}

// textOptions lets the fields of a layout tell a header from the titles above it.
func (d Description) textOptions() rows.ReadOptions {
	options := d.Table.Text.ReadOptions
	options.Advise = d.Advise
	if options.HeaderLine == 0 && d.Format.SkipLines > 0 && !d.Table.SharesLayout {
		options.HeaderLine = int(d.Format.SkipLines) + 1
	}
	layout := d.Layout
	if d.first != nil {
		layout = d.first.Layout()
	}
	if layout != nil && layout.Size > 0 {
		options.Known = func(name string) bool {
			_, found := layout.Find(name)
			return found
		}
		options.IsNumber = func(name string) bool {
			column, found := layout.Find(name)
			return found && column.Field.IsNumber()
		}
	}
	return options
}

// checkTableFormat refuses what is said about a table, but can only hold for records.
func (d Description) checkTableFormat(name string) error {
	format := d.Format
	if d.Table.SharesLayout || format.SkipBytes == 0 && format.TrailerBytes == 0 && format.RecordLength == 0 {
		return nil
	}
	return remedy.Errorf("%s is a table, and so it has no use for %s, %s or %s", name, remedy.RecordLength, remedy.SkipBytes, remedy.TrailerBytes)
}

// decodeParquet needs the end of the file first, so a pipe or a compressed file is copied to scratch space.
func (s *Stream) decodeParquet(format string, d Description) (*openTable, error) {
	s.Binary = true
	content, size := s.ReaderAt(), s.Size()
	var err error
	switch {
	case content == nil:
		spool := new(safefile.Spool)
		s.onClose(spool.Close)
		content = spool
		size, err = io.Copy(spool, s)
	case d.Table.ReadsThrough:
		_, err = io.Copy(io.Discard, s)
	}
	if err != nil {
		return nil, err
	}
	decoder, err := parquet.Open(content, size)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.Name(), err)
	}
	named := &guardedDecoder{Decoder: decoder, name: s.Name(), cancel: func() {}}
	return &openTable{Decoder: named, format: format}, nil
}

// guardedDecoder can be closed while another goroutine still waits for it, as that of a job which has failed may.
type guardedDecoder struct {
	table.Decoder
	// name goes before the errors of a decoder that does not know it.
	name   string
	cancel context.CancelFunc
	busy   sync.Mutex
	closed bool
}

func (g *guardedDecoder) Read(batch *table.Batch) error {
	g.busy.Lock()
	defer g.busy.Unlock()
	if g.closed {
		return ErrInterrupted
	}
	err := g.Decoder.Read(batch)
	if err != nil && err != io.EOF && g.name != "" { //nolint:errorlint // A wrapped io.EOF is not a proper end.
		return fmt.Errorf("%s: %s", g.name, err.Error())
	}
	return err
}

func (g *guardedDecoder) Close() error {
	g.cancel()
	g.busy.Lock()
	defer g.busy.Unlock()
	g.closed = true
	return g.Decoder.Close()
}

// tableRecords makes records of a table's rows. If it fails, it closes the Stream.
func (s *Stream) tableRecords(t *openTable, d Description) (*Records, error) {
	s.onClose(func() { _ = t.Close() }) // It was only read.
	described := recfile.Table{
		Name: s.Name(), Kind: t.format, Read: t.Read, Nulls: d.Table.Nulls, NullIsZero: d.Table.NullIsZero, Notation: t.notation,
	}
	described.Size = s.Size()
	described.NewEncoder = func(w io.Writer, format string) (table.Encoder, error) {
		return t.newEncoder(w, cmp.Or(format, d.Table.WriteAs))
	}
	var err error
	described.Layout, err = recfile.NewTableLayout(t.Columns())
	if err == nil && d.first == nil {
		described.Layout, err = d.WithFormulas(described.Layout)
	}
	if err == nil && d.first != nil {
		err = followFirst(&described, t, d.first)
	}
	if err != nil {
		s.Close()
		return nil, fmt.Errorf("%s: %w", s.Name(), err)
	}
	return &Records{Reader: recfile.NewTableReader(described), Stream: s, table: t}, nil
}

// newEncoder starts a table with the same columns. Without a format it is of the same kind, and that of a database is TSV.
func (t *openTable) newEncoder(w io.Writer, format string) (table.Encoder, error) {
	switch {
	case format == Parquet, format == "" && t.format == Parquet:
		return parquet.NewEncoder(w, t.Columns())
	case format == "" && t.format == Database:
		return rows.NewConverter(w, rows.TSV, t.Columns()), nil
	case format == "", format == t.format:
		return rows.NewCopier(w, t.dialect, t.Columns()), nil
	}
	return rows.NewConverter(w, rows.Format(format), t.Columns()), nil
}
