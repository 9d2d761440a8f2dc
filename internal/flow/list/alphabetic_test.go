package list_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"amt/internal/flow/list"
)

func TestAlphabeticAgreesWithUnicodeCollation(t *testing.T) {
	peer := collate.New(language.Und)
	random := rand.New(rand.NewPCG(1, 2))
	alphabet := []rune(" -07aAáÁbBcçeEéÉnñÑuüÜzZ")
	word := func() string {
		letters := make([]rune, random.IntN(4))
		for i := range letters {
			letters[i] = alphabet[random.IntN(len(alphabet))]
		}
		return string(letters)
	}
	for range 50_000 {
		a, b := word(), word()
		if got, want := strings.Compare(list.Alphabetic(a), list.Alphabetic(b)), peer.CompareString(a, b); got != want {
			t.Fatalf("%q and %q compare as %d, want %d", a, b, got, want)
		}
	}
}

func TestLettersWithoutAnAccentToTakeOff(t *testing.T) {
	want := strings.Fields("Adam Æble Afra Lodz Łódź Lok Oman Øre Oslo Strasse Straße Strast")
	got := slices.Clone(want)
	slices.Reverse(got)
	got = list.SortedAlphabetically(got, func(s *string) string { return *s }, false)
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
