package page

import (
	"bufio"
	"bytes"
)

// Sheet is where printed lines go. Several Printers may share one.
type Sheet struct {
	Out *bufio.Writer
	// Holds keeps each line back until the next, so that NOSKIP can still add to it.
	Holds bool

	held    []byte
	holding *Printer
	used    bool
}

func (s *Sheet) writeLine(from *Printer, line []byte) error {
	s.Release()
	s.used = true
	if s.Holds {
		s.held = append(s.held[:0], line...)
		s.holding = from
		_, err := s.Out.Write(nil) // an earlier line may have failed
		return err
	}
	_, _ = s.Out.Write(line)
	return s.Out.WriteByte('\n')
}

// Release writes the line that is held back, if any. Out keeps a failure for its next use.
func (s *Sheet) Release() {
	if s.holding != nil {
		_, _ = s.Out.Write(append(s.held, '\n'))
		s.holding = nil
	}
}

// Used reports whether anything has been printed.
func (s *Sheet) Used() bool { return s.used }

// Continue tells that the output already has pages, so that the next starts with a form feed.
func (s *Sheet) Continue() { s.used = true }

func (s *Sheet) formFeed() {
	s.Release()
	if s.used {
		_ = s.Out.WriteByte('\f') // a line follows, and reports the failure
	}
}

// overlay puts line on top of the held one. Where that would hide a character, it follows it instead.
func (s *Sheet) overlay(line []byte) {
	under := bytes.Runes(s.held)
	over := bytes.Runes(line)
	for i, r := range over {
		switch {
		case i >= len(under):
			under = append(under, r)
		case under[i] == ' ':
			under[i] = r
		case r != ' ' && r != under[i]:
			s.held = append(s.held, line...)
			return
		}
	}
	s.held = append(s.held[:0], string(under)...)
}
