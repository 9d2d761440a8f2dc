// Package charset names text encodings, and turns text as people save it into UTF-8.
package charset

import (
	"fmt"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"amt/internal/base/suggest"
)

// Family says how an encoding stores its characters.
type Family uint8

// The families. In the first two every character is one byte, except between the shift codes of a code page
// that has them.
const (
	ASCIIBased Family = iota
	EBCDIC
	UTF8
	UTF16LE
	UTF16BE
)

// Charset is a text encoding. Each has one instance, so pointers can be compared. Its byte tables
// give every byte a character (see Unassigned); those of the Unicode families are Latin-1's.
type Charset struct {
	Name   string
	Family Family
	runes  [256]rune
	latin  [256]int16 // the byte of each of the first 256 code points, or -1
	others map[rune]byte
	// hasGaps is set if some bytes, or pairs of bytes, mean nothing.
	hasGaps bool
	// doubles returns the double-byte characters, which are loaded on first use. It is nil in a page without any.
	doubles func() *doubleTable
}

var asciiPages = []struct {
	name  string
	table *charmap.Charmap
}{
	{"latin1", charmap.ISO8859_1}, {"latin2", charmap.ISO8859_2}, {"latin9", charmap.ISO8859_15},
	{"cp437", charmap.CodePage437}, {"cp850", charmap.CodePage850}, {"cp858", charmap.CodePage858},
	{"cp1250", charmap.Windows1250}, {"cp1251", charmap.Windows1251}, {"cp1252", charmap.Windows1252},
}

var built struct {
	sync.Mutex
	sets map[string]*Charset
}

// Names lists the encodings that Lookup knows, under their usual names.
func Names() []string {
	names := []string{"utf-8", "utf-16", "utf-16le", "utf-16be"}
	for _, page := range asciiPages {
		names = append(names, page.name)
	}
	for _, page := range ebcdicPages {
		names = append(names, page.name)
	}
	return names
}

// Lookup returns the encoding of that name, however it is spelt: cp037, IBM-037 and 37 are one.
func Lookup(name string) (*Charset, error) {
	usual := usualName(name)
	built.Lock()
	defer built.Unlock()
	if set := built.sets[usual]; set != nil {
		return set, nil
	}
	set := build(usual)
	if set == nil {
		return nil, fmt.Errorf("unknown encoding %q%s", name, suggest.Choices(name, Names()))
	}
	if built.sets == nil {
		built.sets = map[string]*Charset{}
	}
	built.sets[usual] = set
	return set, nil
}

// Named is Lookup for a name that is written in the program.
func Named(name string) *Charset {
	set, err := Lookup(name)
	if err != nil {
		panic(err)
	}
	return set
}

func usualName(name string) string {
	name = strings.Map(func(r rune) rune {
		if r == '-' || r == '_' || r == ' ' {
			return -1
		}
		return r
	}, strings.ToLower(name))
	switch name {
	case "utf8", "ascii", "usascii":
		return "utf-8"
	case "utf16", "utf16le":
		return "utf-16le"
	case "utf16be":
		return "utf-16be"
	case "iso88591":
		return "latin1"
	case "iso88592":
		return "latin2"
	case "iso885915":
		return "latin9"
	case "ebcdic":
		return "cp037"
	case "latin1", "latin2", "latin9":
		return name
	}
	for _, prefix := range []string{"cp", "ibm", "windows"} {
		name = strings.TrimPrefix(name, prefix)
	}
	name = strings.TrimLeft(name, "0")
	return "cp" + strings.Repeat("0", max(3-len(name), 0)) + name
}

func build(name string) *Charset {
	switch name {
	case "utf-8":
		return fromTable(name, UTF8, charmap.ISO8859_1)
	case "utf-16le":
		return fromTable(name, UTF16LE, charmap.ISO8859_1)
	case "utf-16be":
		return fromTable(name, UTF16BE, charmap.ISO8859_1)
	}
	for _, page := range asciiPages {
		if page.name == name {
			return fromTable(name, ASCIIBased, page.table)
		}
	}
	for _, page := range ebcdicPages {
		if page.name == name {
			return page.build()
		}
	}
	return nil
}

func fromTable(name string, family Family, table *charmap.Charmap) *Charset {
	set := &Charset{Name: name, Family: family}
	for b := range set.runes {
		set.runes[b] = table.DecodeByte(byte(b))
		// An unassigned byte stands for the control code of its number, as in Windows, so no byte is lost.
		if set.runes[b] == utf8.RuneError {
			set.runes[b] = rune(b)
		}
	}
	set.invert()
	return set
}

func (page ebcdicPage) build() *Charset {
	set := fromTable(page.name, EBCDIC, charmap.CodePage037)
	characters := []rune(page.characters)
	for i, r := range characters {
		set.runes[page.changed[i]] = r
	}
	for _, b := range []byte(page.unassigned) {
		set.runes[b] = standIn(uint16(b))
	}
	set.invert()
	for i, r := range characters {
		set.setByte(r, page.changed[i])
	}
	set.hasGaps = page.unassigned != ""
	if page.doubles != "" {
		set.doubles = sync.OnceValue(func() *doubleTable { return loadDoubles(page.doubles) })
		// The shift codes are not characters, so text that holds them cannot be written.
		set.latin[ShiftOut] = -1
		set.latin[ShiftIn] = -1
	}
	return set
}

// invert makes the tables that lead from a character to its byte.
func (c *Charset) invert() {
	c.others = map[rune]byte{}
	for r := range c.latin {
		c.latin[r] = -1
	}
	for b, r := range c.runes {
		c.setByte(r, byte(b))
	}
}

func (c *Charset) setByte(r rune, b byte) {
	if r < 256 {
		c.latin[r] = int16(b)
	} else {
		c.others[r] = b
	}
}

// IsUnicode reports whether the encoding is UTF-8 or UTF-16.
func (c *Charset) IsUnicode() bool { return c.Family >= UTF8 }

// IsUTF16 reports whether the encoding is UTF-16 in either byte order.
func (c *Charset) IsUTF16() bool { return c.Family >= UTF16LE }

// Rune returns the character that a byte stands for.
func (c *Charset) Rune(b byte) rune { return c.runes[b] }

// Byte returns the byte that stands for a character, if there is one.
func (c *Charset) Byte(r rune) (b byte, ok bool) {
	if uint32(r) < 256 {
		return byte(c.latin[r]), c.latin[r] >= 0
	}
	b, ok = c.others[r]
	return b, ok
}

// Has reports whether the encoding can store a character, in any number of bytes.
func (c *Charset) Has(r rune) bool {
	_, isSingle := c.Byte(r)
	return isSingle || c.IsUnicode() || c.doubleCode(r) != 0
}

// AppendUTF8 appends text that is stored in a code page as UTF-8. The text starts outside any shift codes.
func (c *Charset) AppendUTF8(dst, text []byte) []byte {
	if c.HasShifts() {
		dst, _, _ = c.appendShifted(dst, text, false, true)
		return dst
	}
	for _, b := range text {
		if r := c.runes[b]; r < utf8.RuneSelf {
			dst = append(dst, byte(r))
		} else {
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}
