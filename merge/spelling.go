package merge

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"unicode"
	"unicode/utf8"

	"amt/internal/base/decimal"
	"amt/internal/base/moment"
	"amt/internal/base/remedy"
	"amt/internal/base/sortkey"
	"amt/recfile"
)

// dateSettings give each side's pictures.
var dateSettings = [2]remedy.Setting{"date", "date2"}

// spelling is how the two sides of a pair write the same value in different ways. It brings both to one normal form,
// in which they are compared and sorted. A date's normal form is its number of seconds.
type spelling struct {
	ignoresCase bool

	// listed is the left side's codes with the right side's, and codes finds the one by the other.
	listed [][2]string
	codes  map[string][]byte

	isMoment bool
	pictures [2]*moment.Picture
	// takesISO marks a side whose picture was not given for it.
	takesISO     [2]bool
	lacksCentury bool

	// isNumeric says that one of the fields is a number.
	isNumeric, hasNumericCodes bool
	scratch                    []byte
}

// spelled returns the pair's spelling, which it makes if there is none.
func (p *pair) spelled() *spelling {
	if p.spelling == nil {
		p.spelling = new(spelling)
	}
	return p.spelling
}

// isTranslated reports whether the same bytes may mean different things on the two sides.
func (p pair) isTranslated() bool {
	return p.spelling != nil && (p.spelling.isMoment || p.spelling.listed != nil)
}

// complete is called once all rules have been applied.
func (s *spelling) complete(p *pair) {
	s.isNumeric = p.hasNumber()
	s.hasNumericCodes = p.keys[0].Field.IsNumber()
	if s.listed != nil {
		s.codes = map[string][]byte{}
	}
	for _, codes := range s.listed {
		s.codes[string(s.codeOf([]byte(codes[0])))] = []byte(codes[1])
	}
	given := s.pictures
	for side := range 2 {
		s.pictures[side] = cmp.Or(given[side], given[1-side], new(moment.Picture))
		s.takesISO[side] = given[side] == nil && !s.pictures[side].ResemblesISO()
		s.lacksCentury = s.lacksCentury || s.pictures[side].LacksCentury()
	}
}

// codeOf returns the form in which a left value is looked up. It lasts until the next call.
func (s *spelling) codeOf(text []byte) []byte {
	s.scratch = s.appendText(s.scratch[:0], text)
	if !s.hasNumericCodes {
		return s.scratch
	}
	if number, err := decimal.Parse(text); err == nil {
		s.scratch = number.Reduce(0).Append(s.scratch[:0])
	}
	return s.scratch
}

func (s *spelling) appendText(dst, text []byte) []byte {
	if !s.ignoresCase {
		return append(dst, text...)
	}
	for len(text) > 0 {
		character, size := utf8.DecodeRune(text)
		if character == utf8.RuneError {
			dst = append(dst, text[:size]...)
		} else {
			dst = utf8.AppendRune(dst, unicode.ToLower(unicode.ToUpper(character)))
		}
		text = text[size:]
	}
	return dst
}

// appendNormal appends the normal form of a value, and returns its kind. It is not ok for a date that is none.
func (s *spelling) appendNormal(dst []byte, side int, value recfile.Value) (_ []byte, _ recfile.ValueKind, ok bool) {
	if side == 0 && s.codes != nil {
		if code, isListed := s.codes[string(s.codeOf(value.Text))]; isListed {
			value = recfile.Value{Kind: recfile.TextValue, Text: code}
			side = 1
		}
	}
	switch {
	case s.isMoment:
		return s.appendMoment(dst, side, bytes.TrimSpace(value.Text))
	case len(value.Text) == 0:
		return dst, recfile.NoValue, true
	}
	return s.appendText(dst, value.Text), value.Kind, true
}

// appendMoment knows the two values that old systems put where a date has none: all zeros, and all nines for never.
func (s *spelling) appendMoment(dst []byte, side int, text []byte) (_ []byte, _ recfile.ValueKind, ok bool) {
	when, ok := s.pictures[side].Read(text)
	if !ok && s.takesISO[side] {
		when, ok = new(moment.Picture).Read(text)
	}
	const separators = " -/.:T\x00"
	switch {
	case len(bytes.Trim(text, "\x00")) == 0, !ok && len(bytes.Trim(text, "0"+separators)) == 0:
		return dst, recfile.NoValue, true
	case !ok:
		return append(dst, "never"...), recfile.TextValue, len(bytes.Trim(text, "9"+separators)) == 0 && bytes.Count(text, []byte("9")) >= 4
	case s.lacksCentury:
		when = when.WithoutCentury()
	}
	return when.Seconds().Append(dst), recfile.NumberValue, true
}

// normals returns the normal forms of two values. A date that is none is marked as bad, if the policy allows that.
func (d *differ) normals(p *pair, records [2]*recfile.Record, values [2]recfile.Value, isBad *[2]bool) (normal [2]recfile.Value, err error) {
	for side, rec := range records {
		if isBad[side] {
			continue
		}
		normal[side], err = d.normal(p, side, rec, values[side])
		if err != nil && !d.faults.NullsValue(err) {
			return normal, err
		}
		isBad[side] = err != nil
	}
	return normal, nil
}

// normal returns the normal form of one side's value, which lasts as long as the differ's texts.
func (d *differ) normal(p *pair, side int, rec *recfile.Record, value recfile.Value) (recfile.Value, error) {
	start := len(d.texts)
	texts, kind, ok := p.spelling.appendNormal(d.texts, side, value)
	if !ok {
		return recfile.Value{}, notADate(p, side, rec, value.Text)
	}
	d.texts = texts
	return recfile.Value{Kind: kind, Text: slices.Clip(texts[start:])}, nil
}

func notADate(p *pair, side int, rec *recfile.Record, text []byte) error {
	key := p.keys[side]
	fault := rec.Fault(key.Name(), fmt.Errorf("%.60q is not a date or time in the form %s", text, p.spelling.pictures[side]))
	return remedy.Errorf("%w; %s gives this file's form", fault, dateSettings[side])
}

// appendSpelled appends a value's normal form as a part of a key. The part is complete even if the value is bad.
func (d *differ) appendSpelled(dst []byte, p *pair, side int, rec *recfile.Record) ([]byte, error) {
	key := p.keys[side]
	d.texts = d.texts[:0]
	value, err := d.decode(rec, key)
	if err == nil {
		value, err = d.normal(p, side, rec, value)
	}
	if err != nil {
		return sortkey.AppendNull(dst), err
	}
	if value.Kind == recfile.NoValue {
		return sortkey.AppendAbsent(dst), nil
	}
	if !p.spelling.isNumeric && !p.spelling.isMoment && !p.tolerant {
		return sortkey.AppendText(dst, value.Text, nil), nil
	}
	if number, err := decimal.Parse(bytes.TrimSpace(value.Text)); err == nil {
		return sortkey.AppendNumber(dst, number), nil
	}
	return sortkey.AppendText(sortkey.AppendHighest(dst), value.Text, nil), nil
}
