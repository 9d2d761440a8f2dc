package recfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"amt/internal/base/decimal"
	"amt/internal/base/remedy"
	"amt/recfile/internal/number"
)

// Int is the fast way to a number: it returns the value × 10^f.Scale, if the field is stored regularly and
// that fits in 64 bits. When ok is false, ask Value.
func (r *Record) Int(f *Field, shift int) (n int64, ok bool) {
	start := f.Offset + shift
	if start+f.Size > r.stored {
		return 0, false
	}
	cells := r.cells[start : start+f.Size]
	switch f.Kind {
	case Zoned:
		if !f.isPlainZoned() {
			return 0, false
		}
		return r.codec.plainZoned(cells, f.Signed)
	case Packed:
		if len(cells) > 9 || f.noSignNibble {
			return 0, false
		}
		n, ok = number.SmallPacked(cells)
		return n, ok && f.suits(n)
	case Binary:
		n, ok = number.SmallBinary(cells, f.Signed, f.littleEndian)
		return n, ok && (f.FullRange || f.suits(n)) && !r.isBlankBinary(cells)
	default:
		return 0, false
	}
}

// largest holds the largest number of so many digits.
var largest = [...]int64{
	0, 9, 99, 999, 1e4 - 1, 1e5 - 1, 1e6 - 1, 1e7 - 1, 1e8 - 1, 1e9 - 1, 1e10 - 1, 1e11 - 1, 1e12 - 1, 1e13 - 1, 1e14 - 1,
	1e15 - 1, 1e16 - 1, 1e17 - 1, 1e18 - 1, math.MaxInt64,
}

// suits reports whether the picture has the digits and the sign for a coefficient.
func (f *Field) suits(n int64) bool {
	limit := largest[min(uint(f.Digits), uint(len(largest)-1))]
	if f.Signed {
		return -limit <= n && n <= limit
	}
	return uint64(n) <= uint64(limit)
}

func (f *Field) isPlainZoned() bool {
	return f.Kind == Zoned && f.Size <= decimal.SmallDigits && !f.signLeading && !f.signSeparate && !f.point
}

// plainZoned decodes digits of which only the last may carry a sign, eight at a time.
func (c *codec) plainZoned(cells []byte, signed bool) (n int64, ok bool) {
	const ones = 0x0101010101010101
	zeros, head := uint64(c.zero)*ones, uint(len(cells)-1)%8+1
	var word, bad uint64
	if cap(cells) >= 8 {
		word = binary.LittleEndian.Uint64(cells[:8])
	} else {
		for i, cell := range cells {
			word |= uint64(cell) << (8 * i & 63)
		}
	}
	word = (word ^ zeros) << (8 * (8 - head) & 63) // drops the cells past the head, and puts zeros before it
	for rest := cells[head:]; len(rest) >= 8; rest = rest[8:] {
		bad |= word | (word + 0x76*ones)
		n = (n + eightDigits(word)) * 1e8
		word = binary.LittleEndian.Uint64(rest) ^ zeros
	}
	var last uint8
	if signed {
		last = c.usualOverpunch[cells[len(cells)-1]]
		word = word&(1<<56-1) | uint64(last&^negativeDigit)<<56
	}
	n += eightDigits(word)
	if last&negativeDigit != 0 {
		n = -n
	}
	return n, (bad|word|(word+0x76*ones))&(0x80*ones) == 0
}

// eightDigits returns the number whose digits are the bytes of word, the first in its lowest.
func eightDigits(word uint64) int64 {
	word = (word * (10<<8 + 1) >> 8) & 0x00FF00FF00FF00FF
	word = (word * (100<<16 + 1) >> 16) & 0x0000FFFF0000FFFF
	return int64(word * (10000<<32 + 1) >> 32)
}

// Value returns a number field, with at least the field's decimals. One that the record does not reach is zero.
// For one that does not suit its picture, the file's reader gets a warning: see Doubt.
func (r *Record) Value(f *Field, shift int) (decimal.Decimal, error) {
	if n, ok := r.Int(f, shift); ok && f.Scale >= 0 {
		return decimal.New(n, f.Scale), nil
	}
	value, err := r.decode(f, shift)
	if err == nil {
		r.warnIfDoubtful(f, shift, value)
	}
	return value, err
}

// decode is Value without its warning, for those who only try whether some bytes make a number.
func (r *Record) decode(f *Field, shift int) (decimal.Decimal, error) {
	if f.column != nil {
		return r.cellNumber(f)
	}
	if n, ok := r.Int(f, shift); ok && f.Scale >= 0 {
		return decimal.New(n, f.Scale), nil
	}
	start := f.Offset + shift
	if start >= r.stored {
		return decimal.New(0, max(f.Scale, 0)), nil
	}
	if start+f.Size > r.stored {
		return decimal.Decimal{}, r.fault(f, shift, "the record ends inside this field", cureLayout)
	}
	cells := r.cells[start : start+f.Size]
	var value decimal.Decimal
	var err error
	switch {
	case f.Kind == Packed:
		value, err = number.Packed(cells, !f.noSignNibble)
	case f.Kind == Binary:
		value = number.Binary(cells, f.Signed, f.littleEndian)
	case f.exponentForm != "":
		return r.externalFloat(f, shift)
	case f.Kind == Float && f.ieee:
		value, err = number.IEEE(cells, f.littleEndian)
	case f.Kind == Float:
		value, err = number.Hex(cells)
	default:
		return r.displayValue(f, shift)
	}
	if err != nil {
		return value, r.advisedFault(f, shift, err.Error(), r.numberCure(f, cells))
	}
	return value.Shift(-f.Scale), nil
}

func (r *Record) numberCure(f *Field, cells []byte) error {
	switch {
	case f.overlaid():
		return errOtherBranch()
	case allAre(cells, 0) || allAre(cells, r.codec.blank) || allAre(cells, 0xFF):
		return remedy.Errorf("the field was never given a value: %s reads it as empty", remedy.OnError.To(Null))
	case f.isRaw():
		return errors.New(cureLayout + " and that the file was transferred as binary")
	}
	return errors.New(cureLayout)
}

func errOtherBranch() error {
	return remedy.Errorf("this record may use another REDEFINES branch: choose it with %s or %s", remedy.Variant, remedy.Where)
}

func allAre(cells []byte, b byte) bool {
	for _, cell := range cells {
		if cell != b {
			return false
		}
	}
	return true
}

// SetInt stores n × 10^-f.Scale. See SetValue.
func (r *Record) SetInt(f *Field, shift int, n int64) error {
	return r.setCoefficient(f, shift, decimal.FromInt(n))
}

// SetValue stores a number. One that is too large, negative in an unsigned field, or has decimals that would be
// lost changes nothing and is an error. A binary float takes the nearest value that it has.
func (r *Record) SetValue(f *Field, shift int, value decimal.Decimal) error {
	coefficient := value.Shift(f.Scale)
	if coefficient.Scale() > 0 && f.Kind != Float {
		if coefficient = coefficient.Reduce(0); coefficient.Scale() > 0 {
			return fmt.Errorf("%s %w %s: it has too many decimals", value, errOverflow, f.Type())
		}
	}
	return r.setCoefficient(f, shift, coefficient)
}

func (r *Record) setCoefficient(f *Field, shift int, n decimal.Decimal) error {
	start := f.Offset + shift
	cells := r.cells[start : start+f.Size]
	fits := (f.Signed || n.Sign() >= 0) && (f.Kind == Float || f.FullRange || n.Fits(f.Digits))
	switch {
	case !fits && f.Kind == Binary:
		if err := f.putPastPicture(cells, n); err != nil {
			return err
		}
		fits = true
	case !fits:
	case f.exponentForm != "":
		text, exact := f.exponentForm.format(n)
		fits = exact && r.SetColumns(start, f.Size, text)
	case f.Kind == Zoned:
		r.codec.putZoned(cells, f, n)
	case f.Kind == Packed:
		number.PutPacked(cells, n, f.Signed, !f.noSignNibble)
	case f.Kind == Binary:
		fits = number.PutBinary(cells, n, f.Signed, f.littleEndian)
	case f.Kind == Float && f.ieee:
		fits = number.PutIEEE(cells, n, f.littleEndian)
	case f.Kind == Float:
		fits = number.PutHex(cells, n)
	default:
		var buffer [2 * decimal.MaxDigits]byte
		if edited, err := f.picture.AppendNumber(buffer[:0], n.Shift(-f.Scale)); err == nil && r.SetColumns(start, f.Size, edited) {
			return nil
		}
		fits = false
	}
	if !fits {
		return fmt.Errorf("%s %w %s", n.Shift(-f.Scale), errOverflow, f.Type())
	}
	r.narrow(start, f.Size)
	return nil
}

func (c *codec) putZoned(cells []byte, f *Field, n decimal.Decimal) {
	if f.blankWhenZero && n.IsZero() {
		fill(cells, c.blank)
		return
	}
	negative := 0
	if n.Sign() < 0 {
		negative = 1
	}
	if f.signSeparate {
		sign := c.cell(rune("+-"[negative]))
		if f.signLeading {
			cells[0] = sign
			cells = cells[1:]
		} else {
			cells[len(cells)-1], cells = sign, cells[:len(cells)-1]
		}
	}
	c.putDigits(cells[:f.Digits], n)
	if f.Signed && !f.signSeparate {
		at := f.Digits - 1
		if f.signLeading {
			at = 0
		}
		cells[at] = c.punched[negative][cells[at]-c.zero]
	}
	whole := f.Digits - f.Scale
	if f.point {
		copy(cells[whole+1:], cells[whole:])
		cells[whole] = c.cell(c.point())
	}
}

func (c *codec) putDigits(cells []byte, n decimal.Decimal) {
	small, ok := n.Abs().Coefficient()
	if !ok {
		for i, digit := range n.AppendDigits(nil, len(cells)) {
			cells[i] = digit - '0' + c.zero
		}
		return
	}
	for i, rest := len(cells)-1, uint64(small); i >= 0; i, rest = i-1, rest/10 {
		cells[i] = c.zero + byte(rest%10)
	}
}

func (c *codec) point() rune {
	if c.decimalComma {
		return ','
	}
	return '.'
}
