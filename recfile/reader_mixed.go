package recfile

import (
	"io"
	"slices"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/recfile/internal/frame"
)

// MixedReader reads a file without line ends or headers in which each record is as long as the layout that it is read
// with. Like a Reader, it passes over deleted records and those that the format says to skip.
type MixedReader struct {
	source Source
	format Format
	set    *charset.Charset // nil while no encoding is named or marked

	buffer  []byte
	pending []byte // the part of buffer that has not been cut
	at      frame.Mark
	spent   bool

	shapes map[*Layout]*mixedShape
	spans  []frame.Span
	record Record
}

// mixedShape is how the records of one layout are cut and decoded.
type mixedShape struct {
	cutter  frame.Cutter
	decoder *decoder
	// windows1252 decodes the records that are not UTF-8, in a file whose encoding is not known.
	windows1252 *decoder
}

// NewMixedReader returns a reader of a file of that format, whose framing is taken to be Fixed.
func NewMixedReader(source Source, format Format) (*MixedReader, error) {
	set, err := format.charset()
	if err != nil {
		return nil, err
	}
	format.Framing = Fixed
	format.RecordLength = 0
	r := &MixedReader{source: source, format: format, set: set, shapes: map[*Layout]*mixedShape{}}
	const longestMark = 3
	for len(r.pending) < longestMark && !r.spent {
		if err := r.readMore(); err != nil {
			return nil, err
		}
	}
	marked := charset.FromBOM(r.pending)
	if marked != nil && (set == nil && !marked.IsUTF16() || set == marked || set != nil && set.IsUTF16() && marked.IsUTF16()) {
		r.set = marked
		r.advance(len(marked.BOM()))
	}
	return r, nil
}

// Next returns the next record, which lasts until the call after, or io.EOF.
func (r *MixedReader) Next(layout *Layout) (*Record, error) {
	shape, err := r.shapeOf(layout)
	if err != nil {
		return nil, err
	}
	for {
		c := shape.cutter.CutOne(frame.Chunk{Data: r.pending, Final: r.spent}, r.spans)
		r.spans = c.Spans
		switch {
		case c.Fault != nil:
			return nil, newFramingError(r.source.Name, r.at, c.Fault)
		case c.Count == 0 && r.spent:
			return nil, io.EOF
		case c.Count == 0:
			if err := r.readMore(); err != nil {
				return nil, err
			}
			continue
		}
		raw := c.Spans[0].In(r.pending)
		r.at.Number++
		r.record.Number = r.at.Number
		r.record.Offset = r.at.Offset
		r.advance(c.Used)
		if r.at.Number <= r.format.SkipLines || isDeleted(raw) && !r.format.KeepDeleted {
			continue
		}
		if shape.windows1252 != nil && !utf8.Valid(raw) {
			return &r.record, shape.windows1252.load(&r.record, raw)
		}
		return &r.record, shape.decoder.load(&r.record, raw)
	}
}

func (r *MixedReader) shapeOf(layout *Layout) (*mixedShape, error) {
	if shape := r.shapes[layout]; shape != nil {
		return shape, nil
	}
	if err := r.format.check(layout, r.set); err != nil {
		return nil, err
	}
	shape := &mixedShape{cutter: r.format.newCutter(layout, r.set), decoder: newDecoder(r.source.Name, layout, r.format, r.set)}
	if r.set == nil {
		shape.windows1252 = newDecoder(r.source.Name, layout, r.format, charset.Named("cp1252"))
	}
	r.shapes[layout] = shape
	return shape, nil
}

func (r *MixedReader) advance(n int) {
	r.pending = r.pending[n:]
	r.at.Offset += int64(n)
}

func (r *MixedReader) readMore() error {
	r.buffer = slices.Grow(append(r.buffer[:0], r.pending...), max(batchSize, len(r.pending)))
	n, err := io.ReadAtLeast(r.source, r.buffer[len(r.buffer):cap(r.buffer)], 1)
	r.pending = r.buffer[:len(r.buffer)+n]
	if err == io.EOF { //nolint:errorlint // A wrapped io.EOF is not a proper end.
		r.spent = true
		return nil
	}
	return err
}
