package frame

import "fmt"

// mostClosingMarks is a carriage return, a line feed and Ctrl-Z.
const mostClosingMarks = 3

// cutByLength cuts fixed records, and lines that are found by their length.
func (k *Cutter) cutByLength(c *Cuts, chunk Chunk) {
	data := chunk.Data
	isMeasured := k.Measure != nil || k.ByCharacter && !chunk.ASCII
	for c.Used < len(data) {
		rest := data[c.Used:]
		if len(rest) <= mostClosingMarks*k.Unit() && k.mayCloseFile(rest, chunk.Final) {
			if chunk.Final {
				c.Used = len(data)
			}
			return
		}
		length := k.Length
		if isMeasured {
			var err error
			length, err = k.measure(rest, chunk)
			if err != nil {
				c.fail(data, Unmeasurable, "the record's length is not known: "+err.Error())
				return
			}
		}
		if length > len(rest) {
			if chunk.Final {
				c.fail(data, PartialRecord, k.describePartial(len(rest), length))
			}
			return
		}
		lineEnd := 0
		if k.ByStride {
			lineEnd = k.lineEndAt(rest[length:], chunk.Final)
		}
		if lineEnd < 0 {
			if chunk.Final || len(rest) > length+1 {
				c.fail(data, MissingLineEnd, fmt.Sprintf("no line end follows the record's %d bytes", length))
			}
			return
		}
		c.add(data, c.Used, c.Used+length, c.Used+length+lineEnd)
	}
}

// mayCloseFile reports whether a chunk's last few bytes are an editor's closing marks and not a record.
func (k *Cutter) mayCloseFile(rest []byte, final bool) bool {
	return k.ClosingMarks(rest) == len(rest) && (!final || k.ByCharacter || len(rest) < k.Length)
}

// measure returns the bytes of the next record, whose length depends on what it holds.
func (k *Cutter) measure(rest []byte, chunk Chunk) (int, error) {
	byCharacter := k.ByCharacter && !chunk.ASCII
	full := k.Length
	if byCharacter {
		full = k.BytesOfCharacters(rest, k.Length)
	}
	if k.Measure == nil || len(rest) < full && !chunk.Final {
		return full, nil
	}
	columns, err := k.Measure(rest[:min(len(rest), full)])
	columns = max(columns, 1)
	if byCharacter {
		return k.BytesOfCharacters(rest, columns), err
	}
	return columns, err
}

func (k *Cutter) describePartial(have, length int) string {
	if k.Measure == nil {
		length = k.Length
	}
	return fmt.Sprintf("the file ends %d bytes into a record of %d", have, length)
}

// lineEndAt returns the length of the line end that data starts with, or -1.
func (k *Cutter) lineEndAt(data []byte, final bool) int {
	switch {
	case final && (len(data) == 0 || len(data) == 1 && data[0] == ControlZ):
		return len(data)
	case len(data) == 0:
		return -1
	case k.Framing == CR && data[0] == '\r', k.Framing != CR && data[0] == k.LineFeed:
		return 1
	case len(data) > 1 && data[0] == '\r' && data[1] == k.LineFeed:
		return 2
	}
	return -1
}

// CutOne cuts only the first record of a chunk of fixed records.
func (k *Cutter) CutOne(chunk Chunk, spans []Span) Cuts {
	length := k.Length
	if k.ByCharacter {
		length = k.BytesOfCharacters(chunk.Data, k.Length)
	}
	// While more follows than could close the file, these bytes are a record whatever they hold.
	if length+mostClosingMarks*k.Unit() < len(chunk.Data) {
		c := Cuts{Spans: spans[:0]}
		c.add(chunk.Data, 0, length, length)
		return c
	}
	if !chunk.Final {
		return Cuts{Spans: spans[:0]}
	}
	c := k.CutWithBlanks(chunk, spans)
	if len(c.Spans) > 0 {
		return Cuts{Spans: c.Spans[:1], Used: int(c.Spans[0].End), Count: 1}
	}
	return c
}
