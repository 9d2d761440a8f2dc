package frame

import (
	"io"
	"slices"
	"sort"

	"amt/internal/base/charset"
)

// WindowSize is how much of a file a Window cuts at a time, unless its records are longer.
const WindowSize = 32 << 10

// Mark is a place in a file where cutting can start.
type Mark struct {
	Offset    int64
	Number    int64 // of the record before it
	BlockLeft int
}

// Window holds the records between two marks.
type Window struct {
	From, To Mark
	Data     []byte
	Spans    []Span
	Final    bool // the file has no more records
}

// Clear empties the window, and keeps its memory.
func (w *Window) Clear() { *w = Window{Data: w.Data[:0], Spans: w.Spans[:0]} }

// Load fills the window with the records that follow a mark in a file whose records end at limit. If the bytes at the
// mark cannot be cut, the error is a *Fault and Data holds those bytes.
func (w *Window) Load(k *Cutter, file io.ReaderAt, from Mark, limit int64) error {
	w.Clear()
	for size := int64(max(WindowSize, 2*k.Length)); ; size *= 2 {
		size = min(size, limit-from.Offset)
		w.Data = slices.Grow(w.Data[:0], int(size))[:size]
		if _, err := file.ReadAt(w.Data, from.Offset); err != nil {
			w.Clear()
			return err
		}
		chunk := Chunk{Data: w.Data, Final: from.Offset+size == limit, BlockLeft: from.BlockLeft, MayJoin: true}
		chunk.ASCII = k.Framing == Fixed && !k.Charset.IsUTF16() && charset.IsASCII(w.Data)
		c := k.Cut(chunk, w.Spans)
		final := chunk.Final && c.Fault == nil
		if c.Count > 0 || final {
			w.From = from
			w.To = Mark{from.Offset + int64(c.Used), from.Number + int64(c.Count), c.BlockLeft}
			w.Spans = c.Spans
			w.Final = final
			return nil
		}
		if c.Fault != nil {
			return c.Fault
		}
	}
}

// Covers reports whether a record number lies in the window.
func (w *Window) Covers(number int64) bool { return number > w.From.Number && number <= w.To.Number }

// Find returns the first record from a number on, if the window has both.
func (w *Window) Find(number int64) (s Span, ok bool) {
	i := sort.Search(len(w.Spans), func(i int) bool { return w.From.Number+int64(w.Spans[i].Number) >= number })
	if i == len(w.Spans) || !w.Covers(number) {
		return Span{}, false
	}
	return w.Spans[i], true
}
