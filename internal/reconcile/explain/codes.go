package explain

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// codeGuesses returns the guess that a few values of A each stand for one value of B.
func codeGuesses(sample []*change) []*guess {
	const mostCodes, longestCode = 8, 20
	type use struct {
		right     string
		count     int
		isVarying bool
	}
	uses := map[string]*use{}
	for _, c := range sample {
		if !c.mayBeCodes() {
			continue
		}
		if uses[c.text(0)] == nil {
			uses[c.text(0)] = &use{right: c.text(1)}
		}
		u := uses[c.text(0)]
		u.count++
		u.isVarying = u.isVarying || u.right != c.text(1)
	}
	// A value that was seen once is a code only in a field that has few values.
	hasFewValues := len(uses) <= mostCodes && 3*len(uses) <= 2*len(sample)
	var lefts []string
	for left, u := range uses {
		if !u.isVarying && (u.count > 1 || hasFewValues) && max(len(left), len(u.right)) <= longestCode {
			lefts = append(lefts, left)
		}
	}
	if len(lefts) == 0 || len(lefts) > mostCodes {
		return nil
	}
	slices.Sort(lefts)
	codes := map[string]string{}
	var claims, pairs []string
	escaper := strings.NewReplacer(`\`, `\\`, ",", `\,`, ":", `\:`)
	verb := "is replaced by"
	for _, left := range lefts {
		codes[left] = uses[left].right
		claims = append(claims, fmt.Sprintf("'%s' %s '%s'", left, verb, codes[left]))
		verb = "by"
		pairs = append(pairs, escaper.Replace(left)+":"+escaper.Replace(codes[left]))
	}
	return []*guess{{
		claim: strings.Join(claims, ", "),
		rule:  fieldRule([2]string{"values", strings.Join(pairs, ",")}),
		holds: func(c *change) bool {
			right, isCode := codes[string(c.bytes(0))]
			return isCode && right == string(c.bytes(1)) && c.mayBeCodes()
		},
	}}
}

// mayBeCodes is false for two times, and for the values that a rule cannot spell: null, and text with blanks around it.
func (c *change) mayBeCodes() bool {
	if _, areTimes := timeBetween(c); areTimes {
		return false
	}
	for side, value := range c.values {
		if c.isNull(side) || len(bytes.TrimSpace(value.Text)) < len(value.Text) {
			return false
		}
	}
	return true
}

// constantGuesses returns the guesses that B has one value, such as a default or the time of a run, in place of many.
func constantGuesses(sample []*change) (guesses []*guess) {
	const longest = 40
	for _, seed := range seeds(sample) {
		value := seed.text(1)
		if value == "" || len(value) > longest {
			continue
		}
		holds := func(c *change) bool { return string(c.bytes(1)) == value }
		guesses = append(guesses, &guess{claim: fmt.Sprintf("B is '%s'", value), rule: ignoreRule, holds: holds})
	}
	return guesses
}
