package recfile

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"amt/internal/base/charset"
)

// cutter finds where records lie in a file's bytes.
type cutter struct {
	framing Framing
	set     *charset.Charset
	length  int // of a fixed record or a full line, in columns; 0 if unknown
	// byCharacter: a fixed record's length counts characters.
	byCharacter bool
	// byStride: a line is found by its length, since its fields may hold any byte.
	byStride bool
	// counter, if set, decodes records that are as long as their counts say.
	counter  *decoder
	lineFeed byte
	// loneCR: a carriage return ends a line by itself.
	loneCR    bool
	blockLeft int
	scratch   Record
}

// cuts is what a cutter found.
type cuts struct {
	spans   []span
	used    int    // the bytes of whole records
	count   uint32 // the records, empty lines included
	longest int
	anyOdd  bool // a record may be a deleted one, or a line of blanks
	fault   *framingError
}

func (c *cuts) add(data []byte, start, end, next int) {
	c.count++
	if c.used = next; end > start {
		c.spans = append(c.spans, span{uint32(start), uint32(end), c.count})
		c.longest = max(c.longest, end-start)
		c.anyOdd = c.anyOdd || mayBeUnwanted(data[start], data[end-1])
	}
}

func mayBeUnwanted(first, last byte) bool { return first == deletedByte || first <= ' ' && last <= ' ' }

func (c *cuts) fail(data []byte, shown int, cause, cure string) {
	c.fault = &framingError{Bytes: bytes.Clone(data[c.used:min(c.used+shown, len(data))]), Cause: cause, Cure: cure}
}

// cut finds the whole records at the start of data. If it is final, nothing may be left over.
func (k *cutter) cut(data []byte, final, ascii bool, spans []span) cuts {
	c := cuts{spans: spans[:0]}
	switch {
	case k.framing.hasHeaders():
		k.cutByHeaders(&c, data, final)
	case k.framing == Fixed || k.byStride:
		k.cutByLength(&c, data, final, ascii)
	default:
		k.cutLines(&c, data, final)
	}
	return c
}

// closingMarks returns how many bytes at the end of a file are a line end or Ctrl-Z, as an editor adds them.
func (k *cutter) closingMarks(data []byte) int {
	n, unit := len(data), k.unit()
	for n >= unit {
		if b := k.unitAt(data, n-unit); b != controlZ && b != '\r' && b != '\n' && b != int(k.lineFeed) {
			break
		}
		n -= unit
	}
	return len(data) - n
}

func (k *cutter) cutByLength(c *cuts, data []byte, final, ascii bool) {
	for c.used < len(data) {
		rest := data[c.used:]
		if len(rest) <= 3*k.unit() && k.closingMarks(rest) == len(rest) && (!final || k.byCharacter || len(rest) < k.length) {
			if final {
				c.used = len(data)
			}
			return
		}
		n := k.length
		if k.counter != nil || k.byCharacter && !ascii {
			if n = k.lengthOf(c, data, final); c.fault != nil {
				return
			}
		}
		end := 0
		if k.byStride && n <= len(rest) {
			if end = k.lineEndAt(rest[n:], final); end < 0 && (final || len(rest) > n+1) {
				c.fail(data, maxBytesShown+1, fmt.Sprintf("no line end follows the record's %d bytes", n),
					"lines with packed or binary fields must have their full length; "+cureLayout)
				return
			}
		}
		if n > len(rest) || end < 0 {
			if final {
				c.fail(data, maxBytesShown+1, fmt.Sprintf("the file ends %d bytes into a record of %d", len(rest), k.length), cureLength)
			}
			return
		}
		c.add(data, c.used, c.used+n, c.used+n+end)
	}
}

const cureLength = "check the layout and that the file is complete; --skip-bytes and --trailer-bytes pass over a header or footer"

// lengthOf returns the bytes of the next record, whose length depends on what it holds.
func (k *cutter) lengthOf(c *cuts, data []byte, final bool) int {
	rest := data[c.used:]
	if k.counter == nil {
		return k.bytesOfCharacters(rest, k.length)
	}
	if len(rest) < k.length && !final {
		return k.length
	}
	k.scratch.cells, k.scratch.codec = rest[:min(len(rest), k.length)], k.counter.codec
	k.scratch.Raw = k.scratch.cells
	needed, err := k.scratch.expand(k.counter.layout)
	if err != nil {
		c.fail(data, maxBytesShown+1, "the record's length is not known: "+err.Error(), "")
	}
	return max(needed, 1)
}

// bytesOfCharacters returns the length of the first n characters, or more than there is.
func (k *cutter) bytesOfCharacters(data []byte, n int) int {
	at := 0
	for ; n > 0 && at < len(data); n-- {
		switch {
		case !k.set.IsUTF16() && !utf8.FullRune(data[at:]):
			return len(data) + n
		case !k.set.IsUTF16():
			_, length := utf8.DecodeRune(data[at:])
			at += length
		case at+1 < len(data) && k.unitAt(data, at)&0xFC00 == 0xD800:
			at += 4
		default:
			at += 2
		}
	}
	return at + n
}

// lineEndAt returns the length of the line end that data starts with, or -1.
func (k *cutter) lineEndAt(data []byte, final bool) int {
	switch {
	case final && (len(data) == 0 || len(data) == 1 && data[0] == controlZ):
		return len(data)
	case len(data) == 0:
		return -1
	case k.framing == CR && data[0] == '\r', k.framing != CR && data[0] == k.lineFeed:
		return 1
	case len(data) > 1 && data[0] == '\r' && data[1] == k.lineFeed:
		return 2
	}
	return -1
}

func (k *cutter) cutByHeaders(c *cuts, data []byte, final bool) {
	const cure = "check --framing (amt inspect tells), and that the file is complete and was transferred as binary"
	for len(data)-c.used >= headerSize {
		var length int
		var err error
		if k.framing == BDW && k.blockLeft == 0 {
			if k.blockLeft, err = readBlockHeader(data[c.used:]); err == nil {
				c.used += headerSize
				continue
			}
		} else {
			length, err = k.framing.readHeader(data[c.used:])
		}
		start := c.used + headerSize
		switch {
		case err != nil:
			c.fail(data, headerSize, err.Error(), cure)
		case k.framing == BDW && length+headerSize > k.blockLeft:
			c.fail(data, headerSize, "bad record header: the record runs past the end of its block", cure)
		case start+length <= len(data):
			if k.framing == BDW {
				k.blockLeft -= length + headerSize
			}
			if c.add(data, start, start+length, start+length); length == 0 {
				c.spans = append(c.spans, span{uint32(start), uint32(start), c.count})
			}
			continue
		case final:
			c.fail(data, headerSize, fmt.Sprintf("the record header gives %d bytes, but the file has only %d more", length, len(data)-start), cure)
		}
		return
	}
	if rest := data[c.used:]; final && (k.blockLeft > 0 || k.closingMarks(rest) < len(rest)) {
		c.fail(data, headerSize, "the file ends inside a record header or block", cure)
	}
}
