package recfile

import (
	"cmp"
	"slices"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

const (
	// headerSize is the bytes of a record descriptor word, and the most that any header has.
	headerSize = 4
	// goodStart is how many records make a chain of headers believable even if it then breaks.
	goodStart = 4
	// belowText bounds the lengths of two bytes that no text can spell, since text has no code below the tab.
	belowText = '\t' << 8

	headerSetting remedy.Setting = "header in layout"
)

// chain is what comes of following one framing's headers through the start of a file.
type chain struct {
	framing Framing
	cuts    frame.Cuts
	// evidence counts the headers that are not all zeros, because zeros chain in any file.
	evidence int
	// isWhole says that the headers lead to the end of the sample.
	isWhole bool
}

// isWeak reports whether the framing's header has no bytes to check but its length.
func (c chain) isWeak() bool { return c.framing.framed().HeaderSize() < headerSize }

func (c chain) isBareLength() bool { return c.isWeak() || c.framing == Len4 || c.framing == Len4LE }

// detectHeaders returns the framing whose headers lead from one to the next, or "". A chain that breaks after a good
// start still counts, so that the fault is reported where it is.
func (r *Reader) detectHeaders(body []byte) Framing {
	const extendedBlock = 0x80
	start := body[:min(len(body), headerSize)]
	if len(body) <= 2 || slices.Min(start) >= '\t' && body[0] < extendedBlock {
		return ""
	}
	var best chain
	for _, framing := range []Framing{BDW, RDW, RDWExcl, RDWLEExcl, RDWLE, Len4, Len4LE, Len2, Len2LE} {
		c := r.follow(framing, body)
		if r.isBelievable(c, body) && (best.framing == "" || r.compareChains(c, best) > 0) {
			best = c
		}
	}
	if best.framing == "" || r.prefersFixed(best, body) {
		return ""
	}
	return best.framing
}

func (r *Reader) follow(framing Framing, body []byte) chain {
	k := frame.Cutter{Framing: framing.framed(), Charset: cmp.Or(r.set, charset.Named("utf-8")), LineFeed: '\n'}
	c := chain{framing: framing}
	_, c.cuts = r.sampleRecords(k, body)
	c.evidence = c.cuts.Headers
	if !k.Framing.CountsHeader() {
		for _, s := range c.cuts.Spans {
			if s.Start == s.End {
				c.evidence--
			}
		}
	}
	// Four bytes of anything may state a length that reaches past the sample.
	longest := 1 << 16
	if c.isWeak() {
		longest = belowText
	}
	if r.layout != nil {
		longest = max(longest, 4*r.layout.Size)
	}
	c.isWhole = c.cuts.Fault == nil && (!c.isBareLength() || len(body)-c.cuts.Used <= longest+headerSize)
	return c
}

// isBelievable reports whether a chain is more than chance.
func (r *Reader) isBelievable(c chain, body []byte) bool {
	hasLayout := !r.layout.isPartialOrNil()
	withinLayout := hasLayout && c.cuts.Longest <= r.mostBytes()
	isComplete := c.isWhole && (c.evidence > 1 || r.spent)
	switch {
	case c.evidence == 0, c.isBareLength() && r.format.RecordLength > 0:
		return false
	case c.evidence*2 <= len(c.cuts.Spans) && !(isComplete && withinLayout && !r.layout.startsWithBinary()):
		return false
	case !c.isBareLength():
		return isComplete || c.evidence >= goodStart || r.layout != nil && c.cuts.Longest == r.layout.Size && !r.fitsFixed(body)
	case !isComplete && (c.evidence < goodStart || !hasLayout):
		return false
	case c.isWeak() && r.isUTF16():
		// Every Latin character spells a small length, so the chain must also end with the file and give sound values.
		return isComplete && withinLayout && r.try(r.withFraming(c.framing), body).garbled == 0 && !r.fitsWithoutHeaders(body)
	}
	isExact := hasLayout && (r.try(r.withFraming(c.framing), body).isMostlyExact() || r.isHeaderInLayout(c.framing, body))
	switch {
	case isExact:
		return true
	case !isComplete:
		return withinLayout && !r.layout.startsWithBinary()
	case c.isWeak():
		return c.cuts.Longest < belowText && (hasLayout || c.evidence > 1)
	}
	return true
}

// compareChains is positive if a explains the file better than b.
func (r *Reader) compareChains(a, b chain) int {
	rank := func(c chain) (rank int) {
		// Blocks also chain as records, but records do not chain as blocks.
		isInBlocks := c.isWhole && c.framing.framed().HasBlocks()
		for _, merit := range []bool{c.isWhole, isInBlocks, r.layout.isPartialOrNil() || c.cuts.Longest <= r.mostBytes(), !c.isWeak()} {
			rank *= 2
			if merit {
				rank++
			}
		}
		return rank
	}
	return cmp.Or(rank(a)-rank(b), a.evidence-b.evidence)
}

// mostBytes returns how long a record of the layout is likely to be at most, if its characters may take two bytes.
func (r *Reader) mostBytes() int {
	if !r.layout.hasRaw && (r.set == nil || r.set.IsUnicode()) {
		return 2 * r.layout.Size
	}
	return r.layout.Size
}

func (r *Reader) withFraming(framing Framing) Format {
	format := r.format
	format.Framing = framing
	return format
}

// fitsFixed reports whether the file's start makes sound records of the layout's size.
func (r *Reader) fitsFixed(body []byte) bool { return r.try(r.withFraming(Fixed), body).isClean() }

// fitsWithoutHeaders reports whether the file's start makes sound lines or fixed records that fill the layout.
func (r *Reader) fitsWithoutHeaders(body []byte) bool {
	return slices.ContainsFunc([]Framing{LF, CR, Fixed}, func(framing Framing) bool {
		trial := r.try(r.withFraming(framing), body)
		return trial.isClean() && trial.garbled == 0 && trial.isMostlyExact()
	})
}

// prefersFixed reports whether what looked like headers is rather the first field of fixed records.
func (r *Reader) prefersFixed(c chain, body []byte) bool {
	if r.layout == nil || !r.layout.startsRaw() || r.format.Header == HeaderInLayout {
		return false
	}
	length := r.format.recordLength(r.layout)
	size := c.framing.framed().HeaderSize()
	allFill := !slices.ContainsFunc(c.cuts.Spans, func(s frame.Span) bool { return int(s.End-s.Start)+size != r.layout.Size })
	if allFill && c.isWhole && !c.framing.framed().HasBlocks() && r.format.Header == "" {
		// Both readings give the same values. A short file may be so by chance, and a change must then keep its first field.
		first := r.layout.firstField()
		if first.isNamedLikeHeader() || !r.spent && r.isHeaderInLayout(c.framing, body) {
			return false
		}
		if first.Kind != Text || first.Name == "" || !r.try(r.withFraming(c.framing), body).isClean() {
			return true
		}
		r.doubt(r.headerDoubt(HeaderApart))
		return false
	}
	if r.layout.partial || !r.layout.startsWithBinary() {
		return false
	}
	fixed, chained := r.try(r.withFraming(Fixed), body), r.try(r.withFraming(c.framing), body)
	switch {
	case chained.isMostlyExact() && chained.bad <= fixed.bad, r.isHeaderInLayout(c.framing, body):
		return false
	case c.cuts.Longest > 4*length:
		return true
	case fixed.cuts.Fault != nil:
		return false
	case !c.isWhole || c.cuts.Longest > length:
		return fixed.garbled <= chained.garbled || r.spent && fixed.isClean()
	case fixed.garbled*chained.records != chained.garbled*fixed.records:
		return fixed.garbled*chained.records < chained.garbled*fixed.records
	}
	// Two bytes of a binary number chain by chance too often to speak of it, unless they do so for long.
	if c.isWeak() && c.evidence < goodStart {
		return true
	}
	r.doubt(remedy.Errorf("%s is read with a header before each record, but it also makes fixed records of %d: say which with %s or %s",
		r.name, length, remedy.Framing.To(c.framing), remedy.Framing.To(Fixed)))
	return false
}

// settleHeaders completes a format that has headers with what the file's start shows.
func (r *Reader) settleHeaders(body []byte) {
	f := &r.format
	c := r.follow(f.Framing, body).cuts
	if f.Framing == BDW && c.AnySpanned {
		f.Framing = Spanned
	}
	if c.LargestBlock > 0 {
		f.largestBlock = min(max(c.LargestBlock, frame.MinBlockSize), frame.MaxBlockSize)
	}
	f.sawHeaders = true
	f.pastIBMLimit = c.Longest+headerSize > frame.MaxBlockSize
	if f.Header != "" {
		return
	}
	inLayout, isSure := r.placeOfHeader(f.Framing, body)
	if inLayout {
		f.Header = HeaderInLayout
	}
	if !isSure {
		r.doubt(r.headerDoubt(cmp.Or(f.Header, HeaderApart)))
	}
}

func (r *Reader) headerDoubt(chosen HeaderPlace) error {
	how := "its first field is read from behind that header"
	if chosen == HeaderInLayout {
		how = "its first field is read from that header"
	}
	return remedy.Errorf("%s: the layout may or may not describe each record's header, and %s: say which with %s or %s",
		r.name, how, headerSetting.To(HeaderInLayout), headerSetting.To(HeaderApart))
}

func (r *Reader) isHeaderInLayout(framing Framing, body []byte) bool {
	inLayout, _ := r.placeOfHeader(framing, body)
	return inLayout || r.format.Header == HeaderInLayout
}

// placeOfHeader tells whether the layout's first fields are the record's header, by reading the file both ways.
func (r *Reader) placeOfHeader(framing Framing, body []byte) (inLayout, isSure bool) {
	size := framing.framed().HeaderSize()
	if r.layout.isPartialOrNil() || !r.layout.mayHoldHeader(size) || r.isUTF16() {
		return false, true
	}
	format := r.withFraming(framing)
	format.Header = HeaderApart
	apart := r.try(format, body)
	if apart.records == 0 || apart.cuts.Longest+size > r.layout.Size {
		return false, true
	}
	format.Header = HeaderInLayout
	inside := r.try(format, body)
	isNamed := r.layout.firstField().isNamedLikeHeader()
	switch {
	case inside.garbled*4 > inside.records, apart.garbled < inside.garbled, apart.exact > inside.exact:
		return false, true
	case inside.garbled < apart.garbled && (inside.exact > 0 || isNamed || apart.garbled*2 > apart.records):
		return true, true
	case isNamed:
		return true, inside.exact > apart.exact
	}
	return false, inside.exact == apart.exact
}

// mayHoldHeader reports whether binary or short text fields fill just the layout's first columns.
func (l *Layout) mayHoldHeader(size int) bool {
	first := l.firstField()
	return (first.Kind == Binary || first.Kind == Text) && first.Size <= size && l.Root.contains(func(f *Field) bool { return f.Offset == size })
}

func (l *Layout) firstField() *Field {
	f := l.Root
	for len(f.Children) > 0 {
		f = f.Children[0]
	}
	return f
}

// startsWithBinary reports whether a packed or binary field lies where a header would.
func (l *Layout) startsWithBinary() bool {
	return l.Root.contains(func(f *Field) bool { return f.Offset < headerSize && f.isRaw() })
}

// startsRaw reports whether the layout's first bytes may be anything, and so may look like a header.
func (l *Layout) startsRaw() bool {
	return l.Root.contains(func(f *Field) bool { return f.Offset == 0 && (f.isRaw() || f.Kind == Text && f.Size <= headerSize) })
}

// isNamedLikeHeader reports whether a short field or its group has a name that programmers give to a record's header.
func (f *Field) isNamedLikeHeader() bool {
	for ; f != nil && f.Size <= headerSize; f = f.Parent {
		words := strings.FieldsFunc(strings.ToUpper(f.Name), func(r rune) bool { return r == '-' || r == '_' })
		for i, word := range words {
			isRecordLength := (word == "LEN" || word == "LENGTH") && (i == 0 || words[i-1] == "REC" || words[i-1] == "RECORD")
			if slices.Contains([]string{"RDW", "LL", "ZZ", "LLZZ", "LLBB", "RECLEN", "LRECL"}, word) || isRecordLength && f.Kind == Binary {
				return true
			}
		}
	}
	return false
}
