package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"amt/internal/flow/database"
	"amt/internal/flow/parquet"
	"amt/internal/flow/rows"
	"amt/recfile"
)

// These formats are not those of package rows.
const (
	Parquet  = "parquet"
	Database = "database"
	// NoTable makes a file records or lines, whatever its name.
	NoTable = "records"
)

// tableKind is a format in which a file can hold a table.
type tableKind struct {
	name       string
	extensions string
	decode     func(s *Stream, format string, d Description) (*openTable, error)
}

var tableKinds = [...]tableKind{
	{string(rows.CSV), ".csv", (*Stream).decodeText},
	{string(rows.TSV), ".tsv .tab", (*Stream).decodeText},
	{string(rows.JSONL), ".jsonl .ndjson", (*Stream).decodeText},
	{string(rows.JSON), ".json", (*Stream).decodeText},
	{Parquet, ".parquet", (*Stream).decodeParquet},
}

// TableFormats returns the names of the formats in which a file can hold a table.
func TableFormats() []string {
	var names []string
	for _, kind := range tableKinds {
		names = append(names, kind.name)
	}
	return names
}

// FormatByName returns Database for an address, the format that a path's extension names, or "".
func FormatByName(path string) string {
	if isDatabase(path) {
		return Database
	}
	extension := contentExtension(path)
	for _, kind := range tableKinds {
		if slices.Contains(strings.Fields(kind.extensions), extension) {
			return kind.name
		}
	}
	return ""
}

// isDatabase leaves a file that happens to be named like an address a file.
func isDatabase(path string) bool {
	if !database.IsAddress(path) {
		return false
	}
	_, err := os.Stat(path)
	return err != nil
}

// contentExtension returns a path's extension in lower case, looking past that of a compression.
func contentExtension(path string) string {
	path = strings.ToLower(path)
	if extension := filepath.Ext(path); slices.Contains([]string{".gz", ".gzip", ".zst", ".zstd"}, extension) {
		path = strings.TrimSuffix(path, extension)
	}
	return filepath.Ext(path)
}

// RefuseSpreadsheet returns an error for the name of a workbook, which would otherwise be read as records of noise.
func RefuseSpreadsheet(path string) error {
	if slices.Contains([]string{".xlsx", ".xlsm", ".xlsb", ".ods"}, contentExtension(path)) {
		return fmt.Errorf("%s is a spreadsheet, and amt does not read %s files: save the sheet as CSV", path, contentExtension(path)[1:])
	}
	return nil
}

// MayBeTable reports whether a path can turn out to be a table, without opening it.
func (d Description) MayBeTable(path string) bool {
	switch {
	case d.Table == nil:
		return false
	case d.Table.Format != "":
		return d.Table.Format != NoTable || isDatabase(path)
	}
	return FormatByName(path) != ""
}

// sampleSize is how much of a file shows whether it is a table.
const sampleSize = 64 << 10

// tableKindOf returns the format of a file that is a table, or nil for one of records or lines. A name alone does not
// make a table of a file that a job can read as records or lines.
func (s *Stream) tableKindOf(path string, d Description) (*tableKind, error) {
	if !d.MayBeTable(path) {
		return nil, nil
	}
	format := d.Table.Format
	if format == "" {
		format = FormatByName(path)
		isTable, err := s.bearsOut(format, d)
		if !isTable {
			return nil, err
		}
	}
	for i := range tableKinds {
		if tableKinds[i].name == format {
			return &tableKinds[i], nil
		}
	}
	return nil, fmt.Errorf("there is no input format %q", format)
}

// bearsOut reports whether a file is to be read in the format that its name suggests.
func (s *Stream) bearsOut(format string, d Description) (bool, error) {
	if d.Layout == nil && d.Table.NamesFields {
		return true, nil
	}
	s.Binary = s.Binary || d.mayBeBinary()
	start, err := s.peek(sampleSize)
	switch {
	case err != nil:
		return false, err
	case format == Parquet:
		return bytes.HasPrefix(start, []byte(parquet.Magic)), nil
	case d.Layout == nil, !d.Table.SharesLayout && describesRecords(d.Format):
		return false, nil
	}
	options := d.textOptions()
	names := rows.NamesIn(bytes.NewReader(start), rows.Format(format), options)
	if slices.ContainsFunc(names, options.Known) {
		return true, nil
	}
	hasOtherSeparator := len(names) == 1 && strings.ContainsAny(names[0], ",;")
	hasColumns := len(names) > 1 || hasOtherSeparator || rows.Format(format).Nested()
	return d.Table.SharesLayout && hasColumns && !d.fitsFirstRecord(start), nil
}

// describesRecords reports whether a format says things that only a file of records or lines has.
func describesRecords(f recfile.Format) bool {
	return f.Framing != "" || f.RecordLength > 0 || f.SkipLines > 0 || f.SkipBytes > 0 || f.TrailerBytes > 0
}

// fitsFirstRecord reports whether a file starts with what could be a record of the layout, and so with no header.
func (d Description) fitsFirstRecord(start []byte) bool {
	layout := d.Layout
	reader, err := recfile.NewReader(recfile.Source{Reader: bytes.NewReader(start)}, layout, d.Format)
	if err != nil {
		return false
	}
	rec, err := reader.Next()
	if err != nil || len(rec.AppendTail(nil, layout)) > 0 {
		return false
	}
	hasNumber := false
	for field := range layout.Fields() {
		if !field.IsNumber() || field.Redefines != nil {
			continue
		}
		if _, err := rec.Value(field, 0); err != nil {
			return false
		}
		hasNumber = true
	}
	return hasNumber || len(rec.Raw) == layout.Size
}

// peek returns the first bytes of the content, and leaves them to be read.
func (s *Stream) peek(size int) ([]byte, error) {
	start, err := extend(nil, s, size)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	s.content = &replay{head: start, rest: s.content, err: err}
	return start, nil
}
