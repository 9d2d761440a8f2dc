package charset

import (
	"bytes"
	"embed"
	"encoding/binary"
	"io"

	"github.com/klauspost/compress/flate"
)

// tableFiles holds the double-byte characters of each language; tables/README.md says where they come from.
//
// A file is deflated, and holds 16-bit big-endian numbers. The first doubleCount are the characters of the codes
// from 4040 to FEFE, with 0 for none, each stored as its difference from the one before. Any further numbers are
// the codes to write for characters that have more than one.
//
//go:embed tables/*.bin
var tableFiles embed.FS

const (
	rowLength   = 0xFF - lowestDouble
	doubleCount = rowLength * rowLength
)

// doubleTable leads from a double-byte code to its character and back. In both directions 0 means none.
type doubleTable struct {
	characters [1 << 16]uint16
	codes      [1 << 16]uint16
}

func (t *doubleTable) character(first, second byte) rune {
	code := uint16(first)<<8 | uint16(second)
	if r := t.characters[code]; r != 0 {
		return rune(r)
	}
	return standIn(code)
}

// nthDouble returns the code that has that place in a table file.
func nthDouble(n int) uint16 {
	return uint16(lowestDouble+n/rowLength)<<8 | uint16(lowestDouble+n%rowLength)
}

func loadDoubles(name string) *doubleTable {
	// The files are part of the program and a test reads each of them, so neither step can fail.
	deflated, _ := tableFiles.ReadFile("tables/" + name + ".bin")
	numbers, _ := io.ReadAll(flate.NewReader(bytes.NewReader(deflated)))
	table := new(doubleTable)
	var character uint16
	for n := range doubleCount {
		character += binary.BigEndian.Uint16(numbers[2*n:])
		if character != 0 {
			table.characters[nthDouble(n)] = character
			table.codes[character] = nthDouble(n)
		}
	}
	for rest := numbers[2*doubleCount:]; len(rest) > 0; rest = rest[2:] {
		code := binary.BigEndian.Uint16(rest)
		table.codes[table.characters[code]] = code
	}
	return table
}
