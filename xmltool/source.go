package xmltool

import (
	"errors"
	"io"

	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/xmlenc"
)

var errNoSeek = errors.New("the document must be read twice, but its source cannot seek")

// EncodingError is a declared encoding that the bytes of the document contradict.
type EncodingError = xmlenc.MismatchError

// Source is a document to be read.
type Source struct {
	// Reader gives its bytes. For Format and Edit, which read twice, it must be an io.Seeker too.
	Reader io.Reader
	// Encoding, unless empty, overrules the one that the document declares.
	Encoding string
	// OnUnread, unless nil, is told of the first reference to an entity whose text is not in the document, and
	// reading goes on as if such entities were empty. Otherwise that reference is an error.
	OnUnread func(*UnreadEntityError)
	// OnHint, unless nil, is told when a name in a query has matched nothing only because of its namespace.
	OnHint func(hint string)
}

// reading is one pass over a source.
type reading struct {
	*scan.Scanner
	encoding   *xmlenc.Encoding
	onUnread   func(*UnreadEntityError)
	toldUnread bool
}

func (src Source) open() (*reading, error) {
	text, encoding, err := xmlenc.Open(src.Reader, src.Encoding)
	if err != nil {
		return nil, err
	}
	return &reading{Scanner: scan.New(text, encoding.Name), encoding: encoding, onUnread: src.OnUnread}, nil
}

// each calls visit with every token before the end.
func (r *reading) each(visit func(*scan.Token) error) error {
	for {
		t, err := r.Next()
		if err != nil {
			return err
		}
		if r.Unread() != nil && !r.toldUnread {
			if err := r.tellUnread(); err != nil {
				return err
			}
		}
		if t.Kind == scan.EOF {
			return nil
		}
		if err := visit(t); err != nil {
			return err
		}
	}
}

// tellUnread reports the first reference to an entity whose text is not in the document.
func (r *reading) tellUnread() error {
	if r.onUnread == nil {
		return r.Unread()
	}
	r.onUnread(r.Unread())
	r.toldUnread = true
	return nil
}

// rewinder returns a function that takes the source back to where it stands now.
func (src Source) rewinder() (func() error, error) {
	seeker, ok := src.Reader.(io.Seeker)
	if !ok {
		return nil, errNoSeek
	}
	start, err := seeker.Seek(0, io.SeekCurrent)
	return func() error {
		_, err := seeker.Seek(start, io.SeekStart)
		return err
	}, err
}

// Check reads the whole document and returns its first fault, if it has one. Without namespaces, the rules are
// those of XML 1.0 alone, in which a colon is part of a name like any other character.
func Check(src Source, namespaces bool) error {
	r, err := src.open()
	if err != nil {
		return err
	}
	r.NoNamespaces = !namespaces
	return r.each(func(*scan.Token) error { return nil })
}
