package frame

import "bytes"

func (k *Cutter) cutLines(c *Cuts, chunk Chunk) {
	data := chunk.Data
	if last := len(data) - k.Unit(); chunk.Final && last >= 0 && k.UnitAt(data, last) == ControlZ {
		data = data[:last]
	}
	switch {
	case k.ExactEnds:
		k.cutAtExactEnds(c, data)
	case k.Charset.IsUTF16() || bytes.IndexByte(data, '\r') >= 0:
		k.cutMixedLines(c, data, chunk.Final)
	default:
		k.cutEvenLines(c, data)
		k.cutAtLineFeeds(c, data)
	}
	if chunk.Final && c.Used < len(data) {
		c.add(data, c.Used, len(data), len(data))
	}
}

// cutEvenLines takes the lines at the start of data that are as long as the first. Stepping from end to end and
// then counting all line feeds at once takes half the time of searching for each.
func (k *Cutter) cutEvenLines(c *Cuts, data []byte) {
	feed := k.LineFeed
	length := bytes.IndexByte(data, feed)
	if length <= 0 {
		return
	}
	spans := c.Spans
	start := 0
	anyOdd := false
	for end := length; end < len(data) && data[end] == feed; end += length + 1 {
		anyOdd = anyOdd || mayBeOdd(data[start], data[end-1])
		spans = append(spans, Span{uint32(start), uint32(end), uint32(len(spans) + 1)})
		start = end + 1
	}
	if bytes.Count(data[:start], []byte{feed}) == len(spans) {
		*c = Cuts{Spans: spans, Used: start, Count: uint32(len(spans)), Longest: length, AnyOdd: anyOdd}
	}
}

func (k *Cutter) cutAtLineFeeds(c *Cuts, data []byte) {
	for {
		length := bytes.IndexByte(data[c.Used:], k.LineFeed)
		if length < 0 {
			return
		}
		c.add(data, c.Used, c.Used+length, c.Used+length+1)
	}
}

func (k *Cutter) cutAtExactEnds(c *Cuts, data []byte) {
	lineEnd := k.LineEnd()
	for from := 0; ; {
		i := bytes.Index(data[from:], lineEnd)
		if i < 0 {
			return
		}
		end := from + i
		if end%k.Unit() != 0 {
			from = end + 1 // these are halves of other characters
			continue
		}
		from = end + len(lineEnd)
		c.add(data, c.Used, end, from)
	}
}

func (k *Cutter) cutMixedLines(c *Cuts, data []byte, final bool) {
	unit := k.Unit()
	if !final {
		data = data[:len(data)-len(data)%unit] // half a character might be the line feed after a carriage return
	}
	feed := -1
	for c.Used < len(data) {
		if feed < c.Used {
			feed = k.Find(data, c.Used, k.LineFeed)
		}
		end, next := feed, feed+unit
		if end-unit >= c.Used && k.UnitAt(data, end-unit) == '\r' {
			end -= unit
		}
		unfinished := feed == len(data) && !final
		if unfinished && k.Framing != CR && len(data)-c.Used <= (k.Length+1)*unit {
			return
		}
		// Among other line ends, a carriage return in a line that just fills the layout is part of its text.
		if k.LoneCR && (k.Framing == CR || end-c.Used != k.Length*unit) {
			if lone := k.Find(data[:end], c.Used, '\r'); lone < end {
				end, next = lone, lone+unit
				unfinished = false
			}
		}
		if unfinished {
			return
		}
		c.add(data, c.Used, end, min(next, len(data)))
	}
}

// LastLineEnd returns the offset behind the last line end in data, or 0 if there is none. Data need not start at a line.
func (k *Cutter) LastLineEnd(data []byte) int {
	lineEnd, unit := k.LineEnd(), k.Unit()
	if k.Framing == CRLF && !k.ExactEnds {
		lineEnd = lineEnd[unit:]
	}
	for end := len(data); end >= len(lineEnd); end -= unit {
		if bytes.HasSuffix(data[:end], lineEnd) {
			return end
		}
	}
	return 0
}
