package list

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Alphabetic returns a key that orders text as a dictionary does, when keys are compared byte by byte. The letters
// decide first, then their accents, and then their case, with lower case in front. Blanks and signs come before digits,
// and digits before letters.
//
// The package x/text/collate would order all scripts properly, but it does work whenever a program starts.
func Alphabetic(text string) string {
	const (
		endOfLevel = 0
		noAccent   = 1
		beforeSign = 2
		lowerCase  = 1
		upperCase  = 2
	)
	var letters, accents, cases []byte
	for _, r := range norm.NFD.String(text) {
		if unicode.Is(unicode.Mn, r) {
			accents = utf8.AppendRune(accents, r)
			continue
		}
		lower := unicode.ToLower(r)
		plain := plainSpelling(lower)
		accents = append(accents, noAccent)
		switch {
		case plain != "":
			letters = append(letters, plain...)
			accents = utf8.AppendRune(accents, lower)
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			letters = utf8.AppendRune(letters, lower)
		default:
			letters = utf8.AppendRune(append(letters, beforeSign), r)
		}
		if lower == r {
			cases = append(cases, lowerCase)
		} else {
			cases = append(cases, upperCase)
		}
	}
	key := append(append(letters, endOfLevel), accents...)
	return string(append(append(key, endOfLevel), cases...))
}

// plainSpelling returns the letters that r sorts as, if it is a letter that Unicode does not take apart.
func plainSpelling(r rune) string {
	switch r {
	case 'ß':
		return "ss"
	case 'æ':
		return "ae"
	case 'œ':
		return "oe"
	case 'ĳ':
		return "ij"
	case 'ø':
		return "o"
	case 'đ', 'ð':
		return "d"
	case 'ħ':
		return "h"
	case 'ı':
		return "i"
	case 'ł':
		return "l"
	case 'ς':
		return "σ"
	}
	return ""
}

// SortedAlphabetically is Order.Sorted for elements that are in the order of Alphabetic.
func SortedAlphabetically[T any](items []T, text func(*T) string, descending bool) []T {
	type keyed struct {
		key   string
		index int
	}
	keys := make([]keyed, len(items))
	for i := range items {
		keys[i] = keyed{Alphabetic(text(&items[i])), i}
	}
	order := Order[keyed]{
		Rank:    func(k *keyed) uint64 { return TextRank(k.key, 0) },
		Compare: func(a, b *keyed) int { return strings.Compare(a.key, b.key) },
	}
	sorted := make([]T, len(items))
	for i, k := range order.Sorted(keys, descending) {
		sorted[i] = items[k.index]
	}
	return sorted
}
