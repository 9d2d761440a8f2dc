// Package sortkey encodes values so that bytes.Compare orders them. A key is its parts, one after another.
//
// An encoding depends only on the value, never on the width or type of the field that held it, and none is the
// start of another. Index files store these bytes, so they must not change.
package sortkey

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/decimal"
)

// AppendNull appends a part that orders before every number.
func AppendNull(dst []byte) []byte { return append(dst, 0) }

// AppendAbsent appends a part that stands for a number or text that the record does not have. No text starts with it.
func AppendAbsent(dst []byte) []byte { return append(AppendNull(dst), 0xFF, 0xFF, 0xFF) }

// AppendHighest appends a part that orders after every number and text.
func AppendHighest(dst []byte) []byte { return append(dst, 0xFF, 0xFF) }

// Prefix returns the first eight bytes of a key, padded with zeros, as a number that orders like them.
func Prefix(key []byte) uint64 {
	if cap(key) >= 8 {
		word := binary.BigEndian.Uint64(key[:8])
		if len(key) < 8 {
			word &^= ^uint64(0) >> (8 * len(key))
		}
		return word
	}
	var padded [8]byte
	copy(padded[:], key)
	return binary.BigEndian.Uint64(padded[:])
}

// Less reports whether a key orders before another. Most differ within their prefixes.
func Less(a, b []byte) bool {
	m, n := Prefix(a), Prefix(b)
	if m != n {
		return m < n
	}
	return bytes.Compare(a, b) < 0
}

// Reverse turns the order of the parts in key around.
func Reverse(key []byte) {
	for i := range key {
		key[i] = ^key[i]
	}
}

// A number is a byte that counts the bytes of its whole part, those bytes, its decimals two to a byte without
// trailing zeros, and a 0. A negative number is its absolute value reversed.
const (
	positive  = 0x80
	longWhole = 0x7E // the count follows in four bytes
)

// AppendWhole is AppendInt for a whole number that is not negative, as most keys are.
func AppendWhole(dst []byte, n uint64) []byte {
	length := (bits.Len64(n) + 7) / 8
	return append(binary.BigEndian.AppendUint64(append(dst, positive+byte(length)), n<<((64-8*length)&63))[:len(dst)+1+length], 0)
}

// AppendInt appends n × 10^-scale.
func AppendInt(dst []byte, n int64, scale int) []byte {
	if scale < 0 || scale >= decimal.SmallDigits {
		return appendLarge(dst, decimal.FromInt(n).Shift(-scale))
	}
	start := len(dst)
	whole := uint64(n)
	fraction := uint64(0)
	if n < 0 {
		whole = -whole
	}
	if scale > 0 {
		unit := uint64(decimal.Pow10(scale))
		whole, fraction = whole/unit, whole%unit
	}
	dst = AppendWhole(dst, whole)
	dst = dst[:len(dst)-1] // The decimals go before its end.
	if scale%2 == 1 {
		scale++
		fraction *= 10
	}
	for ; fraction != 0; scale -= 2 {
		unit := uint64(decimal.Pow10(scale - 2))
		dst = append(dst, byte(fraction/unit)+1)
		fraction %= unit
	}
	dst = append(dst, 0)
	if n < 0 {
		Reverse(dst[start:])
	}
	return dst
}

// AppendNumber appends a number.
func AppendNumber(dst []byte, value decimal.Decimal) []byte {
	if n, ok := value.Coefficient(); ok {
		return AppendInt(dst, n, value.Scale())
	}
	return appendLarge(dst, value)
}

func appendLarge(dst []byte, value decimal.Decimal) []byte {
	start := len(dst)
	whole := value.Abs().Trunc(0).BigCoefficient().Bytes()
	dst = append(dst, positive+byte(min(len(whole), longWhole)))
	if len(whole) >= longWhole {
		dst = binary.BigEndian.AppendUint32(dst, uint32(len(whole)))
	}
	dst = append(dst, whole...)
	_, fraction, _ := bytes.Cut(value.Append(nil), []byte{'.'})
	for fraction = append(bytes.TrimRight(fraction, "0"), '0'); len(fraction) > 1; fraction = fraction[2:] {
		dst = append(dst, (fraction[0]-'0')*10+fraction[1]-'0'+1)
	}
	dst = append(dst, 0)
	if value.Sign() < 0 {
		Reverse(dst[start:])
	}
	return dst
}

// Text is the weights of its characters without trailing blanks, and endOfText. It orders as if padded with blanks
// for ever, so a character below the blank is written as lowCharacter, the count of blanks before it, and itself.
// The weight 0xFF is followed by a 0, or by a character that the order does not know.
const (
	lowCharacter = 0
	endOfText    = 1
	lastWeight   = 0xFF
)

// AppendText appends UTF-8 text, ordered by its bytes in a one-byte encoding, or by code point if order is nil.
func AppendText(dst, text []byte, order *charset.Charset) []byte {
	if order == nil || order.IsUnicode() {
		return AppendWeights(dst, text, ' ')
	}
	blank, _ := order.Byte(' ')
	if order.HasShifts() {
		// The mainframe orders such text by the bytes that it stores, shift codes included.
		var buffer [128]byte
		encoded, rest := order.AppendFitting(buffer[:0], text, 4*len(text))
		if len(rest) == 0 {
			return AppendWeights(dst, encoded, blank)
		}
	}
	w := weigher{dst: dst, blank: blank}
	for len(text) > 0 {
		character, length := utf8.DecodeRune(text)
		text = text[length:]
		weight, known := order.Byte(character)
		if known {
			w.add(weight)
			continue
		}
		w.add(lastWeight)
		w.dst = append(w.dst[:len(w.dst)-1], byte(character>>16)+1, byte(character>>8), byte(character))
	}
	return append(w.dst, endOfText)
}

// AppendWeights appends text whose bytes are their own order. The blank is 0x20 or 0x40.
func AppendWeights(dst, weights []byte, blank byte) []byte {
	for len(weights) > 0 && weights[len(weights)-1] == blank {
		weights = weights[:len(weights)-1]
	}
	if areOrdinary(weights, blank) {
		return append(append(dst, weights...), endOfText)
	}
	w := weigher{dst: dst, blank: blank}
	for _, weight := range weights {
		w.add(weight)
	}
	return append(w.dst, endOfText)
}

// areOrdinary reports whether no weight is below the blank or the last.
func areOrdinary(weights []byte, blank byte) bool {
	const ones = 0x0101010101010101
	var odd uint64
	for ; len(weights) >= 8; weights = weights[8:] {
		word := binary.LittleEndian.Uint64(weights)
		odd |= (word-uint64(blank)*ones)&^word | (^word-ones)&word
	}
	for _, weight := range weights {
		if weight < blank || weight == lastWeight {
			return false
		}
	}
	return odd&(0x80*ones) == 0
}

// weigher holds blanks back until it sees what follows them.
type weigher struct {
	dst    []byte
	blank  byte
	blanks int
}

func (w *weigher) add(weight byte) {
	switch {
	case weight == w.blank:
		w.blanks++
		return
	case weight < w.blank:
		w.dst = append(w.dst, lowCharacter, byte(min(w.blanks, 0xFF)))
		if w.blanks >= 0xFF {
			w.dst = binary.BigEndian.AppendUint32(w.dst, uint32(w.blanks))
		}
	default:
		for range w.blanks {
			w.dst = append(w.dst, w.blank)
		}
	}
	w.dst = append(w.dst, weight)
	w.blanks = 0
	if weight == lastWeight {
		w.dst = append(w.dst, 0)
	}
}
