// Package explain finds what the differences of a field have in common: a constant offset or factor, rounding, a flipped
// sign, letter case, lost accents, cut-off text, dates that are spelled in two ways, or codes that stand for each other.
//
// An [Explainer] sees each difference once, and keeps few of them. It gathers a field's unexplained differences in a
// small sample. When that is full, it makes guesses from the sample and adopts those that hold for enough of it. Later
// differences are tested against the adopted guesses. A [Pattern] therefore counts only differences that were checked
// against it, and each difference counts for one pattern at most.
package explain

import (
	"cmp"
	"fmt"
	"slices"

	"amt/internal/base/phrase"
	"amt/recfile"
)

const (
	sampleSize = 48
	// Guessing is slow. After the first samples of a field, only one is taken for so many unexplained differences.
	eagerSamples, sampleEvery = 4, 1 << 15

	mostFields   = 1000
	mostGuesses  = 6   // adopted for one field
	longestValue = 512 // bytes
	// A pattern that leaves some of a field's differences unexplained must cover this many, and a tenth of them.
	leastOfSome = 3
)

// Pattern is what some of a field's differences have in common.
type Pattern struct {
	Field string
	// Count is how many differences were checked against the pattern and fit it. Of is how many the field has.
	Count, Of int64
	// Claim says what holds for each of them, and Rule is the flags of compare that would cover them.
	// Rule is empty if no flag would.
	Claim, Rule string
}

// Share returns "all 12 differences" or "9 of 12 differences".
func (p Pattern) Share() string {
	switch {
	case p.Count < p.Of:
		return fmt.Sprintf("%d of %s", p.Count, phrase.Count(p.Of, "difference"))
	case p.Of == 2:
		return "both differences"
	}
	return "all " + phrase.Count(p.Of, "difference")
}

// String returns the pattern as one line.
func (p Pattern) String() string {
	line := fmt.Sprintf("%s: in %s, %s", p.Field, p.Share(), p.Claim)
	if p.Rule == "" {
		return line
	}
	return line + "; rule: " + p.Rule
}

// guess is a pattern that may hold.
type guess struct {
	claim string
	// rule returns the flags that cover the pattern in a field.
	rule  rule
	holds func(*change) bool
	count int64
	// needsVariety marks a guess that says nothing of differences which all have the same two values.
	needsVariety bool
}

// Explainer gathers the patterns of one comparison.
type Explainer struct {
	byName  map[string]*field
	fields  []*field
	current change
}

type field struct {
	Field
	differences, unexplained int64
	adopted                  []*guess
	sample                   []*change
	samples                  int
}

// Add takes one difference of a field, whose values are only lent. Describe is called when the name is new.
func (e *Explainer) Add(name string, describe func() Field, left, right recfile.Value) {
	f := e.field(name, describe)
	if f == nil {
		return
	}
	f.differences++
	if max(len(left.Text), len(right.Text)) > longestValue {
		return
	}
	f.hasNumbers = f.hasNumbers || left.Kind == recfile.NumberValue || right.Kind == recfile.NumberValue
	e.current = change{Field: &f.Field, values: [2]recfile.Value{left, right}}
	for _, g := range f.adopted {
		if g.holds(&e.current) {
			g.count++
			return
		}
	}
	f.unexplained++
	wantsSample := f.samples < eagerSamples || len(f.sample) > 0 || f.unexplained%sampleEvery == 0
	if !wantsSample || len(f.adopted) == mostGuesses {
		return
	}
	f.sample = append(f.sample, e.current.clone())
	if len(f.sample) == sampleSize {
		f.study()
	}
}

func (e *Explainer) field(name string, describe func() Field) *field {
	f := e.byName[name]
	if f == nil && len(e.fields) < mostFields {
		if e.byName == nil {
			e.byName = map[string]*field{}
		}
		f = &field{Field: describe()}
		f.name = name
		e.byName[name] = f
		e.fields = append(e.fields, f)
	}
	return f
}

// study adopts the guesses that explain the most of the sample, and empties it.
func (f *field) study() {
	least := max(2, len(f.sample)/10)
	for len(f.adopted) < mostGuesses && len(f.sample) >= least {
		best := bestGuess(f.sample)
		if best == nil || best.count < int64(least) {
			break
		}
		f.adopted = append(f.adopted, best)
		f.sample = slices.DeleteFunc(f.sample, best.holds)
	}
	f.sample = nil
	f.samples++
}

// guessesFor returns the guesses that suit the sample's field, those that claim the most first.
func guessesFor(sample []*change) []*guess {
	switch f := sample[0].Field; {
	case f.Kind == Line:
		return slices.Concat(maskGuesses(sample), inOneNumber(numberGuesses(sample)), textGuesses(sample))
	case f.isDate():
		return slices.Concat(dateGuesses(sample), textGuesses(sample), codeGuesses(sample), constantGuesses(sample))
	}
	return slices.Concat(nullGuesses(), dateGuesses(sample), numberGuesses(sample), textGuesses(sample), codeGuesses(sample), constantGuesses(sample))
}

// bestGuess returns the guess that holds most often. Of equally good ones it takes the first, which claims the most.
func bestGuess(sample []*change) (best *guess) {
	for _, g := range guessesFor(sample) {
		var first *change
		isVaried := false
		for _, c := range sample {
			if g.holds(c) {
				g.count++
				first = cmp.Or(first, c)
				isVaried = isVaried || c.text(0) != first.text(0)
			}
		}
		if (isVaried || !g.needsVariety) && (best == nil || g.count > best.count) {
			best = g
		}
	}
	return best
}

// Patterns returns the patterns of all fields, those that explain the most differences first.
func (e *Explainer) Patterns() (patterns []Pattern) {
	for _, f := range e.fields {
		f.study()
		var explained int64
		for _, g := range f.adopted {
			explained += g.count
		}
		for _, g := range f.adopted {
			if explained == f.differences || g.count >= max(leastOfSome, f.differences/10) {
				patterns = append(patterns, Pattern{Field: f.name, Count: g.count, Of: f.differences, Claim: g.claim, Rule: g.rule(&f.Field)})
			}
		}
	}
	slices.SortStableFunc(patterns, func(a, b Pattern) int { return cmp.Compare(b.Count, a.Count) })
	return patterns
}

// sideName returns the letter of a side.
func sideName(side int) string { return "AB"[side : side+1] }
