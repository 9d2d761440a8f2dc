package recfile

import (
	"cmp"
	"sync"

	"amt/internal/base/charset"
)

// codecKey is all that decides what the cells of a record mean.
type codecKey struct {
	set   *charset.Charset
	signs Signs
	// bytewise is set if the cells are the bytes of UTF-8 text. Otherwise each is one character of set.
	bytewise bool
	// lenient is set if nobody named the encoding, so that bytewise text that is not UTF-8 is taken as Windows-1252.
	lenient      bool
	decimalComma bool
}

// codec is a codecKey with its tables. There is one of each, so pointers can be compared.
type codec struct {
	codecKey
	ebcdic      bool
	blank, zero byte
	// overpunch holds the digit of a cell that may carry a sign, with negativeDigit added; else notADigit.
	overpunch [256]uint8
	// usualOverpunch is overpunch without the signs that no compiler writes.
	usualOverpunch [256]uint8
	punched        [2][10]byte // the cells of the positive and the negative digits
	// table is set for the records of a Table, each of which has a codec of its own.
	table *tableCodec
}

const (
	negativeDigit = 0x10
	notADigit     = 0x80
)

var codecs struct {
	sync.Mutex
	built map[codecKey]*codec
}

func (key codecKey) codec() *codec {
	if key.set == nil {
		key.set = charset.Named("utf-8")
	}
	key.signs = cmp.Or(key.signs, mainframeSigns)
	key.bytewise = key.bytewise && key.set.Family == charset.UTF8
	key.lenient = key.lenient && key.bytewise
	codecs.Lock()
	defer codecs.Unlock()
	if codecs.built[key] == nil {
		if codecs.built == nil {
			codecs.built = map[codecKey]*codec{}
		}
		codecs.built[key] = buildCodec(key)
	}
	return codecs.built[key]
}

func buildCodec(key codecKey) *codec {
	c := &codec{codecKey: key, ebcdic: key.set.Family == charset.EBCDIC}
	c.blank = c.cell(' ')
	c.zero = c.cell('0')
	for b := range c.overpunch {
		c.overpunch[b] = notADigit
	}
	signs := []rune(key.signs)
	for digit := range byte(10) {
		c.overpunch[c.zero+digit] = digit
		if c.ebcdic {
			c.punched[0][digit] = 0xC0 + digit
			c.punched[1][digit] = 0xD0 + digit
		} else {
			c.punched[0][digit] = c.cell(signs[10+digit])
			c.punched[1][digit] = c.cell(signs[9-digit])
		}
		c.overpunch[c.punched[0][digit]] = digit
		c.overpunch[c.punched[1][digit]] = digit | negativeDigit
	}
	c.usualOverpunch = c.overpunch
	if c.ebcdic {
		for digit := range byte(10) {
			c.overpunch[0xA0+digit] = digit
			c.overpunch[0xE0+digit] = digit
			c.overpunch[0xB0+digit] = digit | negativeDigit
		}
	}
	return c
}

// cell returns the cell of a character that every encoding has.
func (c *codec) cell(r rune) byte {
	b, _ := c.set.Byte(r)
	return b
}

// agreesOnASCII reports whether ASCII cells mean the same under both codecs.
func (c *codec) agreesOnASCII(other *codec) bool {
	return c.table == other.table && !c.ebcdic && !other.ebcdic && c.signs == other.signs && c.decimalComma == other.decimalComma
}
