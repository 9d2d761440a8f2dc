package recfile

import (
	"bytes"
	"slices"
	"unicode/utf16"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/table"
)

// Record is the buffer of one record: one cell a column, in the encoding of the file that it came from, so
// that nothing is decoded until it is asked for. The few characters that no cell can hold lie in a side table.
//
// A Record from a Reader borrows the reader's memory: it lasts until the next read and must not be changed.
// One from NewRecord or Clone owns its memory.
type Record struct {
	// Raw is the record as its file holds it, without line end or header. It is nil in a record that owns its cells.
	Raw []byte
	// Number counts from 1; Offset is where Raw starts in the file.
	Number, Offset int64

	cells []byte // at least as many as the layout has columns
	wide  []rune // empty, or one entry a cell: where not 0, the character that the cell stands in for
	codec *codec
	// stored is how many cells the file supplied. Numbers beyond them are absent.
	stored  int
	deleted bool
	isLine  bool // Raw was read as a line, so it can be written as one
	file    string
	holes   []hole // the cells that a table stored short did not supply
	own     []byte // memory for cells that are padded or spread out
	text    []byte // memory for cells that are decoded characters
	// onGuess, if set, is warned when a conversion into this record must guess a REDEFINES branch.
	onGuess func(error)

	// row holds the values of a Table's record, and cellStarts where those start that have been looked for.
	row        table.Row
	cellStarts []int32
	// results are the values of the computed fields that have been asked for.
	results []result
}

// substitute is the cell of a wide character: a control code, and so no digit or blank, in every encoding.
const substitute = 0x1A

// NewRecord returns a record that owns its cells, with blank text and zero numbers.
func NewRecord(layout *Layout, signs Signs) *Record {
	return newRecord(layout, codecKey{signs: signs}.codec())
}

func newRecord(layout *Layout, c *codec) *Record {
	r := &Record{cells: make([]byte, layout.Size), codec: c, stored: layout.Size}
	r.Clear(layout.Root, 0)
	return r
}

// Clone returns a copy that owns its cells and may be changed.
func (r *Record) Clone() *Record {
	clone := new(Record)
	clone.CopyFrom(r)
	return clone
}

// CopyFrom makes r, which owns its cells, an exact copy of src.
func (r *Record) CopyFrom(src *Record) {
	if src.codec.table != nil {
		r.own = append(r.own[:0], src.row...)
		r.row = r.own
		r.cellStarts = r.cellStarts[:0]
	}
	r.results = r.results[:0]
	r.cells = append(r.cells[:0], src.cells...)
	r.wide = append(r.wide[:0], src.wide...)
	r.holes = append(r.holes[:0], src.holes...)
	r.Raw = nil
	r.Number = src.Number
	r.Offset = src.Offset
	r.file = src.file
	r.codec = src.codec
	r.stored = src.stored
	r.deleted = src.deleted
}

// Load makes r, a record from NewRecord for that layout, hold the first columns of src. Numbers that src lacks
// become zero, and each text field gets room for as many characters as it has columns.
func (r *Record) Load(src *Record, layout *Layout) error {
	n := copy(r.cells, src.cells)
	r.results = r.results[:0]
	r.Number = src.Number
	r.Offset = src.Offset
	r.file = src.file
	r.codec = src.codec
	r.wide = r.wide[:0]
	r.holes = r.holes[:0]
	if n == len(r.cells) && src.stored >= n && len(src.wide)+len(src.holes) == 0 && !src.codec.bytewise {
		return nil
	}
	fill(r.cells[n:], r.codec.blank)
	r.holes = append(r.holes, src.holes...)
	if len(src.wide) > 0 {
		r.widen()
		copy(r.wide, src.wide)
	}
	if present := min(src.stored, n); present < len(r.cells) && !src.deleted {
		if err := r.zeroAbsent(layout.Root, 0, present); err != nil {
			return err
		}
	}
	if key := r.codec.codecKey; key.bytewise {
		key.bytewise = false
		if charset.IsASCII(r.cells) {
			r.codec = key.codec()
			return nil
		}
		return r.convert(r.Clone(), layout, key.codec())
	}
	return nil
}

// zeroAbsent stores zero in the numbers that lie past the cells that are present.
func (r *Record) zeroAbsent(f *Field, shift, present int) error {
	for i := range max(f.Occurs, 1) {
		at := shift + i*f.Size
		switch start := f.Offset + at; {
		case start+f.Size <= present:
		case start >= present:
			r.clearOne(f, at)
		case f.IsNumber() && !f.overlaid():
			return r.fault(f, at, "the record ends inside this field", cureLayout)
		default:
			for _, member := range f.Children {
				if uses, err := r.Uses(member); !uses && err == nil {
					continue
				}
				if err := r.zeroAbsent(member, at, present); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// Clear makes one occurrence of a field or group blank, zero or false, by the first REDEFINES branch.
func (r *Record) Clear(f *Field, shift int) {
	r.blankOut(f.Offset+shift, f.Size)
	r.clearOne(f, shift)
}

// clearOne is Clear for cells that are already blank.
func (r *Record) clearOne(f *Field, shift int) {
	switch {
	case f.Kind == Boolean:
		r.SetBool(f, shift, false)
	case f.Kind == National:
		_ = r.SetText(f, shift, nil) // Empty text always fits.
	case f.IsNumber():
		_ = r.SetInt(f, shift, 0)
	}
	for _, member := range f.Children {
		for i := 0; i < max(member.Occurs, 1) && member.Redefines == nil && member.Kind != Text; i++ {
			r.clearOne(member, shift+i*member.Size)
		}
	}
}

func (r *Record) blankOut(offset, size int) {
	fill(r.cells[offset:offset+size], r.codec.blank)
	r.narrow(offset, size)
}

func fill(cells []byte, b byte) {
	for i := range cells {
		cells[i] = b
	}
}

// widen makes sure that the side table exists.
func (r *Record) widen() {
	if len(r.wide) == 0 {
		r.wide = append(r.wide, make([]rune, len(r.cells))...)
	}
}

// narrow forgets the wide characters of cells that are about to be overwritten.
func (r *Record) narrow(offset, size int) {
	if len(r.wide) > 0 {
		clear(r.wide[offset : offset+size])
	}
}

func (r *Record) runeAt(column int) rune {
	if len(r.wide) > 0 && r.wide[column] != 0 {
		return r.wide[column]
	}
	return r.codec.set.Rune(r.cells[column])
}

// columnCount returns the record's columns: the layout's, and any past its end.
func (r *Record) columnCount() int { return len(r.cells) }

// File returns the name of the file that the record was read from.
func (r *Record) File() string { return r.file }

// IsDeleted reports whether every byte is 0xFF. A Reader returns such records only under KeepDeleted.
func (r *Record) IsDeleted() bool { return r.deleted }

// Has reports whether the record is long enough to hold any of the field. A Table's record has the values that
// are neither null nor blank.
func (r *Record) Has(f *Field, shift int) bool {
	return f.Offset+shift < r.stored || f.column != nil && r.hasCell(f)
}

// SameAs reports whether both records certainly hold the same values, without decoding any.
func (r *Record) SameAs(other *Record) bool {
	if r.codec.table != nil {
		return r.sameRow(other)
	}
	return r.stored == other.stored && bytes.Equal(r.cells, other.cells) && slices.Equal(r.wide, other.wide) &&
		(r.codec == other.codec || r.codec.agreesOnASCII(other.codec) && charset.IsASCII(r.cells))
}

// Stored returns the bytes that the file holds for some columns, and where they start in the record.
func (r *Record) Stored(offset, size int) (stored []byte, start int) {
	end := min(offset+size, r.stored)
	if offset >= end {
		return nil, len(r.Raw)
	}
	start, stop := r.bytePosition(offset), r.bytePosition(end)
	if r.Raw == nil {
		return r.cells[offset:end], start
	}
	return r.Raw[min(start, len(r.Raw)):min(stop, len(r.Raw))], start
}

func (r *Record) bytePosition(column int) int {
	position := column
	if set := r.codec.set; set.IsUnicode() && !r.codec.bytewise && !r.deleted {
		for i := range column {
			c := r.runeAt(i)
			if set.IsUTF16() {
				position += 2*max(utf16.RuneLen(c), 1) - 1
			} else {
				position += utf8.RuneLen(c) - 1
			}
		}
	}
	for _, h := range r.holes {
		position -= max(min(h.end, column)-h.start, 0)
	}
	return position
}

const cureLayout = "check that the layout is this file's"

// fault returns the error for a field that cannot be read.
func (r *Record) fault(f *Field, shift int, cause, cure string) error {
	return r.dataError(f, shift, cause, cure)
}

// advisedFault is fault with a cure that may name a setting.
func (r *Record) advisedFault(f *Field, shift int, cause string, advice error) error {
	return r.dataError(f, shift, cause, "").withCure(advice)
}

func (r *Record) dataError(f *Field, shift int, cause, cure string) *DataError {
	stored, start := r.Stored(f.Offset+shift, f.Size)
	return &DataError{
		File: r.file, Record: r.Number, Field: f.labelAt(shift), Offset: r.Offset + int64(start),
		Bytes: bytes.Clone(stored), Cause: cause, Cure: cure,
	}
}
