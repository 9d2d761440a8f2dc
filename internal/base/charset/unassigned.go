package charset

import (
	"bytes"
	"fmt"
	"unicode/utf8"
)

// firstStandIn starts plane 15 of Unicode, which is for private use and which no code page maps to. A byte or
// pair of bytes that means nothing decodes to the character that lies its value further on. Decoding thus never
// fails or makes different bytes look alike, and whoever hands the text on asks Unassigned.
const firstStandIn = 0xF0000

// standInLead is the first byte of every stand-in in UTF-8.
const standInLead = 0xF3

func standIn(code uint16) rune { return firstStandIn + rune(code) }

// HasGaps reports whether the encoding has bytes that mean nothing, so that decoded text needs Unassigned.
func (c *Charset) HasGaps() bool { return c.hasGaps }

// IsReversible reports whether decoding any text and encoding it again is sure to give the same bytes.
func (c *Charset) IsReversible() bool { return !c.HasShifts() && c.Name != "cp838" }

// Unassigned returns an error if text that this encoding has decoded came from bytes that mean nothing in it.
func (c *Charset) Unassigned(decoded []byte) error {
	_, err := c.firstUnassigned(decoded)
	return err
}

func (c *Charset) firstUnassigned(decoded []byte) (at int, err error) {
	if !c.hasGaps {
		return 0, nil
	}
	at = bytes.IndexByte(decoded, standInLead)
	if at < 0 {
		return 0, nil
	}
	r, _ := utf8.DecodeRune(decoded[at:])
	code := r - firstStandIn
	switch {
	case code < 0 || code > 0xFFFF:
		return 0, nil
	case code <= 0xFF:
		return at, fmt.Errorf("the byte %02X is no character in %s", code, c.Name)
	case code>>8 == halfCharacter:
		return at, fmt.Errorf("the text holds half a double-byte character of %s", c.Name)
	}
	return at, fmt.Errorf("the bytes %02X %02X are no character in %s", code>>8, code&0xFF, c.Name)
}
