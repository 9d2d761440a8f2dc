package frame

import (
	"errors"
	"fmt"
)

// walker steps from header to header in a chunk.
type walker struct {
	data         []byte
	header       header
	hasBlocks    bool
	at           int
	blockLeft    int
	largestBlock int
	pieces       int
}

// piece is the bytes behind one header.
type piece struct {
	start, end int
	part       segment
}

// errCutOff stands for a chunk that ends too early. That is a fault only at the end of the file.
var errCutOff = errors.New("the file ends inside a record header or block")

// next moves past the next piece. After an error it stands at the header that is at fault.
func (w *walker) next() (piece, error) {
	if w.hasBlocks && w.blockLeft == 0 {
		if len(w.data)-w.at < wordSize {
			return piece{}, errCutOff
		}
		length, err := readBlockHeader(w.data[w.at:])
		if err != nil {
			return piece{}, err
		}
		w.at += wordSize
		w.blockLeft = length
		w.largestBlock = max(w.largestBlock, length+wordSize)
	}
	start := w.at + w.header.size
	if start > len(w.data) {
		return piece{}, errCutOff
	}
	length, part, err := w.header.read(w.data[w.at:])
	p := piece{start, start + length, part}
	switch {
	case err != nil:
		return p, err
	case w.hasBlocks && length+wordSize > w.blockLeft:
		return p, errors.New("bad record header: the record runs past the end of its block")
	case p.end > len(w.data):
		return p, errCutOff
	case w.hasBlocks:
		w.blockLeft -= length + wordSize
	}
	w.at = p.end
	w.pieces++
	return p, nil
}

func (k *Cutter) cutByHeaders(c *Cuts, chunk Chunk) {
	w := walker{data: chunk.Data, header: k.Framing.header(), hasBlocks: k.Framing.HasBlocks(), blockLeft: c.BlockLeft}
	for {
		p, err := w.next()
		isSpanned := err == nil && p.part != wholeRecord
		if isSpanned {
			c.AnySpanned = true
			p, err = w.finishSpanned(p, chunk.MayJoin)
		}
		if err != nil {
			c.Headers = w.pieces
			c.LargestBlock = w.largestBlock
			k.endAtHeader(c, chunk, &w, p, isSpanned, err)
			return
		}
		c.BlockLeft = w.blockLeft
		c.Count++
		c.Used = w.at
		if !isSpanned || chunk.MayJoin {
			k.addSpan(c, chunk.Data, p)
		}
	}
}

// addSpan differs from Cuts.add in that an empty record is a record.
func (k *Cutter) addSpan(c *Cuts, data []byte, p piece) {
	mayBeDeleted := p.end > p.start && data[p.start] == DeletedByte
	c.AnyOdd = c.AnyOdd || mayBeDeleted
	if k.KeepsHeader && (!mayBeDeleted || !IsDeleted(data[p.start:p.end])) {
		p.start -= k.Framing.HeaderSize()
	}
	c.Spans = append(c.Spans, Span{uint32(p.start), uint32(p.end), c.Count})
	c.Longest = max(c.Longest, p.end-p.start)
}

// endAtHeader says why cutting has stopped, unless that is only because the chunk or the file has ended.
func (k *Cutter) endAtHeader(c *Cuts, chunk Chunk, w *walker, p piece, isSpanned bool, err error) {
	rest := chunk.Data[c.Used:]
	isClosed := c.BlockLeft == 0 && len(rest) <= mostClosingMarks*k.Unit() && k.ClosingMarks(rest) == len(rest)
	cause := err.Error()
	switch {
	case isClosed:
		return
	case !errors.Is(err, errCutOff):
	case !chunk.Final:
		return
	case p.end > len(w.data):
		cause = fmt.Sprintf("the record header gives %d bytes, but the file has only %d more", p.end-p.start, len(w.data)-p.start)
	case isSpanned:
		cause = "the file ends before the last segment of a spanned record"
	}
	c.failAt(chunk.Data, w.at, BadHeader, cause)
}

// finishSpanned moves past the other segments of a record. With join it then moves their bytes together.
func (w *walker) finishSpanned(first piece, join bool) (piece, error) {
	if first.part != firstSegment {
		w.at = first.start - wordSize
		return piece{}, errors.New("bad record header: it continues a spanned record that has not begun")
	}
	again := *w
	length := first.end - first.start
	for p := first; p.part != lastSegment; {
		var err error
		p, err = w.next()
		if err != nil {
			return p, err
		}
		length += p.end - p.start
		if p.part == wholeRecord || p.part == firstSegment {
			w.at = p.start - wordSize
			return piece{}, errors.New("bad record header: the spanned record before it lacks its last segment")
		}
		if length > MaxRecordSize {
			return piece{}, errors.New("the spanned record is longer than the limit of 16 MiB")
		}
	}
	whole := piece{start: first.start, end: first.end}
	for join && again.at < w.at {
		p, _ := again.next() // It has just been walked.
		whole.end += copy(w.data[whole.end:], w.data[p.start:p.end])
	}
	if join {
		w.header.put(w.data[whole.start-wordSize:], min(length, w.header.most()), wholeRecord)
	}
	return whole, nil
}

// IsBlock reports whether data is just what a block holds: records or segments of records, each behind its descriptor word.
func IsBlock(data []byte) bool {
	w := walker{data: data, header: RDW.header()}
	for {
		if _, err := w.next(); err != nil {
			return w.pieces > 0 && w.at == len(data)
		}
	}
}
