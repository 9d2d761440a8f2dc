package printout

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"

	"amt/recfile"
)

// Advance says how the paper moves before a line.
type Advance string

// The ways to advance. The first line of a report counts as a next line, with or without a page break before it.
const (
	NextLine Advance = "next line"
	NewPage  Advance = "new page"
	SameLine Advance = "same line"
)

// Line is one printed line.
type Line struct {
	// Page, and Line on that page, count from 1. Record is the line's number in the file.
	Page, Line, Record int64
	Advance            Advance
	Text               []byte

	// masked is the text with a mark in place of each masked part. It is valid only if isMasked is set.
	masked   []byte
	isMasked bool
}

// record is a line of the file.
type record struct {
	number int64
	text   []byte
}

// blanks is a run of empty lines.
type blanks struct{ line, record, count int64 }

// reader cuts a file's records into printed lines.
type reader struct {
	records *recfile.Reader
	isASA   bool
	drop    []*regexp.Regexp
	// sample is records that have been looked at, and are still to be read.
	sample  []record
	current record
	// rest is the part of the current record that is still to be printed, if hasRest is set.
	rest    []byte
	hasRest bool

	// page and line are where the last line was printed. advance is how the paper moves before the next.
	page, line int64
	advance    Advance
	// waiting holds the empty lines that count only if more is printed on their page, and next that line.
	waiting []blanks
	next    Line
	hasNext bool

	dropsBlanks bool
	dropped     int64
}

func newReader(records *recfile.Reader, drop []*regexp.Regexp) *reader {
	r := &reader{records: records, drop: drop, page: 1, advance: NextLine}
	r.current.number = records.Format().SkipLines
	r.dropsBlanks = r.drops(nil)
	return r
}

func (r *reader) drops(text []byte) bool {
	return slices.ContainsFunc(r.drop, func(pattern *regexp.Regexp) bool { return pattern.Match(text) })
}

// read gives the next line, or reports that there is none.
func (r *reader) read(into *Line) (bool, error) {
	for !r.hasNext {
		if !r.hasRest {
			err := r.nextRecord()
			if errors.Is(err, io.EOF) {
				return false, nil
			}
			if err != nil {
				return false, err
			}
		}
		r.printPiece()
	}
	line := r.next
	if len(r.waiting) > 0 {
		line = r.takeBlank()
	} else {
		r.hasNext = false
	}
	if line.Line == 1 && line.Page > 1 && line.Advance != SameLine {
		line.Advance = NewPage
	}
	line.Text = append(into.Text[:0], line.Text...)
	line.masked = into.masked
	*into = line
	return true, nil
}

func (r *reader) takeBlank() Line {
	run := &r.waiting[0]
	line := Line{Page: r.page, Line: run.line, Record: run.record, Advance: NextLine}
	run.line++
	run.count--
	if !r.isASA {
		run.record++
	}
	if run.count == 0 {
		r.waiting = r.waiting[1:]
	}
	return line
}

func (r *reader) readRecord(into *record) error {
	rec, err := r.records.Next()
	if err != nil {
		return err
	}
	into.number = rec.Number
	into.text = rec.AppendTail(into.text[:0], nil)
	return nil
}

// nextRecord reads a record, and moves the paper for all that precedes its text.
func (r *reader) nextRecord() error {
	last := r.current.number
	if len(r.sample) > 0 {
		r.current = r.sample[0]
		r.sample = r.sample[1:]
	} else if err := r.readRecord(&r.current); err != nil {
		return err
	}
	// The records that recfile passes over are empty lines.
	r.feed(r.current.number-last-1, last+1)
	r.rest = r.current.text
	r.hasRest = true
	if r.isASA {
		return r.obeyControl()
	}
	return nil
}

// feed prints empty lines.
func (r *reader) feed(count, record int64) {
	switch n := len(r.waiting); {
	case count <= 0:
		return
	case r.dropsBlanks:
		r.dropped += count
	case n > 0 && !r.isASA && r.waiting[n-1].line+r.waiting[n-1].count == r.line+1:
		r.waiting[n-1].count += count
	default:
		r.waiting = append(r.waiting, blanks{r.line + 1, record, count})
	}
	r.line += count
}

func (r *reader) newPage() {
	if r.line > 0 || r.page > 1 {
		r.page++
	}
	r.line = 0
	r.waiting = r.waiting[:0]
}

// printPiece prints the current record up to its next form feed or carriage return.
func (r *reader) printPiece() {
	piece, ending := r.rest, byte(0)
	if at := indexOfControl(r.rest); at >= 0 {
		piece, ending = r.rest[:at], r.rest[at]
		r.rest = r.rest[at+1:]
	}
	r.hasRest = ending != 0 && len(r.rest) > 0
	piece = bytes.TrimRight(piece, " ")
	switch {
	case len(piece) > 0:
		r.print(piece)
	case ending != '\f' && r.advance != SameLine:
		r.feed(1, r.current.number)
	}
	r.advance = NextLine
	switch {
	case ending == '\r' && r.hasRest:
		r.advance = SameLine
	case ending == '\f' && len(piece) > 0:
		// The line must first be given, with the empty ones before it. The form feed is met again afterwards.
		r.rest = r.current.text[len(r.current.text)-len(r.rest)-1:]
		r.hasRest = true
	case ending == '\f':
		r.newPage()
	}
}

func indexOfControl(text []byte) int {
	feed := bytes.IndexByte(text, '\f')
	if feed >= 0 {
		text = text[:feed]
	}
	if at := bytes.IndexByte(text, '\r'); at >= 0 {
		return at
	}
	return feed
}

func (r *reader) print(text []byte) {
	if r.line == 0 {
		r.advance = NextLine
	}
	if r.advance != SameLine {
		r.line++
	}
	if r.drops(text) {
		r.dropped++
		return
	}
	r.next = Line{Page: r.page, Line: r.line, Record: r.current.number, Advance: r.advance, Text: text}
	r.hasNext = true
}
