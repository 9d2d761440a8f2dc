package recfile

import (
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/suggest"
)

// Signs is an overpunch table: the 20 characters that carry -9 down to -0 and then +0 up to +9.
// The empty Signs is the mainframe's. EBCDIC files have no need of one: their zones hold the sign.
type Signs string

const mainframeSigns Signs = "RQPONMLKJ}{ABCDEFGHI"

var signTables = []struct {
	name  string
	signs Signs
}{
	{"mainframe", mainframeSigns},
	{"lion", "JIHGFEDCBA0123456789"},
	{"ansi", "YXWVUTSRQP@ABCDEFGHI"},
	{"unix", "yxwvutsrqp0123456789"},
}

// SignNames lists the named overpunch tables.
func SignNames() []string {
	var names []string
	for _, table := range signTables {
		names = append(names, table.name)
	}
	return names
}

// ParseSigns reads the name of an overpunch table, or its 20 characters.
func ParseSigns(text string) (Signs, error) {
	if i := slices.Index(SignNames(), strings.ToLower(text)); i >= 0 {
		return signTables[i].signs, nil
	}
	characters := []rune(text)
	if len(characters) != 20 {
		return "", fmt.Errorf("unknown sign table %q%s, or 20 characters for -9 to -0 and +0 to +9", text, suggest.Choices(text, SignNames()))
	}
	for i, c := range characters {
		switch {
		case slices.Index(characters, c) != i:
			return "", fmt.Errorf("the sign table has %q twice", c)
		case c <= ' ' || c > 0xFF:
			return "", fmt.Errorf("the sign table has %q, which is no visible Latin-1 character", c)
		case c >= '0' && c <= '9' && int(c-'0') != i-10:
			return "", fmt.Errorf("the sign table has the digit %c for another value; its order is -9 to -0, then +0 to +9", c)
		}
	}
	return Signs(text), nil
}
