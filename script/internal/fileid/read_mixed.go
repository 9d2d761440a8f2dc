package fileid

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/recfile"
)

// mixedReader reads a file without line ends whose records are each as long as the layout that they are read with.
// Only the program knows which layout comes next, so recfile cannot cut such a file ahead of it.
type mixedReader struct {
	name     string
	source   *bufio.Reader
	format   recfile.Format
	set      *charset.Charset
	decoders map[decoding]*recfile.Reader
	raw      []byte
	record   recfile.Record

	number, offset int64
}

// decoding is all that decides how the bytes of a record are read.
type decoding struct {
	layout   *recfile.Layout
	encoding string
}

// hasMixedRecords reports whether the file needs a mixedReader.
func (f *File) hasMixedRecords() bool {
	if f.Format.Framing != recfile.Fixed || f.Layout != nil {
		return false
	}
	return slices.ContainsFunc(f.readLayouts, func(layout *recfile.Layout) bool { return layout.Size != f.readLayouts[0].Size })
}

func newMixedReader(source io.Reader, name string, format recfile.Format) *mixedReader {
	r := &mixedReader{
		name:     name,
		source:   bufio.NewReaderSize(source, 64<<10),
		format:   format,
		set:      charset.Named(cmp.Or(format.Encoding, "utf-8")),
		decoders: map[decoding]*recfile.Reader{},
	}
	start, _ := r.source.Peek(len(r.set.BOM())) // A failure shows again at the first read.
	if string(start) == r.set.BOM() {
		skipped, _ := r.source.Discard(len(start))
		r.offset = int64(skipped)
	}
	return r
}

// next passes over deleted records and those before the start line.
func (r *mixedReader) next(layout *recfile.Layout) (*recfile.Record, error) {
	for {
		start := r.offset
		if err := r.cut(layout); err != nil {
			return nil, err
		}
		isDeleted := r.raw[0] == 0xFF && bytes.Count(r.raw, r.raw[:1]) == len(r.raw)
		if isDeleted || r.number <= r.format.SkipLines {
			continue
		}
		decoder, err := r.decoder(layout)
		if err != nil {
			return nil, err
		}
		return &r.record, decoder.Decode(&r.record, r.raw, r.number, start)
	}
}

// countsCharacters reports whether a position of the layout may take more than one byte of UTF-8.
func (r *mixedReader) countsCharacters(layout *recfile.Layout) bool {
	return r.set.Family == charset.UTF8 && r.format.Width != recfile.Bytes && !holdsBytes(layout.Root)
}

func (r *mixedReader) cut(layout *recfile.Layout) error {
	byCharacter := r.countsCharacters(layout)
	units := layout.Size
	if r.set.IsUTF16() {
		units *= 2
	}
	r.raw = r.raw[:0]
	r.number++
	for range units {
		coming, err := r.source.Peek(1)
		if errors.Is(err, io.EOF) && len(bytes.Trim(r.raw, "\r\n\x1A")) > 0 {
			return fmt.Errorf("%s ends within record %d, whose layout has %d positions", r.name, r.number, layout.Size)
		}
		if err != nil {
			return err
		}
		size := 1
		if byCharacter && coming[0] >= utf8.RuneSelf {
			coming, _ = r.source.Peek(utf8.UTFMax) // Near the end of the file there are fewer.
			_, size = utf8.DecodeRune(coming)
		}
		r.raw = append(r.raw, coming[:size]...)
		_, _ = r.source.Discard(size) // This cannot fail for bytes that have been peeked at.
	}
	r.offset += int64(len(r.raw))
	return nil
}

func (r *mixedReader) decoder(layout *recfile.Layout) (*recfile.Reader, error) {
	format := recfile.Format{Encoding: r.set.Name, Framing: recfile.Fixed, Signs: r.format.Signs, Width: r.format.Width}
	switch {
	case r.format.Encoding == "" && !utf8.Valid(r.raw):
		format.Encoding = "cp1252"
	case r.countsCharacters(layout):
		format.Width = recfile.Chars
	}
	key := decoding{layout, format.Encoding}
	if decoder := r.decoders[key]; decoder != nil {
		return decoder, nil
	}
	decoder, err := recfile.NewReader(recfile.Source{Reader: bytes.NewReader(nil), Name: r.name}, layout, format)
	r.decoders[key] = decoder
	return decoder, err
}
