package explain

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// mask is a part of a printed line that changes from run to run.
type mask struct {
	noun    string
	pattern *regexp.Regexp
}

func usualMasks() []mask {
	return []mask{
		{"the date", regexp.MustCompile(`\d{4}[-/.]\d\d[-/.]\d\d`)},
		{"the date", regexp.MustCompile(`\b\d\d?[-/.]\d\d?[-/.](\d\d)?\d\d\b`)},
		{"the time", regexp.MustCompile(`\d?\d:\d\d(:\d\d)?`)},
		{"the page number", regexp.MustCompile(`(?i)\bpage:? *\d+`)},
	}
}

// maskGuesses returns the guesses that lines differ only in a date, a time or a page number.
func maskGuesses(sample []*change) (guesses []*guess) {
	masks := usualMasks()
	for _, c := range seeds(sample) {
		differing := slices.DeleteFunc(slices.Clone(masks), func(m mask) bool {
			return slices.Equal(m.pattern.FindAllString(c.text(0), -1), m.pattern.FindAllString(c.text(1), -1))
		})
		if len(differing) > 0 {
			guesses = append(guesses, maskGuess(differing))
		}
	}
	return guesses
}

func maskGuess(masks []mask) *guess {
	var nouns, flags []string
	for _, m := range masks {
		nouns = append(nouns, m.noun)
		flags = append(flags, flag("mask", m.pattern.String()))
	}
	nouns = slices.Compact(nouns)
	verb := " differs"
	if len(nouns) > 1 {
		verb = " differ"
	}
	masked := func(text []byte) []byte {
		for _, m := range masks {
			text = m.pattern.ReplaceAllLiteral(text, []byte{0xFF}) // No UTF-8 text holds this byte.
		}
		return text
	}
	return &guess{
		claim: "only " + strings.Join(nouns, " and ") + verb,
		rule:  func(*Field) string { return strings.Join(flags, " ") },
		holds: func(c *change) bool { return bytes.Equal(masked(c.bytes(0)), masked(c.bytes(1))) },
	}
}

// inOneNumber words guesses about numbers for the lines in which they stand.
func inOneNumber(guesses []*guess) []*guess {
	for _, g := range guesses {
		g.claim = "one number differs: " + g.claim
	}
	return guesses
}

// printedNumbers returns the one word in which two lines differ, if that is a number on both sides.
func printedNumbers(left, right []byte) (numbers [2]decimal.Decimal, ok bool) {
	words := [2][][]byte{bytes.Fields(left), bytes.Fields(right)}
	if len(words[0]) != len(words[1]) {
		return numbers, false
	}
	differing := -1
	for i := range words[0] {
		if bytes.Equal(words[0][i], words[1][i]) {
			continue
		}
		if differing >= 0 {
			return numbers, false
		}
		differing = i
	}
	if differing < 0 {
		return numbers, false
	}
	reader := table.NewNumberReader(table.Notation{})
	for side := range numbers {
		word := words[side][differing]
		var err error
		numbers[side], err = reader.Read(table.Cell{Kind: table.Text, Data: word})
		if err != nil || bytes.ContainsAny(word, "eE") {
			return numbers, false
		}
	}
	return numbers, true
}
