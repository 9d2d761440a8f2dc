package picture

import (
	"unicode/utf8"

	"amt/internal/base/decimal"
)

// AppendNumber appends the edited number as UTF-8, cutting extra decimals. A picture with no sign shows none.
func (p *Picture) AppendNumber(dst []byte, value decimal.Decimal) ([]byte, error) {
	value = value.Trunc(p.Scale)
	if !value.Fits(p.Digits) {
		return dst, ErrOverflow
	}
	var digitBuffer [decimal.MaxDigits]byte
	var editBuffer [2 * decimal.MaxDigits]rune
	edited := p.edit(editBuffer[:0], value.AppendDigits(digitBuffer[:0], p.Digits), value.Sign() < 0)
	if fill, all := p.zeroFill(); all && value.IsZero() {
		for i, shown := range edited {
			if fill == ' ' || shown != p.point {
				edited[i] = fill
			}
		}
	}
	for _, r := range edited {
		dst = utf8.AppendRune(dst, r)
	}
	return dst, nil
}

// zeroFill returns what stands for a suppressed zero, and whether it takes every position of the value zero.
func (p *Picture) zeroFill() (fill rune, all bool) {
	fill = ' '
	all = true
	for _, symbol := range p.symbols {
		if symbol == '*' && !p.BlankWhenZero {
			fill = '*'
		}
		all = all && symbol != '9'
	}
	return fill, all || p.BlankWhenZero
}

func (p *Picture) edit(out []rune, digits []byte, negative bool) []rune {
	var fill rune // what a suppressed position shows; 0 before the first one
	significant := false
	floated := false
	begin := func() {
		if floated && !significant {
			out[len(out)-1] = showSign(p.floating, negative)
		}
		significant = true
	}
	for i, symbol := range p.symbols {
		switch {
		case symbol == p.floating && !floated:
			floated = true
			fill = ' '
			out = append(out, fill)
		case symbol == '9' || symbol == 'Z' || symbol == '*' || symbol == p.floating:
			shown := rune(digits[0])
			digits = digits[1:]
			fill = ' '
			if symbol == '*' {
				fill = '*'
			}
			if significant || symbol == '9' || shown != '0' {
				begin()
			} else {
				shown = fill
			}
			out = append(out, shown)
		case symbol == 'V':
			begin()
		case symbol == p.point:
			begin()
			out = append(out, symbol)
		case p.isSign(i):
			out = append(out, showSign(symbol, negative))
		case fill != 0 && !significant:
			out = append(out, fill)
		default:
			out = append(out, inserted(symbol))
		}
	}
	return out
}

func showSign(symbol rune, negative bool) rune {
	switch symbol {
	case '+':
		if negative {
			return '-'
		}
	case '-', 'C', 'R', 'D', 'B':
		if !negative {
			return ' '
		}
	}
	return symbol
}

func inserted(symbol rune) rune {
	if symbol == 'B' {
		return ' '
	}
	return symbol
}

// AppendText appends UTF-8 text with the picture's fixed characters put in: XX/XX makes 0103 into 01/03.
func (p *Picture) AppendText(dst, text []byte) []byte {
	for _, symbol := range p.symbols {
		shown := inserted(symbol)
		if symbol == 'X' || symbol == 'A' || symbol == '9' {
			shown = ' '
			if r, size := utf8.DecodeRune(text); size > 0 {
				shown = r
				text = text[size:]
			}
		}
		dst = utf8.AppendRune(dst, shown)
	}
	return dst
}
