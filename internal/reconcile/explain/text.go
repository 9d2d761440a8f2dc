package explain

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"amt/internal/base/phrase"
	"amt/recfile"
)

func textGuesses(sample []*change) []*guess {
	guesses := []*guess{
		{claim: "only the letter case differs", rule: caseRule, holds: func(c *change) bool { return c.isText() && bytes.EqualFold(c.bytes(0), c.bytes(1)) }},
		{claim: "only the blanks differ", rule: ignoreRule, holds: differsInBlanks},
		{claim: "the text is the same, but its accents are in another Unicode form", rule: ignoreRule, holds: differsInComposition},
		accentGuess(1), accentGuess(0),
	}
	for side := 1; side >= 0; side-- {
		var lengths []int
		for _, c := range sample {
			short, long := c.bytes(side), c.bytes(1-side)
			if length := utf8.RuneCount(short); c.isText() && length > 0 && bytes.HasPrefix(long, short) && !slices.Contains(lengths, length) {
				lengths = append(lengths, length)
				guesses = append(guesses, cutGuess(side, length))
			}
		}
		guesses = append(guesses, blankGuess(side), absentGuess(side))
	}
	return guesses
}

func (c *change) isText() bool {
	return c.values[0].Kind == recfile.TextValue && c.values[1].Kind == recfile.TextValue
}

// differsInComposition is for text that looks the same, as when one side stores é as e and a combining accent.
func differsInComposition(c *change) bool {
	return c.isText() && bytes.Equal(norm.NFC.Bytes(c.bytes(0)), norm.NFC.Bytes(c.bytes(1)))
}

func differsInBlanks(c *change) bool {
	left, right := c.bytes(0), c.bytes(1)
	for {
		left = bytes.TrimLeft(left, " \t\u00a0")
		right = bytes.TrimLeft(right, " \t\u00a0")
		if len(left) == 0 || len(right) == 0 || left[0] != right[0] {
			return len(left)+len(right) == 0 && c.isText()
		}
		left = left[1:]
		right = right[1:]
	}
}

func blankGuess(side int) *guess {
	return &guess{claim: sideName(side) + " is blank", rule: ignoreRule, holds: func(c *change) bool {
		return len(c.bytes(side)) == 0 && !c.isNull(side)
	}}
}

func absentGuess(side int) *guess {
	return &guess{claim: sideName(side) + " has no value", rule: ignoreRule, holds: func(c *change) bool { return c.isNull(side) }}
}

// cutGuess is that one side has only so many characters of the other. Blanks at the cut are lost with the padding.
func cutGuess(side, length int) *guess {
	claim := fmt.Sprintf("%s is %s cut off after %s", sideName(side), sideName(1-side), phrase.Count(length, "character"))
	return &guess{claim: claim, rule: ignoreRule, holds: func(c *change) bool {
		long := c.bytes(1 - side)
		end := 0
		for range length {
			_, size := utf8.DecodeRune(long[end:])
			end += size
		}
		return c.isText() && bytes.Equal(bytes.TrimRight(long[:end], " "), bytes.TrimRight(c.bytes(side), " ")) && end < len(long)
	}}
}

func accentGuess(side int) *guess {
	claim := fmt.Sprintf("%s has lost the accents of %s", sideName(side), sideName(1-side))
	return &guess{claim: claim, rule: ignoreRule, holds: func(c *change) bool { return hasLostAccents(c.text(side), c.text(1-side)) }}
}

// hasLostAccents reports whether plain is full with some of its letters outside ASCII replaced.
func hasLostAccents(plain, full string) bool {
	// ends holds each length of plain that the letters so far can have become.
	ends := []int{0}
	for _, letter := range norm.NFC.String(full) {
		var next []int
		for _, spelling := range spellingsOf(letter) {
			for _, end := range ends {
				if strings.HasPrefix(plain[end:], spelling) && !slices.Contains(next, end+len(spelling)) {
					next = append(next, end+len(spelling))
				}
			}
		}
		if next == nil {
			return false
		}
		ends = next
	}
	return slices.Contains(ends, len(plain)) && plain != norm.NFC.String(full)
}

// spellingsOf returns what a letter may become in a system that lacks it, and the letter itself.
func spellingsOf(letter rune) []string {
	spellings := []string{string(letter)}
	if letter < utf8.RuneSelf || !unicode.IsLetter(letter) {
		return spellings
	}
	base, _ := utf8.DecodeRuneInString(norm.NFD.String(string(letter)))
	spellings = append(spellings, string(base), "?", "\uFFFD", "\x1A")
	for entry := range strings.FieldsSeq("äae öoe üue åaa øo øoe æae œoe ßss łl đd ðd þth ıi") {
		spelling, isListed := strings.CutPrefix(entry, string(unicode.ToLower(letter)))
		switch {
		case isListed && unicode.IsUpper(letter):
			spellings = append(spellings, strings.ToUpper(spelling), strings.ToUpper(spelling[:1])+spelling[1:])
		case isListed:
			spellings = append(spellings, spelling)
		}
	}
	return spellings
}
