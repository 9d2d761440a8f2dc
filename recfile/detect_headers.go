package recfile

import (
	"cmp"
	"slices"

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

// isOfBlocks reports whether what chained as records are blocks. Their own chain breaks where a spanned record lacks a segment.
func (c chain) isOfBlocks(body []byte) bool {
	isNoBlock := func(s frame.Span) bool { return !frame.IsBlock(s.In(body)) }
	return c.framing == RDW && len(c.cuts.Spans) > 0 && !c.cuts.AnySpanned && !slices.ContainsFunc(c.cuts.Spans, isNoBlock)
}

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
	if best.isOfBlocks(body) {
		return BDW
	}
	if best.framing == "" || r.prefersFixed(best, body) || r.isChance(best, body) {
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
	mayBeMostlyEmpty := isComplete && withinLayout && !r.layout.startsWithBinary()
	switch {
	case c.evidence == 0, c.isBareLength() && r.format.RecordLength > 0:
		return false
	case c.evidence*2 <= len(c.cuts.Spans) && !mayBeMostlyEmpty:
		return false
	case !c.isBareLength():
		return isComplete || c.evidence >= goodStart || r.layout != nil && c.cuts.Longest == r.layout.Size && !r.fitsWithoutHeaders(body)
	case !isComplete && (c.evidence < goodStart || !hasLayout):
		return false
	case c.isWeak() && r.isUTF16():
		return isComplete && withinLayout && r.outweighsPlainUTF16(c, body)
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

// probe returns a Reader on which another reading of the file's start can be tried. It has no source.
func (r *Reader) probe(set *charset.Charset) *Reader {
	return &Reader{name: r.name, size: r.size, layout: r.layout, format: r.given, set: set, spent: r.spent, offset: r.offset, number: r.number}
}

// fitsWithoutHeaders reports whether the file's start makes sound lines or fixed records.
func (r *Reader) fitsWithoutHeaders(body []byte) bool {
	plain := r.probe(r.set)
	if plain.detectWithoutHeaders(body) != nil {
		return false
	}
	plain.detectCounted(body)
	trial := plain.try(plain.format, body)
	return trial.isClean() && trial.records > 0 && trial.garbled == 0 && trial.cuts.Longest <= r.mostBytes()
}

// isChance reports whether a chain gives records that do not suit the layout, while lines or fixed records do.
func (r *Reader) isChance(c chain, body []byte) bool {
	if r.layout.isPartialOrNil() || r.isHeaderInLayout(c.framing, body) {
		return false
	}
	chained := r.try(r.withFraming(c.framing), body)
	return (c.cuts.Longest > r.mostBytes() || chained.bad*2 > chained.records) && r.fitsWithoutHeaders(body)
}

// outweighsPlainUTF16 is for lengths of two bytes, which every Latin character of UTF-16 spells too.
func (r *Reader) outweighsPlainUTF16(c chain, body []byte) bool {
	fills := func(framing Framing) bool {
		trial := r.try(r.withFraming(framing), body)
		return trial.isClean() && trial.garbled == 0 && trial.isMostlyExact() && trial.cuts.Longest <= r.mostBytes()
	}
	chained := r.try(r.withFraming(c.framing), body)
	if chained.garbled > 0 || fills(LF) || fills(CR) {
		return false
	}
	return chained.exact >= goodStart && chained.exact == chained.records || !fills(Fixed)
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
	// One header is no chain: a few small binary numbers spell it too.
	if c.evidence == 1 && r.spent && fixed.isClean() && fixed.garbled == 0 && chained.isMostlyExact() {
		r.doubt(r.fixedDoubt(c))
	}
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
	r.doubt(r.fixedDoubt(c))
	return false
}

func (r *Reader) fixedDoubt(c chain) error {
	return remedy.Errorf("%s is read with a header before each record, but it also makes fixed records of %d: say which with %s or %s",
		r.name, r.format.recordLength(r.layout), remedy.Framing.To(c.framing), remedy.Framing.To(Fixed))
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
	r.doubtBlockHeader()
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
