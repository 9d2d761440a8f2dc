package pipeline

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"amt/internal/base/safefile"
	"amt/internal/flow/outfile"
)

// Placeholder stands for a value or a number in the pattern of a Split's paths.
const Placeholder = "{}"

// A value is spelt so that no two share a name, and so that none can be taken for a folder. Every % of a value's own is
// escaped, which leaves that character free for the names that stand for something else.
const (
	blankName      = "%blank"
	nullName       = "%null"
	valueSeparator = ','
	// longestName leaves room for the pattern's own text within the 255 bytes that file systems allow.
	longestName = 160
)

// PartNames says what the files of a Split are called.
type PartNames struct {
	// Pattern is a path with a Placeholder.
	Pattern string
	// Digits is the least length of a file's number.
	Digits int
	// Input is the path of the file that is being split, which no part may replace.
	Input string
}

// appendSpelling appends a value as it stands in a file's name. Letters and digits stay, as do - and _, and points and
// blanks inside the value. All other bytes are written as in a URL.
func appendSpelling(dst, value []byte) []byte {
	if len(value) == 0 {
		return append(dst, blankName...)
	}
	for at := 0; at < len(value); {
		c, size := utf8.DecodeRune(value[at:])
		isInside := at > 0 && at+size < len(value)
		if unicode.IsLetter(c) || unicode.IsDigit(c) || c == '-' || c == '_' || isInside && (c == '.' || c == ' ') {
			dst = append(dst, value[at:at+size]...)
		} else {
			dst = appendEscaped(dst, value[at:at+size])
		}
		at += size
	}
	return dst
}

func appendEscaped(dst, text []byte) []byte {
	const digits = "0123456789ABCDEF"
	for _, b := range text {
		dst = append(dst, '%', digits[b>>4], digits[b&0xF])
	}
	return dst
}

// partNamer gives each part of one Split a path of its own.
type partNamer struct {
	PartNames
	// folder is the part of the pattern that no value can alter.
	folder string
	// folded holds the names so far, in one letter case.
	folded map[string]bool
}

func (n PartNames) namer() (*partNamer, error) {
	before, _, found := strings.Cut(n.Pattern, Placeholder)
	if !found {
		return nil, fmt.Errorf("%s would be the name of every file: put %s where the value or number goes", n.Pattern, Placeholder)
	}
	return &partNamer{PartNames: n, folder: filepath.Dir(before + "x"), folded: map[string]bool{}}, nil
}

func (n *partNamer) ofNumber(number int) string { return fmt.Sprintf("%0*d", n.Digits, number) }

// pathOf returns the path for a name that has not been used, and makes its folders.
func (n *partNamer) pathOf(name string, outputs *outfile.Set) (string, error) {
	folded := safefile.Fold(name)
	isTaken := n.folded[folded] && safefile.IgnoresCase(n.folder)
	n.folded[folded] = true
	// On Windows, names such as CON are devices and not local.
	if isTaken || len(name) > longestName || !filepath.IsLocal(name) {
		name = withDigest(name)
	}
	path := strings.ReplaceAll(n.Pattern, Placeholder, name)
	if err := outputs.MakeFolders(filepath.Dir(path)); err != nil {
		return "", err
	}
	target := safefile.Canonical(path)
	within, err := filepath.Rel(safefile.Canonical(n.folder), target)
	if err != nil || !filepath.IsLocal(within) {
		return "", fmt.Errorf("%s leads out of the folder %s", path, n.folder)
	}
	if safefile.SamePath(target, n.Input) {
		return "", fmt.Errorf("%s is the file that is being split, so it cannot be one of the parts; write them to another folder", path)
	}
	return path, nil
}

// withDigest returns the start of a name, followed by a digest that tells it from all others.
func withDigest(name string) string {
	const kept = longestName - 40
	start, _, _ := strings.Cut(name, ".")
	start = strings.ToValidUTF8(start[:min(len(start), kept)], "")
	digest := sha256.Sum256([]byte(name))
	return fmt.Sprintf("%s%%~%x", start, digest[:16])
}
