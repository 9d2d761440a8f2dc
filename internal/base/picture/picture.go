// Package picture edits numbers and text by pictures such as $$,$$9.99CR, for COBOL's edited fields
// and LION's FORMAT clause alike.
package picture

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// MaxWidth is the most positions that a picture may describe.
const MaxWidth = 1 << 16

// ErrOverflow reports a number with more whole digits than its picture shows.
var ErrOverflow = errors.New("the number has more digits than its picture")

// Picture is a parsed picture.
type Picture struct {
	// Digits counts the digit positions, Scale those after the point.
	Digits, Scale int
	// Signed is set when the picture shows a sign, Text when it holds X or A.
	Signed, Text bool
	// BlankWhenZero leaves all positions blank for zero.
	BlankWhenZero bool

	symbols  []rune // with repeats written out
	floating rune   // the symbol that floats up to the first digit, if any
	point    rune
}

// Expand writes out the repeat counts of a picture, in upper case: 9(3)v99 is 999V99.
func Expand(text string, limit int) ([]rune, error) {
	var symbols []rune
	for rest := strings.ToUpper(text); rest != ""; {
		symbol, size := utf8.DecodeRuneInString(rest)
		rest = rest[size:]
		count := 1
		if strings.HasPrefix(rest, "(") {
			inside, after, closed := strings.Cut(rest[1:], ")")
			n, err := strconv.ParseUint(inside, 10, 31)
			if !closed || err != nil || n == 0 {
				return nil, fmt.Errorf("picture %s has a bad repeat count", text)
			}
			count = int(n)
			rest = after
		}
		if len(symbols)+count > limit {
			return nil, fmt.Errorf("picture %s has more than %d positions", text, limit)
		}
		symbols = append(symbols, slices.Repeat([]rune{symbol}, count)...)
	}
	return symbols, nil
}

// Parse reads a picture. With decimalComma the comma is the point and the full stop separates thousands.
func Parse(text string, decimalComma bool) (*Picture, error) {
	p := &Picture{point: '.'}
	if decimalComma {
		p.point = ','
	}
	body, blank := strings.CutPrefix(text, "!")
	symbols, err := Expand(body, MaxWidth)
	if err != nil {
		return nil, err
	}
	p.symbols = symbols
	p.BlankWhenZero = blank
	p.Text = slices.Contains(symbols, 'X') || slices.Contains(symbols, 'A')
	for _, symbol := range "+-$€£¥" {
		if !p.Text && strings.Count(string(symbols), string(symbol)) > 1 && p.leadsDigits(symbol) {
			p.floating = symbol
		}
	}
	if err := p.count(); err != nil {
		return nil, fmt.Errorf("picture %s %w", text, err)
	}
	return p, nil
}

// Source returns the arguments from which Parse makes this picture again.
func (p *Picture) Source() (text string, decimalComma bool) {
	text = string(p.symbols)
	if p.BlankWhenZero {
		text = "!" + text
	}
	return text, p.point == ','
}

// leadsDigits tells a floating symbol from one that separates digits, as in 99-99-99.
func (p *Picture) leadsDigits(symbol rune) bool {
	firstDigit := slices.IndexFunc(p.symbols, func(s rune) bool { return s == '9' || s == 'Z' || s == '*' })
	return firstDigit < 0 || slices.Index(p.symbols, symbol) < firstDigit
}

func (p *Picture) count() error {
	afterPoint := false
	floated := false
	for i, symbol := range p.symbols {
		switch {
		case symbol == p.floating && !floated:
			floated = true
			p.Signed = p.Signed || symbol == '+' || symbol == '-'
		case symbol == '9' || symbol == 'Z' || symbol == '*' || symbol == p.floating:
			p.Digits++
			if afterPoint {
				p.Scale++
			}
		case !p.Text && (symbol == p.point || symbol == 'V'):
			if afterPoint {
				return errors.New("has two decimal points")
			}
			afterPoint = true
		case p.isSign(i):
			p.Signed = true
		case !strings.ContainsRune("XAB 0/:,.-+$€£¥%'", symbol):
			return fmt.Errorf("has the unknown symbol %c", symbol)
		}
	}
	if p.Digits == 0 && !p.Text {
		return errors.New("has no digit position")
	}
	return nil
}

// isSign reports whether position i shows the sign: + or - outside the digits, or a closing CR or DB.
func (p *Picture) isSign(i int) bool {
	if p.Text {
		return false
	}
	if n := len(p.symbols); n >= 2 && i >= n-2 {
		if end := [2]rune(p.symbols[n-2:]); end == [2]rune{'C', 'R'} || end == [2]rune{'D', 'B'} {
			return true
		}
	}
	isDigit := func(s rune) bool { return s == '9' || s == 'Z' || s == '*' || s == p.floating }
	return (p.symbols[i] == '+' || p.symbols[i] == '-') &&
		(!slices.ContainsFunc(p.symbols[:i], isDigit) || !slices.ContainsFunc(p.symbols[i+1:], isDigit))
}

// Width returns how many positions the edited value takes.
func (p *Picture) Width() int {
	if slices.Contains(p.symbols, 'V') {
		return len(p.symbols) - 1
	}
	return len(p.symbols)
}

// Point returns the character that the picture shows as its decimal point, or 0 if it shows none.
func (p *Picture) Point() rune {
	if slices.Contains(p.symbols, p.point) {
		return p.point
	}
	return 0
}

// Shows reports whether the picture holds the symbol.
func (p *Picture) Shows(symbol rune) bool { return slices.Contains(p.symbols, symbol) }

// Inserts reports whether the character is one that the picture puts at that position, counted from 0,
// whatever the value: the / or 0 of 99/99 or 9900.
func (p *Picture) Inserts(position int, character rune) bool {
	if v := slices.Index(p.symbols, 'V'); v >= 0 && position >= v {
		position++
	}
	symbol := p.symbols[position]
	return inserted(symbol) == character && strings.ContainsRune("B0/:-", symbol) && symbol != p.floating && !p.isSign(position)
}
