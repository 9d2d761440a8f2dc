package scan

import (
	"math"
	"runtime"
)

// Wanted says which content a reader has a use for. The zero Wanted is all of it.
type Wanted struct {
	// TextWithin, unless nil, leaves out all text that is not inside an element with one of these local names.
	TextWithin []string
	// FewLeaves lets elements be left out there too, if they have no attributes, no child elements, and none of the
	// names in Leaves.
	FewLeaves bool
	Leaves    []string
}

// aheadAfter is the size from which a document is worth a second goroutine.
const aheadAfter = 256 << 10

// Feed visits the wanted tokens up to the end of the document or its first fault. It checks all of the document.
// A token is lent until its visit returns.
//
// A large document is scanned by another goroutine, which has ended when Feed returns. So inside the root element a
// visit must not use the scanner, except to call Unread after a token of that kind.
func (s *Scanner) Feed(wanted Wanted, visit func(*Token) error) error {
	if runtime.GOMAXPROCS(0) == 1 {
		return s.feed(wanted, math.MaxInt64, visit)
	}
	return s.feed(wanted, aheadAfter, visit)
}

func (s *Scanner) feed(wanted Wanted, aheadAfter int64, visit func(*Token) error) error {
	p := &picker{Scanner: s, wanted: wanted}
	if err := p.pick(aheadAfter, visit); err != nil || p.hasEnded {
		return err
	}
	return visitAhead(func(add func(*Token) error) error { return p.pick(math.MaxInt64, add) }, visit)
}

// picker is a scanner that leaves out what is not wanted.
type picker struct {
	*Scanner
	wanted Wanted
	// textDepth is the depth of the outermost open element whose text is wanted, or 0.
	textDepth            int
	toldUnread, hasEnded bool
}

// pick visits tokens up to the end, or else up to the first inside the root element that lies past an offset.
func (p *picker) pick(until int64, visit func(*Token) error) error {
	for p.base+int64(p.pos) < until || len(p.open) == 0 {
		wantsText := p.textDepth > 0 || p.wanted.TextWithin == nil
		if !wantsText {
			p.skip(&p.wanted)
		}
		t, err := p.Next()
		if err != nil {
			return err
		}
		if p.unread != nil && !p.toldUnread {
			p.toldUnread = true
			if err := visit(&Token{Kind: Unread, Offset: t.Offset}); err != nil {
				return err
			}
		}
		switch t.Kind {
		case EOF:
			p.hasEnded = true
			return nil
		case Text, CData:
			if !wantsText {
				continue
			}
		case StartTag:
			if !wantsText && isAmong(t.Local, p.wanted.TextWithin) {
				p.textDepth = len(p.open)
			}
		case EndTag:
			if len(p.open) < p.textDepth {
				p.textDepth = 0
			}
		}
		if err := visit(t); err != nil {
			return err
		}
	}
	return nil
}
