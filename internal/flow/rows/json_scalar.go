package rows

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"amt/internal/base/table"
)

const maxLiteralSize = 2000

// literal adds a number, true, false or null to the values.
func (j *jsonReader) literal() (table.Kind, error) {
	start := len(j.values)
	for c := j.peek(); isLiteralByte(c) && len(j.values)-start <= maxLiteralSize; c = j.peek() {
		length := 1
		for length < len(j.window) && isLiteralByte(int(j.window[length])) {
			length++
		}
		j.values = append(j.values, j.window[:length]...)
		j.window = j.window[length:]
	}
	switch word := j.values[start:]; {
	case len(word) == 0:
		return table.Null, j.unexpected("a value")
	case len(word) > maxLiteralSize:
		return table.Null, fmt.Errorf("a number may have %d digits", maxLiteralSize)
	case string(word) == "null":
		j.values = j.values[:start]
		return table.Null, nil
	case string(word) == "true" || string(word) == "false":
		return table.Bool, nil
	case !isPlainNumber(word) && !json.Valid(word):
		return table.Null, fmt.Errorf("%s is not a JSON value; text needs double quotes", word)
	}
	return table.Number, nil
}

// isPlainNumber spares most numbers the library's slower test.
func isPlainNumber(word []byte) bool {
	whole, decimals, hasPoint := bytes.Cut(bytes.TrimPrefix(word, []byte{'-'}), []byte{'.'})
	return table.IsDigits(whole) && (whole[0] != '0' || len(whole) == 1) && (!hasPoint || table.IsDigits(decimals))
}

func isLiteralByte(c int) bool {
	return c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z' || c == '-' || c == '+' || c == '.'
}

func (j *jsonReader) appendString(dst []byte) ([]byte, error) {
	j.window = j.window[1:]
	for len(dst) < maxRowSize {
		dst = j.appendUntil(dst, '"', '\\')
		switch c := j.peek(); {
		case c == '"':
			j.window = j.window[1:]
			return dst, nil
		case c == '\\':
			r, err := j.escape()
			if err != nil {
				return dst, err
			}
			dst = utf8.AppendRune(dst, r)
		case c < ' ':
			return dst, j.unexpected("the text's closing quote")
		}
	}
	return dst, errRowTooLong
}

func (j *jsonReader) escape() (rune, error) {
	j.take()
	if i := strings.IndexByte(`"\/bfnrt`, byte(j.peek())); i >= 0 {
		j.take()
		return rune("\"\\/\b\f\n\r\t"[i]), nil
	}
	r, err := j.codeUnit()
	if err != nil || !utf16.IsSurrogate(r) {
		return r, err
	}
	if j.take() == '\\' {
		if low, err := j.codeUnit(); err == nil && utf16.DecodeRune(r, low) != utf8.RuneError {
			return utf16.DecodeRune(r, low), nil
		}
	}
	return 0, fmt.Errorf(`\u%04x is half a character`, r)
}

func (j *jsonReader) codeUnit() (rune, error) {
	if j.peek() != 'u' {
		return 0, j.unexpected(`one of " \ / b f n r t u after the backslash`)
	}
	j.take()
	digits := [4]byte{byte(j.take()), byte(j.take()), byte(j.take()), byte(j.take())}
	unit, err := strconv.ParseUint(string(digits[:]), 16, 16)
	if err != nil {
		return 0, errors.New(`\u needs four hexadecimal digits`)
	}
	return rune(unit), nil
}
