package xmltool

import (
	"bufio"
	"io"
	"strings"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/tree"
)

// Format writes the document with each element, comment and instruction on a line of its own, indented. Only white
// space between them changes. An element that has text among its children, or xml:space="preserve", is copied as it
// is. Nothing is written unless the whole document is well-formed.
func Format(w io.Writer, src Source, indent string) error {
	rewind, err := src.rewinder()
	if err != nil {
		return err
	}
	r, err := src.open()
	if err != nil {
		return err
	}
	var s survey
	if err := r.each(s.take); err != nil {
		return err
	}
	if err := rewind(); err != nil {
		return err
	}
	if r, err = src.open(); err != nil {
		return err
	}
	r.toldUnread = true
	return writeEncoded(w, r.encoding, func(out *bufio.Writer) error {
		f := formatter{out: out, indent: indent, lineEnd: s.lineEnd, indented: s.indented}
		if f.lineEnd == "" {
			f.lineEnd = "\n"
		}
		if err := r.each(f.take); err != nil {
			return err
		}
		_, err := out.WriteString(f.lineEnd)
		return err
	})
}

// bitSet has a bit for each element, by its number in the document.
type bitSet []uint64

func (b bitSet) has(i int) bool { return i/64 < len(b) && b[i/64]&(1<<(i%64)) != 0 }

func (b *bitSet) add(i int) {
	for i/64 >= len(*b) {
		*b = append(*b, 0)
	}
	(*b)[i/64] |= 1 << (i % 64)
}

// survey is the first pass, which finds the elements whose children may be indented. That cannot be told before
// their end.
type survey struct {
	indented bitSet
	lineEnd  string // the first in the document
	elements int
	open     []surveyed
}

type surveyed struct {
	number    int
	hasMarkup bool
	verbatim  bool
}

func (s *survey) take(t *scan.Token) error {
	if t.InEntity {
		return nil
	}
	if s.lineEnd == "" {
		if i := strings.IndexAny(t.Raw, "\r\n"); i >= 0 && strings.HasPrefix(t.Raw[i:], "\r\n") {
			s.lineEnd = "\r\n"
		} else if i >= 0 {
			s.lineEnd = t.Raw[i : i+1]
		}
	}
	if len(s.open) > 0 {
		parent := &s.open[len(s.open)-1]
		switch t.Kind {
		case scan.EndTag:
			if parent.hasMarkup && !parent.verbatim {
				s.indented.add(parent.number)
			}
			s.open = s.open[:len(s.open)-1]
		case scan.Text, scan.CData, scan.Reference:
			parent.verbatim = parent.verbatim || !scan.IsBlank(t.Raw)
		default:
			parent.hasMarkup = true
		}
	}
	if t.Kind == scan.StartTag {
		s.open = append(s.open, surveyed{number: s.elements, verbatim: tree.SpaceRule(t.Attrs, false)})
		s.elements++
	}
	return nil
}

// formatter is the second pass.
type formatter struct {
	out             *bufio.Writer
	indent, lineEnd string
	indented        bitSet

	started  bool
	elements int
	depth    int // of the open elements whose children are indented
	copying  int // how many elements are open inside those
}

func (f *formatter) take(t *scan.Token) error {
	if t.InEntity || f.copying == 0 && (t.Kind == scan.Text || t.Kind == scan.Space) {
		return nil
	}
	if f.copying == 0 {
		if t.Kind == scan.EndTag {
			f.depth--
		}
		f.newLine()
	} else if t.Kind == scan.EndTag {
		f.copying--
	}
	if t.Kind == scan.StartTag {
		if f.copying == 0 && f.indented.has(f.elements) {
			f.depth++
		} else {
			f.copying++
		}
		f.elements++
	}
	_, err := f.out.WriteString(t.Raw)
	return err
}

// newLine leaves errors in out, which returns them from the next write.
func (f *formatter) newLine() {
	if f.started {
		_, _ = f.out.WriteString(f.lineEnd)
	}
	f.started = true
	for range f.depth {
		_, _ = f.out.WriteString(f.indent)
	}
}
