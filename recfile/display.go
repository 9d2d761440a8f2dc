package recfile

import (
	"errors"
	"fmt"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/remedy"
)

// typedNumber gathers a number that is written out: blanks around it, a sign at either end, perhaps a point.
type typedNumber struct {
	digits           []byte
	point            int // how many digits come before it; -1 for none
	signed, negative bool
	closed           bool // no digit may follow
}

func (t *typedNumber) addDigit(digit byte) bool {
	t.digits = append(t.digits, '0'+digit)
	return !t.closed
}

func (t *typedNumber) addSign(negative bool) bool {
	first := !t.signed
	t.signed = true
	t.negative = negative
	return first
}

func (t *typedNumber) addPoint() bool {
	first := t.point < 0
	t.point = len(t.digits)
	return first && !t.closed
}

func (t *typedNumber) endDigits() { t.closed = t.closed || len(t.digits) > 0 }

// displayValue decodes the zoned and edited numbers that Int does not.
func (r *Record) displayValue(f *Field, shift int) (decimal.Decimal, error) {
	var buffer [decimal.MaxDigits + 2]byte
	t := typedNumber{digits: buffer[:0], point: -1}
	start := f.Offset + shift
	read, showsPoint := r.readZoned, f.point
	if f.Kind == Edited {
		read = r.readEdited
		showsPoint = f.picture.Point() != 0
	}
	if !read(&t, f, start) || len(t.digits) == 0 && f.Kind == Zoned && (t.signed || t.point >= 0) {
		text := string(r.AppendColumns(nil, start, f.Size))
		return decimal.Decimal{}, r.advisedFault(f, shift, fmt.Sprintf("%q is not a number", text), r.displayCure(f, start, text))
	}
	value := decimal.FromDigits(t.digits, t.negative)
	if t.point < 0 && !showsPoint {
		return value.Shift(-f.Scale), nil
	}
	if t.point >= 0 {
		value = value.Shift(t.point - len(t.digits))
	}
	return value.Trunc(max(f.Scale, value.Scale())), nil
}

func (r *Record) readZoned(t *typedNumber, f *Field, start int) (ok bool) {
	c := r.codec
	for i, cell := range r.cells[start : start+f.Size] {
		character, punched := r.runeAt(start+i), c.overpunch[cell]
		switch {
		case cell^c.zero <= 9:
			ok = t.addDigit(cell ^ c.zero)
		case punched != notADigit && (f.Signed || c.ebcdic) && !f.signSeparate:
			isFirst := len(t.digits) == 0
			ok = t.addDigit(punched&0xF) && t.addSign(punched&negativeDigit != 0) && (isFirst || !f.signLeading)
			t.closed = !f.signLeading
		case character == 0:
			// NULs may pad a number, but alone they are no zero. Those before it make it doubtful.
			ok = len(t.digits) > 0 || i < f.Size-1 && r.cells[start+f.Size-1] != c.blank
			t.endDigits()
		case character == ' ':
			ok = true
			t.endDigits()
		case character == '+' || character == '-':
			ok = t.addSign(character == '-')
			t.endDigits()
		case character == c.point():
			ok = t.addPoint()
		default:
			ok = false
		}
		if !ok {
			return false
		}
	}
	return true
}

func (r *Record) readEdited(t *typedNumber, f *Field, start int) bool {
	point := f.picture.Point()
	if point == 0 && !f.picture.Shows(r.codec.point()) {
		point = r.codec.point()
	}
	for i := 0; i < f.Size; i++ {
		ok := true
		switch character := r.runeAt(start + i); {
		case f.picture.Inserts(i, character):
		case character >= '0' && character <= '9':
			ok = t.addDigit(byte(character - '0'))
		case character == point && point != 0:
			ok = t.addPoint()
		case character == '+' || character == '-':
			ok = t.addSign(character == '-')
			t.endDigits()
		case i+1 < f.Size && (character == 'C' && r.runeAt(start+i+1) == 'R' || character == 'D' && r.runeAt(start+i+1) == 'B'):
			ok = t.addSign(true)
			t.closed = true
			i++
		case character == ' ':
			t.endDigits()
		default:
			ok = strings.ContainsRune("*$€£¥%'.,", character) && f.picture.Shows(character)
		}
		if !ok {
			return false
		}
	}
	return true
}

func (r *Record) displayCure(f *Field, start int, text string) error {
	digits := strings.Trim(text, " +-")
	last := strings.TrimLeft(digits, "0123456789")
	switch {
	case strings.Contains(digits, ",") && strings.Trim(digits, "0123456789,") == "" && !r.codec.decimalComma:
		return remedy.Errorf("if the comma is its decimal point, add %s", remedy.DecimalComma)
	case r.codec.ebcdic || f.Kind != Zoned || len(last) != 1:
	case !f.Signed && r.codec.overpunch[last[0]] != notADigit:
		return errors.New("its last digit seems to carry a sign: declare the field signed")
	default:
		for _, table := range signTables {
			if f.Signed && table.signs != r.codec.signs && strings.Contains(string(table.signs), last) {
				return remedy.Errorf("its last digit may carry a sign of another table: try %s", remedy.Sign.To(table.name))
			}
		}
	}
	return r.numberCure(f, r.cells[start:start+f.Size])
}
