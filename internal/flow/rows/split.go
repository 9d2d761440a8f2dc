package rows

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

var errRowTooLong = errors.New("the row is longer than 64 MB; is a closing quote missing?")

// splitter cuts CSV or TSV into rows of cells. Unlike encoding/csv it takes a lone CR as a line end,
// keeps line ends inside quotes as they are, and tells "" from nothing.
type splitter struct {
	*source
	separator byte
	// escapes is set for TSV, which has backslashes in place of quotes.
	escapes bool
	// blankRecordCells, unless it is 0, makes a row of so many empty cells a record. TSV has no other way to write one
	// of empty texts.
	blankRecordCells int
	// spaced is set where the header has a blank after each separator, which is then no part of a value.
	spaced bool

	rowLine int
	quoted  bool
	values  []byte
	ends    []int
}

func (s *splitter) cell(i int) []byte {
	start := 0
	if i > 0 {
		start = s.ends[i-1]
	}
	return s.values[start:s.ends[i]:s.ends[i]]
}

// isEmpty reports whether the row is a blank line, a closing Ctrl-Z or a spreadsheet's empty row.
func (s *splitter) isEmpty() bool {
	if s.quoted || len(bytes.Trim(s.values, " \t\x1a")) > 0 {
		return false
	}
	return len(s.ends) != s.blankRecordCells || bytes.IndexByte(s.values, 0x1A) >= 0
}

func (s *splitter) split() error {
	s.keepRow()
	s.rowLine = s.line
	s.quoted = false
	s.values = s.values[:0]
	s.ends = s.ends[:0]
	if s.peek() == endOfInput {
		return s.err
	}
	for {
		end, err := s.splitCell()
		if err != nil {
			return err
		}
		if len(s.ends) == maxRowCells {
			return fmt.Errorf("a row may hold %d values", maxRowCells)
		}
		s.ends = append(s.ends, len(s.values))
		switch {
		case end == int(s.separator):
			for s.spaced && s.peek() == ' ' {
				s.take()
			}
			continue
		case end == '\r' && s.peek() == '\n':
			s.take()
		case end == endOfInput && !errors.Is(s.err, io.EOF):
			return s.err
		}
		return nil
	}
}

func (s *splitter) endsCell(c int) bool {
	return c == int(s.separator) || c == '\n' || c == '\r' || c == endOfInput
}

// splitCell adds one cell to the values, and returns the byte that ended it.
func (s *splitter) splitCell() (end int, err error) {
	if !s.escapes && s.peek() == '"' {
		return s.splitQuoted()
	}
	for len(s.values)+len(s.ends) < maxRowSize {
		s.values = s.appendUntil(s.values, s.separator, '\\')
		c := s.take()
		if s.endsCell(c) {
			return c, nil
		}
		if c == '\\' && s.escapes {
			c = s.takeEscaped()
		}
		s.values = append(s.values, byte(c))
	}
	return 0, errRowTooLong
}

// takeEscaped returns what a backslash and the next byte stand for. An unknown pair stays as it is.
func (s *splitter) takeEscaped() int {
	for _, c := range "\t\n\r\\" {
		if s.peek() == int(escapeLetter(c)) {
			s.take()
			return int(c)
		}
	}
	return '\\'
}

func (s *splitter) splitQuoted() (end int, err error) {
	s.take()
	s.quoted = true
	for len(s.values)+len(s.ends) < maxRowSize {
		s.values = s.appendUntil(s.values, '"', '"')
		c := s.take()
		if c == endOfInput {
			return 0, s.endedEarly(fmt.Sprintf("the quote that opens cell %d is never closed", len(s.ends)+1))
		}
		if c == '"' && s.peek() != '"' {
			for c = s.take(); c == ' '; {
				c = s.take()
			}
			if !s.endsCell(c) {
				return 0, fmt.Errorf(`cell %d goes on after its closing quote; inside quotes, write " as ""`, len(s.ends)+1)
			}
			return c, nil
		}
		if c == '"' {
			s.take()
		}
		s.values = append(s.values, byte(c))
	}
	return 0, errRowTooLong
}
