package recfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"amt/internal/base/charset"
	"amt/recfile/internal/frame"
)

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
		rec = &w.converted
		ascii = false
	}
	w.format.undecided = w.format.undecided && ascii
	end := len(rec.cells)
	if w.hasHeaders {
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
		column = min(column, end)
		if column > next && failed == nil {
			failed = w.appendCells(rec, next, column, layout, to)
		}
	}
	if shrinks {
		err := rec.findHoles(layout.Root, 0, func(int) {}, func(h hole) {
			take(h.start)
			next = h.end
		})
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
	return w.fittedTo(rec, raw, layout, w.format.recordLength(layout))
}

func (w *Writer) fittedTo(rec *Record, raw []byte, layout *Layout, length int) ([]byte, error) {
	columns, set := len(raw), w.codec.set
	if set.IsUnicode() && !w.codec.bytewise && (layout == nil || !layout.hasRaw) && (set.IsUTF16() || !charset.IsASCII(raw)) {
		k := frame.Cutter{Charset: set}
		for columns = min(length, len(raw)); k.BytesOfCharacters(raw, columns) > len(raw); {
			columns--
		}
		columns += (len(raw) - k.BytesOfCharacters(raw, columns)) / k.Unit()
	}
	if columns == length || length == 0 {
		return raw, nil
	}
	blank := w.blank()
	if isDeleted(raw) {
		fill(blank, deletedByte)
	}
	for ; columns > length; columns-- {
		var trimmed bool
		raw, trimmed = bytes.CutSuffix(raw, blank)
		if !trimmed {
			return nil, rec.unwritable(nil, 0, fmt.Sprintf("the record is longer than the %d columns of the file's fixed records", length), "")
		}
	}
	w.encoded = append(w.encoded[:0], raw...)
	for ; columns < length; columns++ {
		w.encoded = append(w.encoded, blank...)
	}
	return w.encoded, nil
}

func (w *Writer) blank() []byte {
	blank, _ := w.codec.set.AppendEncoded(nil, []byte{' '})
	return blank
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
