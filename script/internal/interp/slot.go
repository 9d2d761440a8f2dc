package interp

import (
	"math"

	"amt/internal/base/decimal"
)

// spilled stands, where a 64-bit coefficient is expected, for a number that is kept elsewhere.
const spilled = math.MinInt64

// slot holds one variable, element or field. Its type, which only the compiler knows, says which part counts.
type slot struct {
	n    int64  // a coefficient, a boolean, or the flags of a text
	text []byte // UTF-8, owned by the slot; an alpha or string has no trailing blanks
	ref  any    // a pointer, or the Decimal of a spilled number
}

// The flags of a text.
const (
	textLent  = 1 << iota // an append is still reading the bytes, so they must not be overwritten
	textASCII             // known to be one byte a character
	textRuled             // ref holds its ruler
)

func (s *slot) setText(text []byte) {
	if s.n&textLent != 0 {
		s.text = nil
	}
	s.n = 0
	s.text = append(s.text[:0], text...)
}

func (s *slot) setString(text string) {
	s.n = 0
	s.text = append(s.text[:0:0], text...)
}

func (s *slot) setBool(b bool) {
	s.n = 0
	if b {
		s.n = 1
	}
}

// setNumber stores d, which has the decimals of the slot's type.
func (s *slot) setNumber(d decimal.Decimal) {
	if coef, ok := d.Coefficient(); ok && coef != spilled {
		s.n = coef
		return
	}
	s.n = spilled
	s.ref = d
}

func (s *slot) number(scale int) decimal.Decimal {
	if s.n == spilled {
		return s.ref.(decimal.Decimal)
	}
	return decimal.New(s.n, scale)
}

// copyFrom copies a plain value or a reference.
func (s *slot) copyFrom(from *slot) {
	s.n = from.n
	s.text = append(s.text[:0:0], from.text...)
	s.ref = from.ref
	if len(s.text) > 0 {
		s.n = 0
		s.ref = nil // the flags are those of the other's bytes
	}
}

// location is where a slot is: at a fixed address, or at one that find works out.
type location struct {
	fixed *slot
	find  func() *slot
}

func at(s *slot) location { return location{fixed: s, find: func() *slot { return s }} }

// place is what can be assigned to.
type place struct {
	location                        // of the slot that holds the value, or that holds its record
	field    *fieldRef              // set within a structure
	set      func(value *expr) stmt // set for a property
	raw      bool                   // set takes the value as it is written
	variable *variable              // set for a whole variable
	watch    *statusWatch           // set where a status goes
	part     string                 // what it is if not a whole variable, such as "an array item"
	readOnly string                 // why it cannot be changed, such as "a constant"
}

// isSlot reports whether the value has a slot to itself.
func (p *place) isSlot() bool { return p != nil && p.find != nil && p.field == nil }
