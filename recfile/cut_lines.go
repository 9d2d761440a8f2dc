package recfile

import (
	"bytes"
	"encoding/binary"

	"amt/internal/base/charset"
)

const (
	causeLongLine = "the line is longer than the limit of 16 MiB"
	cureLongLine  = "if the file has no line ends, add --framing fixed"
)

func (k *cutter) cutLines(c *cuts, data []byte, final bool) {
	if last := len(data) - k.unit(); final && last >= 0 && k.unitAt(data, last) == controlZ {
		data = data[:last]
	}
	if k.set.IsUTF16() || bytes.IndexByte(data, '\r') >= 0 {
		k.cutMixedLines(c, data, final)
		return
	}
	k.cutEvenLines(c, data)
	for {
		length := bytes.IndexByte(data[c.used:], k.lineFeed)
		if length < 0 {
			break
		}
		c.add(data, c.used, c.used+length, c.used+length+1)
	}
	if final && c.used < len(data) {
		c.add(data, c.used, len(data), len(data))
	}
}

// cutEvenLines takes the lines at the start of data that are as long as the first. Stepping from end to end and
// then counting all line feeds at once takes half the time of searching for each.
func (k *cutter) cutEvenLines(c *cuts, data []byte) {
	feed := k.lineFeed
	length := bytes.IndexByte(data, feed)
	if length <= 0 {
		return
	}
	spans, start, odd := c.spans, 0, false
	for end := length; end < len(data) && data[end] == feed; end += length + 1 {
		odd = odd || mayBeUnwanted(data[start], data[end-1])
		spans = append(spans, span{uint32(start), uint32(end), uint32(len(spans) + 1)})
		start = end + 1
	}
	if bytes.Count(data[:start], []byte{feed}) == len(spans) {
		*c = cuts{spans: spans, used: start, count: uint32(len(spans)), longest: length, anyOdd: odd}
	}
}

func (k *cutter) cutMixedLines(c *cuts, data []byte, final bool) {
	unit := k.unit()
	if !final {
		data = data[:len(data)-len(data)%unit] // half a character might be the line feed after a carriage return
	}
	feed := -1
	for c.used < len(data) {
		if feed < c.used {
			feed = k.find(data, c.used, k.lineFeed)
		}
		end, next := feed, feed+unit
		if end-unit >= c.used && k.unitAt(data, end-unit) == '\r' {
			end -= unit
		}
		unfinished := feed == len(data) && !final
		if unfinished && k.framing != CR && len(data)-c.used <= (k.length+1)*unit {
			return
		}
		// Among other line ends, a carriage return in a line that just fills the layout is part of its text.
		if k.loneCR && (k.framing == CR || end-c.used != k.length*unit) {
			if lone := k.find(data[:end], c.used, '\r'); lone < end {
				end, next, unfinished = lone, lone+unit, false
			}
		}
		if unfinished {
			return
		}
		c.add(data, c.used, end, min(next, len(data)))
	}
}

// unit returns the bytes of a line feed.
func (k *cutter) unit() int {
	if k.set.IsUTF16() {
		return 2
	}
	return 1
}

func (k *cutter) unitAt(data []byte, at int) int {
	switch k.set.Family {
	case charset.UTF16LE:
		return int(binary.LittleEndian.Uint16(data[at:]))
	case charset.UTF16BE:
		return int(binary.BigEndian.Uint16(data[at:]))
	default:
		return int(data[at])
	}
}

// find returns where a control character next occurs, or the length of data.
func (k *cutter) find(data []byte, from int, control byte) int {
	if !k.set.IsUTF16() {
		if i := bytes.IndexByte(data[from:], control); i >= 0 {
			return from + i
		}
		return len(data)
	}
	for at := from; at+1 < len(data); at += 2 {
		if k.unitAt(data, at) == int(control) {
			return at
		}
	}
	return len(data)
}
