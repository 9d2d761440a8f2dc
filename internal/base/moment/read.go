package moment

import (
	"bytes"
	"strings"
	"time"

	"amt/internal/base/decimal"
)

// Moment is a point in time, as the values of a picture's parts.
type Moment struct {
	values [unitCount]int
	// decimals is the fraction of the second.
	decimals decimal.Decimal
}

// mostDecimals is the finest fraction of a second that ISO 8601 may have here. Db2 has twelve digits.
const mostDecimals = 18

// newMoment returns the values that parts have when a picture leaves them out. The year is a leap year.
func newMoment() Moment {
	var m Moment
	m.values[century] = 20
	m.values[month] = 1
	m.values[day] = 1
	return m
}

// Seconds counts from the start of 1970 in UTC.
func (m Moment) Seconds() decimal.Decimal {
	v := &m.values
	clock := 3600*v[hour] + 60*(v[minute]-v[zone]) + v[second]
	return decimal.FromInt(m.midnight().Unix() + int64(clock)).Add(m.decimals)
}

// WithoutCentury returns the same day of the year with the same two last digits between 1950 and 2049.
func (m Moment) WithoutCentury() Moment {
	m.values[century] = 20 - m.values[year]/50
	return m
}

func (m Moment) midnight() time.Time {
	v := &m.values
	return time.Date(100*v[century]+v[year], time.Month(v[month]), v[day], 0, 0, 0, 0, time.UTC)
}

// Read reports whether the text spells a moment that exists. Text for a picture of digits alone may lack its leading
// zeros, as numbers do.
func (p *Picture) Read(text []byte) (Moment, bool) {
	if p.parts == nil {
		return readISO(text)
	}
	s := scanner{Moment: newMoment(), rest: text, zeros: max(p.digits-len(text), 0)}
	for i, part := range p.parts {
		if part.unit == literal && p.isBeforeFraction(i) && (len(s.rest) == 0 || s.rest[0] != part.character) {
			continue // Many systems drop a fraction that is zero, and its point with it.
		}
		if !s.take(part) {
			return s.Moment, false
		}
	}
	exists := s.settle(&p.has)
	return s.Moment, exists && len(s.rest) == 0
}

func (p *Picture) isBeforeFraction(i int) bool {
	return i+1 < len(p.parts) && p.parts[i+1].unit == fraction
}

// readISO reads 2024-01-31, perhaps with a time and a zone, or a time alone. Db2 writes 2024-01-31-12.30.00.000000.
func readISO(text []byte) (Moment, bool) {
	s := scanner{Moment: newMoment(), rest: text}
	isRead := true
	hasTime := true
	if len(text) > 4 && text[4] == '-' {
		isRead = s.pair(century) && s.pair(year) && s.skip("-") && s.pair(month) && s.skip("-") && s.pair(day)
		hasTime = s.skip("Tt -")
	}
	if isRead && hasTime {
		isRead = s.isoTime()
	}
	exists := s.settle(&[unitCount]bool{})
	return s.Moment, isRead && exists && len(s.rest) == 0
}

// scanner fills a Moment from the front of some text.
type scanner struct {
	Moment
	rest []byte
	// zeros is how many leading zeros the text is still taken to have.
	zeros int
}

func (s *scanner) isoTime() bool {
	if !s.pair(hour) || !s.skip(":.") || !s.pair(minute) {
		return false
	}
	if s.skip(":.") && !s.pair(second) {
		return false
	}
	if s.skip(".,") {
		s.takeFraction(mostDecimals)
	}
	s.skip(" ")
	return len(s.rest) == 0 || s.takeZone()
}

func (s *scanner) take(p part) bool {
	switch p.unit { //nolint:exhaustive // All other units are numbers.
	case literal:
		fits := len(s.rest) > 0 && s.rest[0] == p.character
		if fits {
			s.rest = s.rest[1:]
		}
		return fits
	case monthName:
		s.values[month] = s.word("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
		return s.values[month] > 0
	case halfOfDay:
		s.values[halfOfDay] = s.word("AM", "PM")
		return s.values[halfOfDay] > 0
	case zone:
		return s.takeZone()
	case fraction:
		s.takeFraction(p.most)
		return true
	}
	value, digits := s.number(p.most)
	s.values[p.unit] = value
	return digits >= p.least
}

// skip passes over the next character if it is one of those given.
func (s *scanner) skip(characters string) bool {
	if len(s.rest) == 0 || strings.IndexByte(characters, s.rest[0]) < 0 {
		return false
	}
	s.rest = s.rest[1:]
	return true
}

// word takes one of the words in any case, and returns its place from 1, or 0.
func (s *scanner) word(words ...string) int {
	for i, word := range words {
		if len(s.rest) >= len(word) && bytes.EqualFold(s.rest[:len(word)], []byte(word)) {
			s.rest = s.rest[len(word):]
			return i + 1
		}
	}
	return 0
}

func (s *scanner) number(most int) (value, digits int) {
	digits = min(s.zeros, most)
	s.zeros -= digits
	for digits < most && len(s.rest) > 0 && s.rest[0] >= '0' && s.rest[0] <= '9' {
		value = 10*value + int(s.rest[0]-'0')
		s.rest = s.rest[1:]
		digits++
	}
	return value, digits
}

// pair takes a value of exactly two digits.
func (s *scanner) pair(of unit) bool { return s.take(part{unit: of, least: 2, most: 2}) }

func (s *scanner) takeFraction(most int) {
	value, digits := s.number(min(most, mostDecimals))
	s.decimals = decimal.New(int64(value), digits)
}

// takeZone takes Z, UTC, +01, +0100 or +01:00, and keeps it in minutes.
func (s *scanner) takeZone() bool {
	if s.word("Z", "UTC") > 0 {
		return true
	}
	sign := s.word("+", "-")
	hours, hourDigits := s.number(2)
	hasColon := s.skip(":")
	minutes, minuteDigits := s.number(2)
	s.values[zone] = 60*hours + minutes
	if sign == 2 {
		s.values[zone] = -s.values[zone]
	}
	return sign > 0 && hourDigits == 2 && hours < 24 && minutes < 60 && (minuteDigits == 2 || minuteDigits == 0 && !hasColon)
}

// settle turns the rarer parts into a plain date and time, and reports whether that exists.
func (m *Moment) settle(has *[unitCount]bool) bool {
	v := &m.values
	if has[centuryFlag] {
		v[century] = 19 + v[centuryFlag]
	}
	if has[halfOfDay] {
		if v[hour] < 1 || v[hour] > 12 {
			return false
		}
		v[hour] = v[hour]%12 + 12*(v[halfOfDay]-1)
	}
	if has[dayOfYear] {
		date := m.midnight().AddDate(0, 0, v[dayOfYear]-1)
		if date.Year() != 100*v[century]+v[year] {
			return false
		}
		v[month] = int(date.Month())
		v[day] = date.Day()
	}
	_, inMonth, onDay := m.midnight().Date()
	isEndOfDay := v[hour] == 24 && v[minute] == 0 && v[second] == 0 && m.decimals.IsZero()
	return int(inMonth) == v[month] && onDay == v[day] && (v[hour] < 24 || isEndOfDay) && v[minute] < 60 && v[second] < 60
}
