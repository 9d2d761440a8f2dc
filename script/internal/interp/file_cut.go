package interp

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

// cutter reads a file without line ends whose records are each as long as the layout that they are read with.
type cutter struct {
	name     string
	source   *bufio.Reader
	format   recfile.Format
	set      *charset.Charset
	decoders map[decoding]*recfile.Reader
	raw      []byte
	record   recfile.Record

	number, offset int64
}

type decoding struct {
	layout   *recfile.Layout
	encoding string
}

// cutsByLayout reports whether the file needs a cutter.
func (f *file) cutsByLayout() bool {
	return f.format.Framing == recfile.Fixed && f.buffer == nil &&
		slices.ContainsFunc(f.readAs, func(layout *recfile.Layout) bool { return layout.Size != f.readAs[0].Size })
}

func newCutter(source recfile.Source, format recfile.Format) *cutter {
	k := &cutter{name: source.Name, source: bufio.NewReaderSize(source, 64<<10), format: format,
		set: charset.Named(cmp.Or(format.Encoding, "utf-8")), decoders: map[decoding]*recfile.Reader{}}
	if start, _ := k.source.Peek(len(k.set.BOM())); string(start) == k.set.BOM() {
		skipped, _ := k.source.Discard(len(start))
		k.offset = int64(skipped)
	}
	return k
}

// next passes over deleted records and those before the start line.
func (k *cutter) next(layout *recfile.Layout) (*recfile.Record, error) {
	for {
		start := k.offset
		if err := k.cut(layout); err != nil {
			return nil, err
		}
		if k.number <= k.format.SkipLines || k.raw[0] == 0xFF && bytes.Count(k.raw, k.raw[:1]) == len(k.raw) {
			continue
		}
		decoder, err := k.decoder(layout)
		if err != nil {
			return nil, err
		}
		return &k.record, decoder.Decode(&k.record, k.raw, k.number, start)
	}
}

func (k *cutter) cut(layout *recfile.Layout) error {
	byCharacter := k.set.Family == charset.UTF8 && !holdsBytes(layout.Root)
	columns := layout.Size
	if k.set.IsUTF16() {
		columns *= 2
	}
	k.raw = k.raw[:0]
	k.number++
	for ; columns > 0; columns-- {
		ahead, err := k.source.Peek(1)
		size := len(ahead)
		if byCharacter && size > 0 && ahead[0] >= utf8.RuneSelf {
			ahead, _ = k.source.Peek(utf8.UTFMax)
			_, size = utf8.DecodeRune(ahead)
		}
		switch {
		case errors.Is(err, io.EOF) && len(bytes.Trim(k.raw, "\r\n\x1A")) > 0:
			return fmt.Errorf("%s ends within record %d, whose layout has %d positions", k.name, k.number, layout.Size)
		case err != nil:
			return err
		}
		k.raw = append(k.raw, ahead[:size]...)
		_, _ = k.source.Discard(size) // they have been peeked at
	}
	k.offset += int64(len(k.raw))
	return nil
}

func (k *cutter) decoder(layout *recfile.Layout) (decoder *recfile.Reader, err error) {
	format := recfile.Format{Encoding: k.set.Name, Framing: recfile.Fixed, Signs: k.format.Signs}
	switch {
	case k.format.Encoding == "" && !utf8.Valid(k.raw):
		format.Encoding = "cp1252"
	case k.set.Family == charset.UTF8 && !holdsBytes(layout.Root):
		format.Width = recfile.Chars
	}
	key := decoding{layout, format.Encoding}
	if k.decoders[key] == nil {
		k.decoders[key], err = recfile.NewReader(recfile.Source{Reader: bytes.NewReader(nil), Name: k.name}, layout, format)
	}
	return k.decoders[key], err
}
