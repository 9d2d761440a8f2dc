// Package moment reads dates and times by a picture, such as CCYYMMDD or MM/DD/CCYY HH:MI:SS.
//
// Two systems seldom spell a date alike. A [Picture] turns either spelling into a [Moment], whose seconds can be
// compared exactly, however many decimals they have. A time without a zone is taken as UTC, so nothing depends on
// where or when the program runs.
package moment

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// unit is what one part of a picture stands for.
type unit uint8

const (
	literal unit = iota
	century
	centuryFlag // One digit, as on IBM i: 0 is 19 and 1 is 20.
	year
	month
	monthName
	day
	dayOfYear
	hour
	minute
	second
	fraction
	halfOfDay
	zone
	unitCount
)

// part is a run of letters in a picture, or a character that stands for itself.
type part struct {
	unit unit
	// least and most are how many characters its value has.
	least, most int
	character   byte
}

// Picture is one way to spell a date, a time or both. The zero Picture reads ISO 8601 and Db2's timestamps.
type Picture struct {
	text  string
	parts []part
	has   [unitCount]bool
	// digits is the length of a picture that has nothing but digits, and otherwise 0.
	digits int
}

// ISO is the name of the zero Picture.
const ISO = "ISO"

// NewPicture checks a picture, whose letters may be of either case.
func NewPicture(text string) (Picture, error) {
	text = strings.ToUpper(strings.TrimSpace(text))
	if text == ISO {
		return Picture{}, nil
	}
	p := Picture{text: text}
	for rest := strings.ReplaceAll(text, "YYYY", "CCYY"); rest != ""; {
		next, length, err := p.nextPart(rest)
		if err != nil {
			return p, err
		}
		if next.unit != literal && p.has[next.unit] {
			return p, fmt.Errorf("the picture %s has %s twice; the minutes are MI", text, rest[:length])
		}
		p.has[next.unit] = true
		p.parts = append(p.parts, next)
		rest = rest[length:]
	}
	p.digits = digitsOf(p.parts)
	return p, p.checkComplete()
}

// nextPart returns the part that the rest of a picture starts with, and how many characters spell it.
func (p *Picture) nextPart(rest string) (_ part, length int, _ error) {
	first := rest[0]
	if first < 'A' || first > 'Z' || first == 'T' {
		return part{unit: literal, character: first}, 1, nil
	}
	run := len(rest) - len(strings.TrimLeft(rest, rest[:1]))
	if p.has[second] && strings.Contains("FNS", rest[:1]) {
		return part{unit: fraction, most: run}, run, nil
	}
	for _, known := range [...]struct {
		letters     string
		unit        unit
		least, most int
	}{
		{"CC", century, 2, 2}, {"C", centuryFlag, 1, 1}, {"YY", year, 2, 2},
		{"MMM", monthName, 3, 3}, {"MON", monthName, 3, 3}, {"MI", minute, 2, 2}, {"MM", month, 2, 2}, {"M", month, 1, 2},
		{"DDD", dayOfYear, 3, 3}, {"DD", day, 2, 2}, {"D", day, 1, 2},
		{"HH24", hour, 2, 2}, {"HH", hour, 2, 2}, {"H", hour, 1, 2}, {"SS", second, 2, 2},
		{"AM", halfOfDay, 2, 2}, {"PM", halfOfDay, 2, 2}, {"Z", zone, 1, 6},
	} {
		if !strings.HasPrefix(rest, known.letters) {
			continue
		}
		if known.letters == "MM" && p.has[hour] && !p.has[minute] {
			known.unit = minute
		}
		return part{unit: known.unit, least: known.least, most: known.most}, len(known.letters), nil
	}
	return part{}, 0, fmt.Errorf("the picture %s has %s, which is none of CCYY, YY, MM, MMM, DD, DDD, HH, MI, SS, F, AM and Z", p.text, rest[:run])
}

func digitsOf(parts []part) (digits int) {
	for _, part := range parts {
		isNumber := !slices.Contains([]unit{literal, monthName, halfOfDay, zone}, part.unit)
		if !isNumber || part.least != part.most && part.unit != fraction {
			return 0
		}
		digits += part.most
	}
	return digits
}

func (p *Picture) checkComplete() error {
	hasMonth := p.has[month] || p.has[monthName]
	switch {
	case !p.has[year] && !hasMonth && !p.has[hour]:
		return errors.New("a picture needs a year, a month or an hour, as CCYYMMDD and HH:MI:SS have")
	case p.has[dayOfYear] && (hasMonth || p.has[day]), p.has[month] && p.has[monthName], p.has[century] && p.has[centuryFlag]:
		return fmt.Errorf("the picture %s spells a part of the date in two ways", p.text)
	}
	return nil
}

func (p *Picture) String() string {
	if p.parts == nil {
		return "ISO 8601"
	}
	return p.text
}

// LacksCentury reports whether the picture has a year of only two digits.
func (p *Picture) LacksCentury() bool { return p.has[year] && !p.has[century] && !p.has[centuryFlag] }

// ResemblesISO reports whether some text might fit both this picture and ISO 8601, and mean different days.
func (p *Picture) ResemblesISO() bool {
	return strings.HasPrefix(p.text, "CCYY-D") || strings.HasPrefix(p.text, "YYYY-D")
}
