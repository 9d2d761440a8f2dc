package recfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"unicode/utf8"

	"amt/internal/base/decimal"
	"amt/internal/base/sortkey"
)

// Operator says how a key must compare with a value: <, <=, =, >= or >.
type Operator string

// Operators lists the operators, each before those that it starts with.
func Operators() []Operator { return []Operator{"<=", ">=", "<", ">", "="} }

// Bound is a condition on one key of an index.
type Bound struct {
	Operator Operator
	// Value is text in UTF-8. For a number it is digits with perhaps a sign and a point, for a boolean T or F.
	Value []byte
}

// limit is a Bound in the index's own terms.
type limit struct {
	value []byte
	// These say which parts meet it.
	lower, equal, higher bool
}

// search finds the entries whose parts each meet their limit. Where a part does not, it leaps to the next
// place where one can.
type search struct {
	index     *Index
	limits    []limit
	wantsLast bool
	target    []byte
}

func (s *search) prepare(ix *Index, bounds []Bound) (err error) {
	if len(bounds) > len(ix.keys) {
		return fmt.Errorf("%d values are too many for the index on %s", len(bounds), ix.definition.names())
	}
	s.index = ix
	s.wantsLast = false
	s.limits = slices.Grow(s.limits[:0], len(bounds))[:len(bounds)]
	for i, bound := range bounds {
		l, op := &s.limits[i], bound.Operator
		l.lower = op == "<" || op == "<="
		l.equal = op == "=" || op == "<=" || op == ">="
		l.higher = op == ">" || op == ">="
		if !l.lower && !l.equal && !l.higher {
			return fmt.Errorf("unknown operator %q; the operators are <, <=, =, >= and >", op)
		}
		if l.value, err = ix.appendValue(l.value[:0], ix.keys[i].Field, bound.Value); err != nil {
			return err
		}
		if ix.keys[i].Descending {
			sortkey.Reverse(l.value)
			l.lower, l.higher = l.higher, l.lower
		}
		s.wantsLast = l.lower || s.wantsLast && !l.higher
	}
	return nil
}

// appendValue appends the part that a record with that value in the field would have.
func (ix *Index) appendValue(dst []byte, f *Field, value []byte) ([]byte, error) {
	switch {
	case f.IsNumber():
		number, err := decimal.Parse(bytes.TrimSpace(value))
		if err != nil {
			return dst, fmt.Errorf("%q is not a number, as the key %s is", value, f.Name)
		}
		return sortkey.AppendNumber(dst, number), nil
	case f.Kind == Boolean:
		switch string(bytes.ToLower(bytes.TrimSpace(value))) {
		case "t", "true", "1":
			return sortkey.AppendInt(dst, 1, 0), nil
		case "f", "false", "0", "":
			return sortkey.AppendInt(dst, 0, 0), nil
		}
		return dst, fmt.Errorf("%q is neither true nor false, as the key %s is", value, f.Name)
	case f.Justified:
		value = bytes.Trim(value, " ")
		value = append(bytes.Repeat([]byte{' '}, max(f.Size-utf8.RuneCount(value), 0)), value...)
	}
	return sortkey.AppendText(dst, bytes.TrimRight(value, " \x00"), ix.order), nil
}

// miss returns the first limit that an entry does not meet, or nil; the key before that part; and whether the part
// is too high.
func (s *search) miss(entry []byte) (l *limit, before []byte, tooHigh bool) {
	_, lengths := cutLocation(entry[len(keyOf(entry)):])
	start := 1
	for i := range s.limits {
		length, n := binary.Uvarint(lengths)
		lengths = lengths[n:]
		l = &s.limits[i]
		order := bytes.Compare(entry[start:start+int(length)], l.value)
		switch {
		case order < 0 && !l.lower, order > 0 && !l.higher:
			return l, entry[:start], order > 0
		case order == 0 && !l.equal:
			return l, entry[:start], l.lower
		}
		start += int(length)
	}
	return nil, nil, false
}

// aim makes the target the first key that starts with those bytes or, if past, the first after all that do.
func (s *search) aim(before, value []byte, past bool) {
	t := append(append(s.target[:0], before...), value...)
	if past {
		for t[len(t)-1] == 0xFF {
			t = t[:len(t)-1]
		}
		t[len(t)-1]++
	}
	s.target = t
}

// aimAtEdge makes the target the start, or the end, of where matches can lie.
func (s *search) aimAtEdge(end bool) {
	s.target = append(s.target[:0], readable)
	for _, l := range s.limits {
		if end && l.higher || !end && l.lower {
			break
		}
		s.aim(s.target, l.value, !l.equal && !end)
		if !l.equal {
			return
		}
	}
	s.aim(s.target, nil, end)
}

// first returns the first match that is not below from, or nil.
func (s *search) first(from []byte) ([]byte, error) {
	s.target = append(s.target[:0], from...)
	if len(from) == 0 {
		s.aimAtEdge(false)
	}
	for {
		entry, err := s.index.set.Ceiling(s.target)
		if entry == nil || err != nil {
			return nil, err
		}
		l, before, tooHigh := s.miss(entry)
		switch {
		case l == nil:
			return entry, nil
		case tooHigh && len(before) == 1:
			return nil, nil
		case tooHigh:
			s.aim(before, nil, true)
		default:
			s.aim(before, l.value, !l.equal)
		}
	}
}

// last returns the last match, or nil.
func (s *search) last() ([]byte, error) {
	s.aimAtEdge(true)
	for {
		entry, err := s.index.set.Below(s.target)
		if entry == nil || err != nil || entry[0] != readable {
			return nil, err
		}
		l, before, tooHigh := s.miss(entry)
		switch {
		case l == nil:
			return entry, nil
		case tooHigh:
			s.aim(before, l.value, l.equal)
		default:
			s.aim(before, nil, false)
		}
	}
}
