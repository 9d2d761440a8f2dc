package frame

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"

	"amt/internal/base/charset"
)

// Unit returns the bytes of a code unit: two in UTF-16, and otherwise one.
func (k *Cutter) Unit() int {
	if k.Charset.IsUTF16() {
		return 2
	}
	return 1
}

// UnitAt returns the code unit that starts at a byte.
func (k *Cutter) UnitAt(data []byte, at int) int {
	switch k.Charset.Family {
	case charset.UTF16LE:
		return int(binary.LittleEndian.Uint16(data[at:]))
	case charset.UTF16BE:
		return int(binary.BigEndian.Uint16(data[at:]))
	default:
		return int(data[at])
	}
}

// Find returns where a control character next occurs, or the length of data.
func (k *Cutter) Find(data []byte, from int, control byte) int {
	if !k.Charset.IsUTF16() {
		if i := bytes.IndexByte(data[from:], control); i >= 0 {
			return from + i
		}
		return len(data)
	}
	for at := from; at+1 < len(data); at += 2 {
		if k.UnitAt(data, at) == int(control) {
			return at
		}
	}
	return len(data)
}

// BytesOfCharacters returns the length of the first n characters. It exceeds that of data if data has fewer.
func (k *Cutter) BytesOfCharacters(data []byte, n int) int {
	const surrogateMask, highSurrogate = 0xFC00, 0xD800
	at := 0
	for ; n > 0 && at < len(data); n-- {
		switch {
		case !k.Charset.IsUTF16() && !utf8.FullRune(data[at:]):
			return len(data) + n
		case !k.Charset.IsUTF16():
			_, length := utf8.DecodeRune(data[at:])
			at += length
		case at+1 < len(data) && k.UnitAt(data, at)&surrogateMask == highSurrogate:
			at += 4
		default:
			at += 2
		}
	}
	return at + n
}

// ClosingMarks returns how many bytes at the end of a file are line ends or Ctrl-Z, as an editor adds them.
func (k *Cutter) ClosingMarks(data []byte) int {
	end, unit := len(data), k.Unit()
	for end >= unit && k.isClosingMark(k.UnitAt(data, end-unit)) {
		end -= unit
	}
	return len(data) - end
}

func (k *Cutter) isClosingMark(unit int) bool {
	return unit == ControlZ || unit == '\r' || unit == '\n' || unit == int(k.LineFeed)
}

// LineEnd returns the bytes that are written after each record.
func (k *Cutter) LineEnd() []byte {
	var end []byte
	if k.Framing == CR || k.Framing == CRLF {
		end = append(end, '\r')
	}
	if k.Framing.IsLines() && k.Framing != CR {
		end = append(end, k.LineFeed)
	}
	if k.Charset.IsUTF16() {
		end, _ = k.Charset.AppendEncoded(nil, end) // UTF-16 has every character
	}
	return end
}
