package recfile

import (
	"strconv"
)

// ValueKind says what the text of a value stands for.
type ValueKind uint8

// The kinds of value.
const (
	NoValue ValueKind = iota // a number that the record does not reach, or a Table's null
	TextValue
	NumberValue
	BoolValue
)

// Value is a field's value as it is printed.
type Value struct {
	Kind ValueKind
	Text []byte
}

// AppendValue appends a field's value as it is printed: text without padding, a number with all its decimals,
// true or false. Binary data keeps the NULs at its end.
func (r *Record) AppendValue(dst []byte, f *Field, shift int) ([]byte, ValueKind, error) {
	switch {
	case f.column != nil:
		dst, kind := r.appendCellValue(dst, f)
		return dst, kind, r.computeError(f)
	case f.Kind == Boolean:
		value, err := r.Bool(f, shift)
		return strconv.AppendBool(dst, value), BoolValue, err
	case f.Kind == Text:
		cells, offset := r.significantOf(f, shift)
		if f.Parent == nil || len(cells) > 0 && cells[len(cells)-1] == 0 {
			return r.AppendColumns(dst, offset, len(cells)), TextValue, nil
		}
		fallthrough
	case !f.IsNumber():
		dst, err := r.AppendText(dst, f, shift)
		return dst, TextValue, err
	case !r.Has(f, shift):
		return dst, NoValue, nil
	}
	value, err := r.Value(f, shift)
	if err != nil {
		return dst, NoValue, err
	}
	return value.Append(dst), NumberValue, nil
}

// SameField reports whether two records certainly hold the same value in a field, without decoding it.
func (r *Record) SameField(other *Record, f *Field, shift int) bool {
	start, end := f.Offset+shift, f.Offset+shift+f.Size
	return r.codec == other.codec && f.column == nil && len(r.wide)+len(other.wide) == 0 && min(r.stored, end) == min(other.stored, end) &&
		string(r.cells[start:end]) == string(other.cells[start:end])
}

// IsEncodedLike reports whether the same bytes mean the same in both records.
func (r *Record) IsEncodedLike(other *Record) bool { return r.codec == other.codec }
