package recfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"amt/internal/charset"
)

const writeBufferSize = 256 << 10

// Writer writes records in a format. Records in another encoding or sign table keep their values.
type Writer struct {
	out     io.Writer
	layout  *Layout
	format  Format
	codec   *codec
	lineEnd []byte
	buffer  []byte
	block   int // where the open block's header lies in the buffer, or -1
	err     error

	converted, completed Record
	text, encoded        []byte
}

// NewWriter returns a Writer of records of that layout, which may be nil for text. Call Flush when done.
func NewWriter(out io.Writer, layout *Layout, format Format) (*Writer, error) {
	set, err := format.charset()
	if err == nil {
		err = format.check(layout, set)
	}
	if err != nil {
		return nil, err
	}
	if format.Occurs == Short && format.Framing.isLines() && layout != nil && layout.hasRaw && layout.shrinks {
		return nil, errors.New("lines with packed or binary fields are told apart by their length, so their tables cannot be stored short: write the framing rdw")
	}
	w := &Writer{out: out, layout: layout, format: format, codec: format.codec(layout, set), block: -1}
	if format.Framing == "" {
		if w.format.Framing = LF; layout != nil && layout.hasRaw || w.codec.ebcdic && format.recordLength(layout) > 0 {
			w.format.Framing = Fixed
		}
	}
	w.lineEnd = w.format.lineEnd(set)
	// UTF-16 whose name gives no byte order needs a mark to tell it.
	if format.BOM || w.codec.set.IsUTF16() && strings.HasSuffix(format.Encoding, "16") {
		w.buffer = append(w.buffer, w.codec.set.BOM()...)
	}
	return w, nil
}

// Format returns the format, with its framing settled.
func (w *Writer) Format() Format { return w.format }

// Write writes a record. One from a file of the same encoding keeps its bytes.
func (w *Writer) Write(rec *Record) error { return w.WriteAs(rec, w.layout) }

// WriteAs is Write for a file that holds records of several layouts.
func (w *Writer) WriteAs(rec *Record, layout *Layout) error {
	raw, err := w.bytesAs(rec, layout)
	if err != nil {
		return err
	}
	return w.WriteBytes(raw)
}

// Bytes returns what Write would store for a record, without line end or header. They last until the next call.
func (w *Writer) Bytes(rec *Record) ([]byte, error) { return w.bytesAs(rec, w.layout) }

func (w *Writer) bytesAs(rec *Record, layout *Layout) ([]byte, error) {
	if layout != nil && rec.stored < layout.Size && rec.Raw != nil && w.mustComplete(rec, layout) {
		// Padding with blanks would make a binary number that the record lacks 8224, and a packed one unreadable.
		w.completed.CopyFrom(rec)
		if err := w.completed.zeroAbsent(layout.Root, 0, rec.stored); err != nil {
			return nil, err
		}
		rec, w.completed.stored = &w.completed, len(rec.cells)
	}
	raw := rec.Raw
	if raw == nil && w.isPlainLine(rec, layout) {
		return rec.cells, nil
	}
	isRaw := raw != nil && (rec.codec == w.codec || rec.deleted || w.takes(rec))
	// Cells that are the record's own bytes were not decoded, which spares most records the test for ASCII.
	if isRaw && w.format.undecided && len(raw) > 0 && &raw[0] != &rec.cells[0] && !rec.deleted {
		w.format.undecided = charset.IsASCII(raw)
	}
	if !isRaw || len(rec.holes) > 0 && !w.admitsShort(layout) {
		var err error
		if raw, err = w.encode(rec, layout); err != nil {
			return nil, err
		}
	} else if !rec.isLine {
		if err := w.checkLine(rec, rec.cells, layout); err != nil {
			return nil, err
		}
	}
	if w.format.Framing == Fixed && !w.format.counted {
		return w.fitted(rec, raw, layout)
	}
	return raw, nil
}

// mustComplete reports whether a record that ends before its layout does needs the rest in this file.
func (w *Writer) mustComplete(rec *Record, layout *Layout) bool {
	length := w.format.RecordLength
	return layout.hasRaw && !rec.deleted && !w.format.Framing.hasHeaders() && !w.storesShort() && (length == 0 || length >= layout.Size)
}

// isPlainLine reports whether a record's cells are its line as they stand, as most are. It saves encode's passes.
func (w *Writer) isPlainLine(rec *Record, layout *Layout) bool {
	return len(w.lineEnd) > 0 && len(rec.wide) == 0 && (layout == nil || !layout.shrinks) && !w.codec.ebcdic && !w.codec.set.IsUTF16() &&
		(rec.codec == w.codec || rec.codec.agreesOnASCII(w.codec)) && isPrintable(rec.cells)
}

// isPrintable reports whether cells, at least eight of them, are ASCII and none is a control code below the blank.
func isPrintable(cells []byte) bool {
	const ones = 0x0101010101010101
	if len(cells) < 8 {
		return false
	}
	odd := func(cells []byte) uint64 { word := binary.LittleEndian.Uint64(cells); return word | (word - ' '*ones) }
	seen := odd(cells[len(cells)-8:])
	for ; len(cells) > 32; cells = cells[32:] {
		seen |= odd(cells) | odd(cells[8:]) | odd(cells[16:]) | odd(cells[24:])
	}
	for ; len(cells) > 8; cells = cells[8:] {
		seen |= odd(cells)
	}
	return seen&(0x80*ones) == 0
}

// takes reports whether the bytes of a record from a file of another codec can be written as they are.
// A writer whose encoding is undecided takes that of the first record that is not ASCII.
func (w *Writer) takes(rec *Record) bool {
	theirs := rec.codec
	switch {
	case !theirs.agreesOnASCII(w.codec) || theirs.set.IsUTF16() || w.codec.set.IsUTF16():
		return false
	case charset.IsASCII(rec.Raw):
		return true
	case w.format.undecided, w.format.Width == "" && w.format.BOM && theirs.set == w.codec.set:
		w.codec, w.format.undecided = theirs, false
		return true
	}
	return theirs.set == w.codec.set && theirs.bytewise == w.codec.bytewise
}

func (w *Writer) storesShort() bool {
	return w.format.Occurs == Short || w.format.Occurs == "" && w.format.Framing.hasHeaders()
}

// admitsShort reports whether a record that is stored short can stay so. Each line of text tells its own length.
func (w *Writer) admitsShort(layout *Layout) bool {
	return w.storesShort() || w.format.Occurs == "" && len(w.lineEnd) > 0 && layout != nil && !layout.hasRaw
}

// encode makes a record's bytes from its cells.
func (w *Writer) encode(rec *Record, layout *Layout) ([]byte, error) {
	if rec.isHighValues() {
		w.encoded = append(w.encoded[:0], make([]byte, len(rec.cells)*max(len(w.codec.set.BOM())%3, 1))...)
		fill(w.encoded, deletedByte)
		return w.encoded, nil
	}
	to := w.codec
	if layout != nil && layout.hasRaw && to.set.IsUnicode() && !to.bytewise {
		if to.set.IsUTF16() {
			return nil, errors.New("a UTF-16 file cannot hold packed or binary fields")
		}
		to = w.format.codec(layout, to.set)
	}
	source, ascii := rec, charset.IsASCII(rec.cells) && len(rec.wide) == 0
	if rec.codec != to && (!ascii || !rec.codec.agreesOnASCII(to)) {
		if err := w.converted.convert(rec, layout, to); err != nil {
			return nil, err
		}
		rec, ascii = &w.converted, false
	}
	w.format.undecided = w.format.undecided && ascii
	end := len(rec.cells)
	if w.format.Framing.hasHeaders() {
		end = min(end, rec.stored)
	}
	shrinks := layout != nil && layout.shrinks && w.storesShort()
	if !shrinks && len(rec.wide) == 0 && !to.set.IsUTF16() && (ascii || to.bytewise || !to.set.IsUnicode()) {
		return rec.cells[:end], w.checkLine(source, rec.cells[:end], layout)
	}
	w.encoded = w.encoded[:0]
	var failed error
	next := 0
	take := func(column int) {
		if column = min(column, end); column > next && failed == nil {
			failed = w.appendCells(rec, next, column, layout, to)
		}
	}
	if shrinks {
		err := rec.findHoles(layout.Root, 0, func(int) {}, func(h hole) { take(h.start); next = h.end })
		failed = cmp.Or(err, failed)
	}
	take(end)
	return w.encoded, cmp.Or(failed, w.checkLine(source, rec.cells[:end], layout))
}

func (w *Writer) appendCells(rec *Record, start, end int, layout *Layout, to *codec) (err error) {
	set := to.set
	if set.IsUnicode() && !to.bytewise {
		w.text = rec.AppendColumns(w.text[:0], start, end-start)
		w.encoded, err = set.AppendEncoded(w.encoded, w.text)
		return err
	}
	for column := start; column < min(end, len(rec.wide)); column++ {
		if character := rec.wide[column]; character != 0 {
			return rec.unwritable(layout, column, fmt.Sprintf("%s has no character %q", set.Name, character), "write another encoding")
		}
	}
	w.encoded = append(w.encoded, rec.cells[start:end]...)
	return nil
}

// checkLine refuses text that would be read back as two lines.
func (w *Writer) checkLine(rec *Record, cells []byte, layout *Layout) error {
	if len(w.lineEnd) == 0 || layout != nil && layout.hasRaw {
		return nil
	}
	if at := max(bytes.IndexByte(cells, w.format.lineFeedIn(w.codec.set)), bytes.IndexByte(cells, '\r')); at >= 0 {
		return rec.unwritable(layout, at, "the text holds a line end, which would split the record", "write the framing fixed or rdw")
	}
	return nil
}

// fitted pads a record to the length of fixed records, and refuses one that is longer.
func (w *Writer) fitted(rec *Record, raw []byte, layout *Layout) ([]byte, error) {
	length, columns, set := w.format.recordLength(layout), len(raw), w.codec.set
	if set.IsUnicode() && !w.codec.bytewise && (layout == nil || !layout.hasRaw) && (set.IsUTF16() || !charset.IsASCII(raw)) {
		k := cutter{set: set}
		for columns = min(length, len(raw)); k.bytesOfCharacters(raw, columns) > len(raw); {
			columns--
		}
		columns += (len(raw) - k.bytesOfCharacters(raw, columns)) / k.unit()
	}
	if columns == length || length == 0 {
		return raw, nil
	}
	blank, _ := set.AppendEncoded(nil, []byte{' '})
	if isDeleted(raw) {
		fill(blank, deletedByte)
	}
	for ; columns > length; columns-- {
		var trimmed bool
		if raw, trimmed = bytes.CutSuffix(raw, blank); !trimmed {
			return nil, rec.unwritable(nil, 0, fmt.Sprintf("the record is longer than the %d columns of the file's fixed records", length), "")
		}
	}
	w.encoded = append(w.encoded[:0], raw...)
	for ; columns < length; columns++ {
		w.encoded = append(w.encoded, blank...)
	}
	return w.encoded, nil
}

// WriteBytes writes a record that Bytes returned.
func (w *Writer) WriteBytes(raw []byte) error {
	if w.format.Framing.hasHeaders() {
		if err := w.addHeaders(len(raw)); err != nil {
			return err
		}
	}
	w.buffer = append(w.buffer, raw...)
	if len(w.lineEnd) == 1 {
		w.buffer = append(w.buffer, w.lineEnd[0])
	} else {
		w.buffer = append(w.buffer, w.lineEnd...)
	}
	if len(w.buffer) >= writeBufferSize && w.block < 0 {
		return w.Flush()
	}
	return w.err
}

func (w *Writer) addHeaders(length int) error {
	var space [headerSize]byte
	header, err := w.format.Framing.appendHeader(space[:0], length)
	if err != nil {
		return err
	}
	if w.block >= 0 && len(w.buffer)-w.block+headerSize+length > maxBlockSize {
		err = w.Flush()
	}
	if w.format.Framing == BDW && w.block < 0 {
		w.block, w.buffer = len(w.buffer), append(w.buffer, 0, 0, 0, 0)
	}
	w.buffer = append(w.buffer, header...)
	return err
}

// Flush writes what is buffered. After it fails, so does every write.
func (w *Writer) Flush() error {
	if w.block >= 0 {
		binary.BigEndian.PutUint16(w.buffer[w.block:], uint16(len(w.buffer)-w.block))
		w.block = -1
	}
	if w.err == nil && len(w.buffer) > 0 {
		_, w.err = w.out.Write(w.buffer)
	}
	w.buffer = w.buffer[:0]
	return w.err
}

// isHighValues reports whether every column is U+00FF, which on disk is the byte 0xFF in any encoding.
func (r *Record) isHighValues() bool {
	high, ok := r.codec.set.Byte(0xFF)
	return ok && len(r.cells) > 0 && r.cells[0] == high && allAre(r.cells, high)
}

// unwritable is the error for a column that the output cannot hold.
func (r *Record) unwritable(layout *Layout, column int, cause, cure string) error {
	err := &DataError{File: r.file, Record: r.Number, Offset: r.Offset, Cause: cause, Cure: cure}
	if layout != nil {
		fields := slices.Collect(layout.Fields())
		if i := slices.IndexFunc(fields, func(f *Field) bool { return f.Kind != Group && f.Offset <= column && column < f.Offset+f.Extent() }); i >= 0 {
			err.Field = fields[i].Label()
		}
	}
	return err
}
