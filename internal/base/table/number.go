package table

import (
	"bytes"
	"fmt"
	"sync/atomic"

	"amt/internal/base/decimal"
	"amt/internal/base/remedy"
)

// Notation is what is known beforehand of how text spells numbers.
type Notation struct {
	// Mark is the decimal mark, a point or a comma, or 0 if nobody has named it.
	Mark byte
	// SuspectsComma is set where decimal commas are common, as in CSV with semicolons. 1.234 is then not taken on trust.
	SuspectsComma bool
}

// NumberReader reads numbers the way people type them: -12.5, 12,5, 1.234,50 or 12.50-. All text that it reads must use
// the same decimal mark. Goroutines may share it.
type NumberReader struct {
	mark          atomic.Uint32
	suspectsComma bool
}

// NewNumberReader returns a reader that has seen no number yet.
func NewNumberReader(notation Notation) *NumberReader {
	r := &NumberReader{suspectsComma: notation.SuspectsComma}
	r.mark.Store(uint32(notation.Mark))
	return r
}

// Mark returns the decimal mark, or 0 if neither the notation nor a number has shown it.
func (r *NumberReader) Mark() byte { return byte(r.mark.Load()) }

// Learn takes note of the decimal mark of text that is a number and can be read in only one way.
func (r *NumberReader) Learn(text []byte) {
	if r.Mark() != 0 || len(bytes.Trim(text, "0123456789+-., ")) > 0 {
		return
	}
	text = bytes.TrimSpace(text)
	if bytes.ContainsAny(text, "0123456789") && readsWith(text, '.') != readsWith(text, ',') {
		_, _ = r.decimalMark(text) // No mark is known, so none can contradict it.
	}
}

// Read returns a cell as a number. What can be read two ways is an error, which names neither the place nor the column.
func (r *NumberReader) Read(cell Cell) (decimal.Decimal, error) {
	if value, ok := parsePlain(cell.Data); ok && (cell.Kind != Text || value.Scale() == 0 || r.Mark() == '.') {
		return value, nil
	}
	text := bytes.TrimSpace(cell.Data)
	if cell.Kind == Text {
		mark, err := r.decimalMark(text)
		if err != nil {
			return decimal.Decimal{}, err
		}
		var room [2 * decimal.MaxDigits]byte
		text = appendPlain(room[:0], text, mark)
	}
	value, err := decimal.Parse(text)
	if err != nil {
		return value, fmt.Errorf("%.40q is %w", cell.Data, err)
	}
	return value, nil
}

// parsePlain is the fast way for nearly all numbers: a few digits, perhaps with a minus and a point between them.
func parsePlain(text []byte) (value decimal.Decimal, ok bool) {
	negative := len(text) > 0 && text[0] == '-'
	if negative {
		text = text[1:]
	}
	var n int64
	scale := 0
	for i, c := range text {
		switch {
		case c-'0' <= 9:
			n = n*10 + int64(c-'0')
		case c == '.' && scale == 0 && i < len(text)-1:
			scale = len(text) - 1 - i
		default:
			return value, false
		}
	}
	if negative {
		n = -n
	}
	return decimal.New(n, scale), len(text) > 0 && len(text) <= decimal.SmallDigits
}

// decimalMark works out whether the point or the comma comes before the decimals of text.
func (r *NumberReader) decimalMark(text []byte) (byte, error) {
	asPoint := readsWith(text, '.')
	asComma := readsWith(text, ',')
	mark := byte('.')
	switch {
	case !asPoint && !asComma, !bytes.ContainsAny(text, ".,"), !bytes.ContainsAny(text, "0123456789"):
		return mark, nil
	case !asPoint:
		mark = ','
	case !asComma:
	case r.Mark() != 0:
		return r.Mark(), nil
	case r.suspectsComma || bytes.IndexByte(text, ',') >= 0:
		return 0, remedy.Errorf("%q may have decimals or thousands; say which mark the decimals follow with %s or %s", text, remedy.DecimalComma, remedy.DecimalPoint)
	}
	if _, err := decimal.Parse(appendPlain(nil, text, mark)); err != nil {
		return mark, nil //nolint:nilerr // Text that is no number says nothing about the mark, and Read refuses it.
	}
	r.mark.CompareAndSwap(0, uint32(mark))
	if known := r.Mark(); known != mark {
		return 0, fmt.Errorf("%q does not have the decimal mark %q of the other numbers", text, known)
	}
	return mark, nil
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
	if first > 3 || !IsDigits(whole[:first]) || whole[0] == '0' {
		return false
	}
	for whole = whole[first:]; len(whole) >= 4 && whole[0] == thousandsMark(mark) && IsDigits(whole[1:4]); {
		whole = whole[4:]
	}
	return len(whole) == 0
}

// IsDigits reports whether text is one or more digits.
func IsDigits(text []byte) bool {
	for _, c := range text {
		if c-'0' > 9 {
			return false
		}
	}
	return len(text) > 0
}

// appendPlain respells text for decimal.Parse. What is no number stays none.
func appendPlain(dst, text []byte, mark byte) []byte {
	if !readsWith(text, mark) {
		return dst
	}
	if last := len(text) - 1; last > 0 && (text[last] == '-' || text[last] == '+') {
		dst = append(dst, text[last])
		text = text[:last]
	}
	for _, c := range text {
		if c == mark {
			dst = append(dst, '.')
		} else if c != thousandsMark(mark) {
			dst = append(dst, c)
		}
	}
	return dst
}

// ParseBool reads true, t or 1, and false, f, 0 or nothing, in any case.
func ParseBool(text []byte) (bool, error) {
	word := bytes.TrimSpace(text)
	is := func(spelling string) bool { return bytes.EqualFold(word, []byte(spelling)) }
	switch {
	case is("true"), is("t"), is("1"):
		return true, nil
	case is("false"), is("f"), is("0"), is(""):
		return false, nil
	}
	return false, fmt.Errorf("%.40q is neither true nor false", text)
}
