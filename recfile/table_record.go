package recfile

import (
	"bytes"
	"slices"

	"amt/internal/base/decimal"
	"amt/internal/base/sortkey"
	"amt/internal/base/table"
)

// Cell returns the value of a column in a Table's record. It lasts as long as the record's bytes.
func (r *Record) Cell(f *Field) table.Cell {
	if f.formula != nil {
		cell, _ := r.compute(f) // Its error comes with the value, wherever that is asked for.
		return cell
	}
	if at := r.resultOf(f); at >= 0 {
		return r.results[at].cell
	}
	if f.Offset >= len(r.cells) {
		return table.Cell{}
	}
	// Cells are found as they are asked for, because most jobs look at few of them.
	if len(r.cellStarts) == 0 {
		r.cellStarts = append(r.cellStarts, 0)
	}
	for len(r.cellStarts) <= f.Offset {
		_, rest := r.row[r.cellStarts[len(r.cellStarts)-1]:].Next()
		r.cellStarts = append(r.cellStarts, int32(len(r.row)-len(rest)))
	}
	cell, _ := r.row[r.cellStarts[f.Offset]:].Next()
	for _, null := range r.codec.table.Nulls {
		if cell.Kind == table.Text && string(cell.Data) == null {
			return table.Cell{}
		}
	}
	return cell
}

// hasCell is Has for a column, which is missing as a number if it is null or blank.
func (r *Record) hasCell(f *Field) bool {
	return r.takesNullForZero() || !isBlank(r.Cell(f).Data) || r.computeError(f) != nil
}

func (r *Record) takesNullForZero() bool { return r.codec.table != nil && r.codec.table.NullIsZero }

func (r *Record) appendCellValue(dst []byte, f *Field) ([]byte, ValueKind) {
	cell := r.Cell(f)
	if cell.Kind == table.Null && f.IsNumber() && r.takesNullForZero() {
		return decimal.New(0, max(f.Scale, 0)).Append(dst), NumberValue
	}
	kinds := [...]ValueKind{table.Null: NoValue, table.Text: TextValue, table.Number: NumberValue, table.Bool: BoolValue}
	return append(dst, cell.Data...), kinds[cell.Kind]
}

// cellText returns a cell as a field of text would give it: without blanks at its end, and empty for null.
func (r *Record) cellText(f *Field) []byte { return bytes.TrimRight(r.Cell(f).Data, " ") }

// cellNumber is Value for a column of any kind. Has tells null from zero.
func (r *Record) cellNumber(f *Field) (value decimal.Decimal, err error) {
	cell := r.Cell(f)
	if isBlank(cell.Data) {
		return value, r.computeError(f)
	}
	if f.formula != nil {
		return r.computedNumber(f, cell.Data)
	}
	value, err = r.codec.table.numbers[f.Offset].Read(cell)
	if err != nil {
		return value, r.Fault(f.Name, err)
	}
	return value, nil
}

func (r *Record) cellBool(f *Field) (bool, error) {
	truth, err := table.ParseBool(r.Cell(f).Data)
	if err != nil {
		return false, r.Fault(f.Name, err)
	}
	return truth, r.computeError(f)
}

// appendCellKey is appendValue for a record of a table. Null is blank among texts, and lowest among numbers.
func (e *KeyEncoder) appendCellKey(dst []byte, rec *Record, key *Key) ([]byte, error) {
	f := key.Field
	switch {
	case f.column == nil:
		return e.appendRowKey(dst, rec)
	case rec.computeError(f) != nil:
		return sortkey.AppendNull(dst), rec.computeError(f)
	case key.AsBoolean:
		return rec.appendBoolKey(dst, f)
	case !f.IsNumber() && !key.AsNumber:
		text := rec.Cell(f).Data
		return sortkey.AppendText(dst, text, e.collation.order(rec, text)), nil
	case !rec.hasCell(f):
		return sortkey.AppendNull(dst), nil
	}
	value, err := rec.cellNumber(f)
	return sortkey.AppendNumber(dst, value), err
}

// appendBoolKey appends the key that a boolean field has for the same value.
func (r *Record) appendBoolKey(dst []byte, f *Field) ([]byte, error) {
	truth, err := r.cellBool(f)
	switch {
	case len(r.cellText(f)) == 0:
		return sortkey.AppendNull(dst), nil
	case truth:
		return sortkey.AppendWhole(dst, 1), nil
	}
	return sortkey.AppendWhole(dst, 0), err
}

// appendRowKey stands in for the key of a record's whole text.
func (e *KeyEncoder) appendRowKey(dst []byte, rec *Record) (_ []byte, err error) {
	for _, f := range rec.codec.table.Layout.Root.Children {
		dst, err = e.appendCellKey(dst, rec, &Key{Field: f})
		if err != nil {
			break
		}
	}
	return dst, err
}

// sameRow is SameAs for a record of a table.
func (r *Record) sameRow(other *Record) bool {
	ours, theirs := r.codec.table, other.codec.table
	return theirs != nil && bytes.Equal(r.row, other.row) && slices.Equal(ours.Nulls, theirs.Nulls) && ours.NullIsZero == theirs.NullIsZero
}
