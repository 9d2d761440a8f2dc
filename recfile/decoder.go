package recfile

import (
	"bytes"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
)

// decoder turns the bytes of one file's records into cells. It never changes, so workers share it.
type decoder struct {
	file   string
	layout *Layout // nil for records that are only text
	size   int
	codec  *codec
	// direct says that every byte is a cell.
	direct bool
	// padded says that what a short record lacks is blank, as in a line. Otherwise it is absent.
	padded bool
	occurs Storage // Full unless a table may be stored short
}

func newDecoder(file string, layout *Layout, format Format, set *charset.Charset) *decoder {
	d := &decoder{file: file, layout: layout, codec: format.codec(layout, set), occurs: Full}
	d.direct = d.codec.bytewise || !d.codec.set.IsUnicode()
	d.padded = format.Framing.isLines()
	if layout != nil {
		d.size = layout.Size
		if layout.shrinks && (format.Framing != Fixed || format.Occurs == Short || format.hasLengthRule()) {
			d.occurs = format.Occurs
		}
	}
	return d
}

// load makes rec the record with those bytes. Its Number and Offset must be set.
func (d *decoder) load(rec *Record, raw []byte) error {
	rec.results = rec.results[:0]
	if d.codec.table != nil {
		d.loadRow(rec, raw)
		return nil
	}
	rec.Raw = raw
	rec.cells = raw
	rec.stored = len(raw)
	rec.codec = d.codec
	rec.file = d.file
	rec.wide = rec.wide[:0]
	rec.holes = rec.holes[:0]
	rec.deleted = isDeleted(raw)
	rec.isLine = d.padded
	if rec.deleted {
		d.loadDeleted(rec)
		return nil
	}
	if !d.direct && (d.codec.set.IsUTF16() || !charset.IsASCII(raw)) {
		if err := d.loadCharacters(rec); err != nil {
			return err
		}
	}
	if d.occurs == Short || d.occurs == "" && len(rec.cells) != d.size {
		if err := d.loadShort(rec); err != nil {
			return err
		}
	}
	if n := len(rec.cells); n < d.size {
		rec.own = append(append(rec.own[:0], rec.cells...), make([]byte, d.size-n)...)
		rec.cells = rec.own
		fill(rec.cells[n:], d.codec.blank)
		if len(rec.wide) > 0 {
			rec.wide = append(rec.wide, make([]rune, d.size-n)...)
		}
	}
	if d.padded {
		rec.stored = len(rec.cells)
	}
	return nil
}

// loadDeleted makes every column U+00FF, and every number absent.
func (d *decoder) loadDeleted(rec *Record) {
	rec.own = append(rec.own[:0], make([]byte, max(d.size, 1))...)
	if d.layout == nil {
		rec.own = append(rec.own[:0], rec.Raw...)
	}
	fill(rec.own, deletedByte)
	rec.cells = rec.own
	rec.stored = 0
	rec.codec = codecKey{signs: d.codec.signs}.codec()
}

// loadCharacters gives each character of Unicode text a cell.
func (d *decoder) loadCharacters(rec *Record) error {
	text := rec.Raw
	if d.codec.set.IsUTF16() {
		var err error
		if rec.text, err = d.codec.set.AppendDecoded(rec.text[:0], text); err != nil {
			return d.undecodable(rec, 0, err.Error())
		}
		text = rec.text
		if charset.IsASCII(text) {
			rec.cells = text
			rec.stored = len(text)
			return nil
		}
	}
	// A cell never takes more room than its character, so UTF-16's text can be overwritten as it is read.
	cells := rec.text[:0]
	for at := 0; at < len(text); {
		character, length := utf8.DecodeRune(text[at:])
		if character == utf8.RuneError && length == 1 {
			return d.undecodable(rec, at, "the text is not UTF-8")
		}
		at += length
		if character > 0xFF {
			rec.wide = append(append(rec.wide, make([]rune, len(cells)-len(rec.wide))...), character)
			character = substitute
		}
		cells = append(cells, byte(character))
	}
	if len(rec.wide) > 0 {
		rec.wide = append(rec.wide, make([]rune, len(cells)-len(rec.wide))...)
	}
	rec.text = cells
	rec.cells = cells
	rec.stored = len(cells)
	return nil
}

func (d *decoder) undecodable(rec *Record, at int, cause string) error {
	err := &DataError{
		File: d.file, Record: rec.Number, Offset: rec.Offset + int64(at), Bytes: bytes.Clone(rec.Raw[at:min(at+8, len(rec.Raw))]),
		Cause: cause,
	}
	return err.withCure(remedy.Errorf("name the file's encoding, such as %s", remedy.Encoding.To("cp1252")))
}

// loadShort spreads out a record whose tables are stored short. Unless the format says that they are, a record
// that would then have text left over is one stored at full size.
func (d *decoder) loadShort(rec *Record) error {
	cells, wide := rec.cells, rec.wide
	used := rec.usedColumns()
	needed, err := rec.expand(d.layout)
	if d.occurs == "" && (err != nil || used > needed) {
		rec.cells = cells
		rec.wide = wide
		rec.holes = rec.holes[:0]
		rec.stored = len(cells)
		return nil
	}
	return err
}
