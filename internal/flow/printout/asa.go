package printout

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// Control says whether a report's first column is ASA carriage control.
type Control uint8

// The kinds of control.
const (
	Plain Control = iota
	ASA
	// EitherASA is ASA, unless the first lines prove otherwise and the other report is ASA.
	EitherASA
)

// asaControls are the characters of the first column. Those after the 1 skip to a channel of the printer's tape.
const asaControls = " 0-+123456789ABC"

// sampledRecords is how many records may prove that a report has no carriage control.
const sampledRecords = 1000

// settleControls decides how each report is read.
func settleControls(readers [2]*reader, controls [2]Control) (side int, err error) {
	for side, r := range readers {
		r.isASA = controls[side] != Plain
		if controls[side] != EitherASA {
			continue
		}
		if err := r.takeSample(); err != nil {
			return side, err
		}
	}
	isPlain := [2]bool{readers[0].sampleIsPlain(), readers[1].sampleIsPlain()}
	for side, r := range readers {
		if isPlain[side] && !isPlain[1-side] {
			r.isASA = false
		}
	}
	return 0, nil
}

func (r *reader) takeSample() error {
	const mostBytes = 1 << 20
	for size := 0; len(r.sample) < sampledRecords && size < mostBytes; {
		var next record
		err := r.readRecord(&next)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		r.sample = append(r.sample, next)
		size += len(next.text)
	}
	return nil
}

func (r *reader) sampleIsPlain() bool {
	for _, rec := range r.sample {
		if len(rec.text) > 0 && strings.IndexByte(asaControls, rec.text[0]) < 0 || bytes.IndexByte(rec.text, '\f') >= 0 {
			return true
		}
	}
	return false
}

// obeyControl takes the first column off the current record, and moves the paper as it says.
func (r *reader) obeyControl() error {
	if len(r.rest) == 0 {
		return nil
	}
	switch control := r.rest[0]; {
	case control == ' ':
	case control == '0':
		r.feed(1, r.current.number)
	case control == '-':
		r.feed(2, r.current.number)
	case control == '+':
		r.advance = SameLine
	case control == '1':
		r.newPage()
	case strings.IndexByte(asaControls, control) >= 0:
		// Only the printer knows which line a channel stands for.
		r.advance = Advance("channel " + string(control))
	default:
		character, _ := utf8.DecodeRune(r.rest)
		return fmt.Errorf("%s: line %d starts with %q, which is no ASA carriage control (blank, 0, -, + or 1)", r.records.Name(), r.current.number, character)
	}
	r.rest = r.rest[1:]
	return nil
}
