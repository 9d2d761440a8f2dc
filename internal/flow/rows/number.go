package rows

import (
	"bytes"
	"fmt"

	"amt/internal/base/decimal"
	"amt/internal/base/remedy"
)

// LikelyDecimalComma reports whether the options, the numbers so far or semicolons between the
// cells speak for decimal commas.
func (r *Reader) LikelyDecimalComma() bool {
	if mark := r.knownMark(); mark != 0 {
		return mark == ','
	}
	return r.text != nil && r.text.separator == ';'
}

func (r *Reader) knownMark() byte {
	switch {
	case r.options.DecimalComma:
		return ','
	case r.options.DecimalPoint:
		return '.'
	}
	return r.mark
}

// Decimal reads a cell as a number the way people type them: -12.5, 12,5, 1.234,50 or 12.50-.
// All text of one input must use the same decimal mark. What can be read two ways is an error,
// which names neither the place nor the column.
func (r *Reader) Decimal(cell Cell) (decimal.Decimal, error) {
	text := bytes.TrimSpace(cell.Value)
	if cell.Kind == Text {
		mark, err := r.decimalMark(text)
		if err != nil {
			return decimal.Decimal{}, err
		}
		text = r.plainNumber(text, mark)
	}
	value, err := decimal.Parse(text)
	if err != nil {
		return value, fmt.Errorf("%.40q is %w", cell.Value, err)
	}
	return value, nil
}

// decimalMark works out whether the point or the comma comes before the decimals of text.
func (r *Reader) decimalMark(text []byte) (byte, error) {
	known := r.knownMark()
	asPoint := readsWith(text, '.')
	asComma := readsWith(text, ',')
	switch {
	case !asPoint && !asComma, !bytes.ContainsAny(text, ".,"):
		return '.', nil
	case asPoint != asComma:
		mark := byte('.')
		if asComma {
			mark = ','
		}
		if known != 0 && known != mark {
			return 0, fmt.Errorf("%q does not have the decimal mark %q of the other numbers", text, known)
		}
		r.mark = mark
		return mark, nil
	case known != 0:
		return known, nil
	case bytes.IndexByte(text, ',') < 0 && !r.LikelyDecimalComma():
		r.mark = '.'
		return '.', nil
	}
	return 0, remedy.Errorf("%q may have decimals or thousands; say which mark the decimals follow with %s or %s", text, remedy.DecimalComma, remedy.DecimalPoint)
}

func thousandsMark(mark byte) byte { return '.' + ',' - mark }

// readsWith reports whether text has at most one such decimal mark, and the other only between thousands.
func readsWith(text []byte, mark byte) bool {
	whole, decimals, _ := bytes.Cut(bytes.Trim(text, "+-"), []byte{mark})
	if bytes.ContainsAny(decimals, ".,") {
		return false
	}
	first := bytes.IndexByte(whole, thousandsMark(mark))
	if first < 0 {
		return true
	}
	if first > 3 || !isDigits(whole[:first]) || whole[0] == '0' {
		return false
	}
	for whole = whole[first:]; len(whole) >= 4 && whole[0] == thousandsMark(mark) && isDigits(whole[1:4]); {
		whole = whole[4:]
	}
	return len(whole) == 0
}

// plainNumber respells text for decimal.Parse. What is no number stays none.
func (r *Reader) plainNumber(text []byte, mark byte) []byte {
	if !readsWith(text, mark) {
		return nil
	}
	r.digits = r.digits[:0]
	if last := len(text) - 1; last > 0 && (text[last] == '-' || text[last] == '+') {
		r.digits = append(r.digits, text[last])
		text = text[:last]
	}
	for _, c := range text {
		if c == mark {
			r.digits = append(r.digits, '.')
		} else if c != thousandsMark(mark) {
			r.digits = append(r.digits, c)
		}
	}
	return r.digits
}
