package xmltool

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"amt/xmltool/internal/xmlenc"
	"amt/xmltool/internal/xpath"
)

const outputBuffer = 64 << 10

// splice replaces a stretch of a document's UTF-8 text.
type splice struct {
	start, end int64
	text       string
}

// Edited is a document with changes that have been worked out, but not yet written.
type Edited struct {
	// Matches is the number of nodes that the query selected.
	Matches int

	source  Source
	rewind  func() error
	splices []splice
}

// Edit reads the whole document and works out the change for each node that the query selects. It keeps only the
// changes, so the source must stay open for Write.
func (q *Query) Edit(src Source, change Change) (*Edited, error) {
	if err := q.needNodes(); err != nil {
		return nil, err
	}
	rewind, err := src.rewinder()
	if err != nil {
		return nil, err
	}
	r, err := q.start(src, xpath.Value(), true)
	if err != nil {
		return nil, err
	}
	e := &editor{run: r}
	e.Fits = r.encoding.Fits()
	if err := r.nodes(func(m match) error { return e.apply(change, m.Node) }); err != nil {
		return nil, err
	}
	edited := &Edited{Matches: r.matches, source: src, rewind: rewind, splices: e.splices}
	slices.SortStableFunc(edited.splices, func(a, b splice) int {
		return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.end, b.end))
	})
	if !r.encoding.IsReversible() {
		return edited, edited.checkReversible()
	}
	return edited, nil
}

// checkReversible guards against the encodings that have two spellings for one character.
func (e *Edited) checkReversible() error {
	before, after := sha256.New(), sha256.New()
	if err := e.rewind(); err != nil {
		return err
	}
	if _, err := io.Copy(before, e.source.Reader); err != nil {
		return err
	}
	unchanged := Edited{source: e.source, rewind: e.rewind}
	if err := unchanged.Write(after); err != nil || !bytes.Equal(before.Sum(nil), after.Sum(nil)) {
		return errors.New("the encoding of this document cannot be written back byte for byte; convert it to UTF-8 first")
	}
	return nil
}

// Write writes the document with its changes. Every other byte is as in the source.
func (e *Edited) Write(w io.Writer) error {
	if err := e.rewind(); err != nil {
		return err
	}
	decoded, encoding, err := xmlenc.Open(e.source.Reader, e.source.Encoding)
	if err != nil {
		return err
	}
	return writeEncoded(w, encoding, func(out *bufio.Writer) error {
		c := copier{out: out, text: bufio.NewReaderSize(decoded, outputBuffer)}
		var done int64
		for _, s := range e.splices {
			if err := c.copy(s.start - done); err != nil {
				return fmt.Errorf("copying the document: %w", err)
			}
			if _, err := c.text.Discard(int(s.end - s.start)); err != nil {
				return fmt.Errorf("copying the document: %w", err)
			}
			done = s.end
			if s.text != "" {
				_, _ = out.WriteString(s.text) // The writer keeps an error until it is flushed.
				c.brackets = 0
			}
		}
		if err := c.copy(math.MaxInt64); !errors.Is(err, io.EOF) {
			return err
		}
		return nil
	})
}

// copier passes on the stretches of text between splices.
type copier struct {
	out      *bufio.Writer
	text     *bufio.Reader
	brackets int // how many ']' the output ends in, up to 2
}

func (c *copier) copy(length int64) error {
	for first := true; length > 0; first = false {
		piece, err := c.text.Peek(int(min(length, outputBuffer)))
		_, _ = c.text.Discard(len(piece)) // These bytes are in the buffer, so this cannot fail.
		length -= int64(len(piece))
		// Deleting the node from "]]<a/>>" would leave "]]>", which text may not contain.
		closer := "]]>"[c.brackets:]
		if first && c.brackets == 2 && bytes.HasPrefix(piece, []byte("]>")) {
			closer = "]>"
		}
		if first && c.brackets > 0 && bytes.HasPrefix(piece, []byte(closer)) {
			piece = slices.Concat(piece[:len(closer)-1], []byte("&gt;"), piece[len(closer):])
		}
		rest := bytes.TrimRight(piece, "]")
		if len(rest) > 0 {
			c.brackets = 0
		}
		c.brackets = min(2, c.brackets+len(piece)-len(rest))
		if _, writeErr := c.out.Write(piece); writeErr != nil || err != nil {
			return cmp.Or(writeErr, err)
		}
	}
	return nil
}

// writeEncoded lets fill write UTF-8, and passes that on to w in the encoding.
func writeEncoded(w io.Writer, encoding *xmlenc.Encoding, fill func(*bufio.Writer) error) error {
	outer := bufio.NewWriterSize(w, outputBuffer)
	encoder := encoding.NewWriter(outer)
	inner := bufio.NewWriterSize(encoder, outputBuffer)
	if err := fill(inner); err != nil {
		return err
	}
	if err := inner.Flush(); err != nil {
		return err
	}
	if err := encoder.Close(); err != nil {
		return err
	}
	return outer.Flush()
}
