package recfile

import (
	"encoding/binary"
	"errors"
	"io"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

const writeBufferSize = 256 << 10

// Writer writes records in a format. Records in another encoding or sign table keep their values.
type Writer struct {
	out        io.Writer
	layout     *Layout
	format     Format
	codec      *codec
	lineEnd    []byte
	buffer     []byte
	packer     frame.Packer
	hasHeaders bool
	lengthRule *lengthRule
	advise     func(warning error)
	warned     bool
	err        error
	// settle, if set, finds the encoding of the file that is being extended. It is called before the first text
	// that is not ASCII.
	settle func() (Format, error)
	// table, if set, does all the work, because the records are a Table's.
	table *tableWriter
	// replacer is set if formulas replace some of the layout's fields.
	replacer *replacer

	converted, completed Record
	empty                *Record
	text, encoded        []byte
}

// NewWriter returns a Writer of records of that layout, which may be nil for text. Call Flush when done.
func NewWriter(out io.Writer, layout *Layout, format Format) (*Writer, error) {
	if format.table != nil || layout.IsTable() {
		return newTableWriter(out, layout, format)
	}
	replacer := newReplacer(layout)
	layout = layout.Stored()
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
	w := &Writer{out: out, layout: layout, format: format, codec: format.codec(layout, set), replacer: replacer}
	if format.Framing == "" {
		w.format.Framing = LF
		if format.hasLengthRule() || layout != nil && layout.hasRaw || w.codec.ebcdic && format.recordLength(layout) > 0 {
			w.format.Framing = Fixed
		}
	}
	if format.BlockSize > 0 && !w.format.Framing.framed().HasBlocks() {
		return nil, remedy.Errorf("the framing %s has no blocks: leave out %s, or write the framing bdw or spanned", w.format.Framing, blockSizeSetting)
	}
	cutter := w.format.newCutter(layout, set)
	w.lineEnd = cutter.LineEnd()
	w.packer = w.format.newPacker()
	w.hasHeaders = w.format.Framing.hasHeaders()
	if format.hasLengthRule() {
		w.lengthRule, _ = format.lengthRule(layout) // The check has tried it.
	}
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
	raw, err := w.bytesAs(rec, layout.Stored())
	if err != nil {
		return err
	}
	return w.WriteBytes(raw)
}

// Bytes returns what Write would store for a record, without line end or header. They last until the next call.
func (w *Writer) Bytes(rec *Record) ([]byte, error) { return w.bytesAs(rec, w.layout) }

func (w *Writer) bytesAs(rec *Record, layout *Layout) ([]byte, error) {
	if w.table != nil {
		return w.table.bytes(rec)
	}
	if rec.codec.table != nil {
		return nil, errRowsAreNoRecords()
	}
	if w.replacer != nil {
		var err error
		if rec, err = w.replacer.inRecord(rec); err != nil {
			return nil, err
		}
	}
	if w.settle != nil && (len(rec.wide) > 0 || !charset.IsASCII(rec.cells)) {
		if err := w.adoptSettled(); err != nil {
			return nil, err
		}
	}
	if layout != nil && rec.stored < layout.Size && rec.Raw != nil && w.mustComplete(rec, layout) {
		// Padding with blanks would make a binary number that the record lacks 8224, and a packed one unreadable.
		w.completed.CopyFrom(rec)
		if err := w.completed.zeroAbsent(layout.Root, 0, rec.stored); err != nil {
			return nil, err
		}
		w.completed.stored = len(rec.cells)
		rec = &w.completed
	}
	if w.lengthRule != nil {
		var err error
		if rec, err = w.withLength(rec, layout); err != nil {
			return nil, err
		}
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
	if w.lengthRule != nil {
		return w.cutToStatedLength(rec, raw, layout)
	}
	if w.format.Framing == Fixed && !w.format.counted {
		return w.fitted(rec, raw, layout)
	}
	return raw, nil
}

// adoptSettled takes the encoding and the width that the extended file turns out to have.
func (w *Writer) adoptSettled() error {
	settled, err := w.settle()
	if err != nil {
		return err
	}
	set, err := settled.charset()
	if err != nil {
		return err
	}
	w.settle = nil
	w.format.Encoding = settled.Encoding
	w.format.Width = settled.Width
	w.format.undecided = settled.undecided
	w.codec = w.format.codec(w.layout, set)
	return nil
}

// mustComplete reports whether a record that ends before its layout does needs the rest in this file.
func (w *Writer) mustComplete(rec *Record, layout *Layout) bool {
	length := w.format.RecordLength
	return layout.hasRaw && !rec.deleted && !w.hasHeaders && w.lengthRule == nil && !w.storesShort() && (length == 0 || length >= layout.Size)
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
	odd := func(cells []byte) uint64 {
		word := binary.LittleEndian.Uint64(cells)
		return word | (word - ' '*ones)
	}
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
		w.codec = theirs
		w.format.undecided = false
		return true
	}
	return theirs.set == w.codec.set && theirs.bytewise == w.codec.bytewise
}

func (w *Writer) storesShort() bool {
	return w.format.Occurs == Short || w.format.Occurs == "" && (w.hasHeaders || w.lengthRule != nil)
}

// admitsShort reports whether a record that is stored short can stay so. Each line of text tells its own length.
func (w *Writer) admitsShort(layout *Layout) bool {
	return w.storesShort() || w.format.Occurs == "" && len(w.lineEnd) > 0 && layout != nil && !layout.hasRaw
}
