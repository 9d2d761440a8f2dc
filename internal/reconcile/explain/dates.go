package explain

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/moment"
)

// spelling is a picture with its text.
type spelling struct {
	text    string
	picture moment.Picture
}

// read returns the seconds since 1970. An amount or an account number is rarely a date of our time by chance.
func (s *spelling) read(text []byte) (decimal.Decimal, bool) {
	const from1850, until2150 = -3_786_825_600, 5_680_281_600
	m, ok := s.picture.Read(text)
	if !ok {
		return decimal.Decimal{}, false
	}
	seconds := m.Seconds()
	return seconds, seconds.Cmp(decimal.FromInt(from1850)) >= 0 && seconds.Cmp(decimal.FromInt(until2150)) < 0
}

// spellingsFitting returns the usual pictures by which a text is a date, perhaps with a time.
func spellingsFitting(text []byte) (fitting []*spelling) {
	const shortestDate, longestDate = 6, 32
	if len(text) < shortestDate || len(text) > longestDate {
		return nil
	}
	separator := ""
	if at := strings.IndexAny(string(text[:5]), "-/."); at >= 0 {
		separator = string(text[at])
	}
	for _, order := range []string{"CCYY MM DD", "DD MM CCYY", "MM DD CCYY", "CCYY DD MM", "DD MMM CCYY", "CCYY DDD", "DD MM YY", "MM DD YY", "YY MM DD", "YY DD MM"} {
		for _, clock := range []string{"", " HH:MI:SS", "THH:MI:SS", " HH:MI", "HHMISS"} {
			s := &spelling{text: strings.ReplaceAll(order, " ", separator) + clock}
			var err error
			s.picture, err = moment.NewPicture(s.text)
			if err != nil || len(text) > len(s.text) || len(text) < len(s.text)-2 {
				continue
			}
			if _, ok := s.read(text); ok {
				fitting = append(fitting, s)
			}
		}
	}
	return fitting
}

func dateGuesses(sample []*change) (guesses []*guess) {
	tried := map[[2]string]bool{}
	for _, c := range seeds(sample) {
		rights := spellingsFitting(c.bytes(1))
		for _, left := range spellingsFitting(c.bytes(0)) {
			for _, right := range rights {
				g := sameDateGuess(left, right)
				if pictures := [2]string{left.text, right.text}; !tried[pictures] && g.holds(c) {
					tried[pictures] = true
					guesses = append(guesses, g)
				}
			}
		}
		if offset, ok := timeBetween(c); ok && !offset.IsZero() {
			guesses = append(guesses, timeOffsetGuess(offset))
		}
	}
	return guesses
}

func sameDateGuess(left, right *spelling) *guess {
	claim := fmt.Sprintf("the date is the same, as %s in A and %s in B", left.text, right.text)
	if strings.NewReplacer("MM", "DD", "DD", "MM").Replace(left.text) == right.text {
		claim = "day and month are swapped"
	}
	return &guess{
		claim: claim,
		rule:  fieldRule([2]string{"date", left.text}, [2]string{"date2", right.text}),
		holds: func(c *change) bool {
			a, isLeftDate := left.read(c.bytes(0))
			b, isRightDate := right.read(c.bytes(1))
			return isLeftDate && isRightDate && a.Cmp(b) == 0
		},
	}
}

// timeBetween returns how many seconds later B is. Without pictures, both must be spelled as ISO 8601 or Db2 do.
func timeBetween(c *change) (decimal.Decimal, bool) {
	if !c.isDate() && !bytes.ContainsAny(c.bytes(0), "-:") {
		return decimal.Decimal{}, false
	}
	var iso moment.Picture
	var moments [2]moment.Moment
	lacksCentury := false
	for side := range moments {
		picture := cmp.Or(c.Pictures[side], c.Pictures[1-side], &iso)
		lacksCentury = lacksCentury || picture.LacksCentury()
		when, ok := picture.Read(bytes.TrimSpace(c.bytes(side)))
		if !ok && c.Pictures[side] == nil {
			when, ok = iso.Read(c.bytes(side))
		}
		if !ok {
			return decimal.Decimal{}, false
		}
		moments[side] = when
	}
	if lacksCentury {
		moments = [2]moment.Moment{moments[0].WithoutCentury(), moments[1].WithoutCentury()}
	}
	return moments[1].Seconds().Sub(moments[0].Seconds()), true
}

func timeOffsetGuess(offset decimal.Decimal) *guess {
	amount := offset.Abs().Reduce(0).String() + "s"
	if seconds, isWhole := offset.Abs().Reduce(0).Coefficient(); isWhole && offset.Reduce(0).Scale() == 0 {
		amount = spellSeconds(seconds)
	}
	word := "later"
	if offset.Sign() < 0 {
		word = "earlier"
	}
	return &guess{
		claim: fmt.Sprintf("B is %s %s than A (a constant offset)", amount, word),
		rule:  timeRule(amount),
		holds: func(c *change) bool {
			between, ok := timeBetween(c)
			return ok && between.Cmp(offset) == 0
		},
	}
}

func spellSeconds(seconds int64) string {
	const hour, day = 3600, 24 * 3600
	switch {
	case seconds%day == 0:
		return fmt.Sprintf("%dd", seconds/day)
	case seconds%hour == 0:
		return fmt.Sprintf("%dh", seconds/hour)
	}
	return fmt.Sprintf("%ds", seconds)
}
