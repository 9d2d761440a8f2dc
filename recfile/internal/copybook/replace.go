package copybook

import (
	"slices"
	"strings"
)

// pseudoText stands on both sides of the words of a replacement: ==OLD== BY ==NEW==.
const pseudoText = "=="

// maxReplacements bounds the work for each word of a copybook.
const maxReplacements = 1000

// replacement is one OLD BY NEW of a REPLACING phrase or a REPLACE statement. Both hold text words.
type replacement struct {
	old, new          []token
	leading, trailing bool
}

func (p *parser) parseReplacements() (replacements []replacement) {
	for {
		at := p.peek()
		var r replacement
		r.leading = p.accept("LEADING")
		r.trailing = !r.leading && p.accept("TRAILING")
		r.old = p.operand()
		if t := p.take(); !t.is("BY") {
			p.fail(t.Errorf("expected BY, found %q", t.text))
		}
		r.new = p.operand()
		switch {
		case len(r.old) == 0:
			p.fail(at.Errorf("the text to replace is empty"))
		case len(replacements) == maxReplacements:
			p.fail(at.Errorf("there are more than the limit of %d replacements", maxReplacements))
		case (r.leading || r.trailing) && (len(joinWords(r.old)) > 1 || len(joinWords(r.new)) > 1):
			p.fail(at.Errorf("LEADING and TRAILING replace a part of one word by another"))
		case len(r.old) > 1:
			// A tag such as :P: is made of whole text words, which match wherever they stand.
			r.leading = false
			r.trailing = false
		}
		replacements = append(replacements, r)
		if p.peek().is(".") {
			return replacements
		}
	}
}

// operand reads pseudo-text, a literal, or a name with its qualifiers.
func (p *parser) operand() []token {
	start := p.next
	first := p.take()
	if first.is(".") {
		p.fail(first.Errorf("expected the text of a replacement, such as ==OLD== BY ==NEW=="))
		return nil
	}
	if !first.is(pseudoText) {
		for p.accept("OF", "IN") {
			p.next++
		}
		return textWords(p.tokens[start:min(p.next, len(p.tokens))])
	}
	for p.more() {
		if p.take().is(pseudoText) {
			return textWords(p.tokens[start+1 : p.next-1])
		}
	}
	p.fail(first.Errorf("this == has no closing =="))
	return nil
}

// textWords splits tokens at colons and parentheses, which COBOL takes as words of their own when it replaces text.
// That is why :TAG: can be replaced in :TAG:-NAME.
func textWords(tokens []token) (words []token) {
	for _, t := range tokens {
		for rest := t.text; !t.literal && rest != ""; rest = rest[len(t.text):] {
			t.text = rest
			if end := strings.IndexAny(rest, ":()"); end >= 0 {
				t.text = rest[:max(end, 1)]
			}
			words = append(words, t)
			t.joined = true
		}
		if t.literal {
			words = append(words, t)
		}
	}
	return words
}

// joinWords is the reverse of textWords.
func joinWords(words []token) (tokens []token) {
	canJoin := func(t token) bool { return !t.literal && !t.is(".", pseudoText) }
	for len(words) > 0 {
		t := words[0]
		count := 1
		for count < len(words) && words[count].joined && canJoin(t) && canJoin(words[count]) {
			count++
		}
		var text strings.Builder
		for _, word := range words[:count] {
			text.WriteString(word.text)
		}
		t.text = text.String()
		tokens = append(tokens, t)
		words = words[count:]
	}
	return tokens
}

// replaceAll applies one phrase after the other.
func replaceAll(tokens []token, phrases [][]replacement) ([]token, *Error) {
	for _, replacements := range phrases {
		if len(replacements) == 0 {
			continue
		}
		var err *Error
		if tokens, err = replace(tokens, replacements); err != nil {
			return nil, err
		}
	}
	return tokens, nil
}

// replace uses the first replacement that matches at each word, and does not look at its result again.
func replace(tokens []token, replacements []replacement) ([]token, *Error) {
	var result []token
	size := 0
	for words := textWords(tokens); len(words) > 0; {
		first := words[0]
		put := words[:1]
		taken := 1
		for _, r := range replacements {
			if replaced, ok := r.apply(words); ok {
				put = replaced
				taken = len(r.old)
				break
			}
		}
		for i, word := range put {
			word.Position = first.Position
			if i == 0 {
				word.joined = first.joined
			}
			size += 1 + len(word.text)/8
			result = append(result, word)
		}
		if size > maxTokens {
			return nil, first.Errorf("the replaced text has more than the limit of %d words", maxTokens)
		}
		words = words[taken:]
		if len(put) == 0 && len(words) > 0 && !first.joined {
			words[0].joined = false
		}
	}
	return joinWords(result), nil
}

// apply returns what takes the place of the first words, if the replacement matches them.
func (r replacement) apply(words []token) ([]token, bool) {
	if !r.leading && !r.trailing {
		return r.new, len(words) >= len(r.old) && slices.EqualFunc(words[:len(r.old)], r.old, sameWord)
	}
	word := words[0]
	part := r.old[0].text
	kept := len(word.text) - len(part)
	if word.literal || kept < 0 {
		return nil, false
	}
	var newPart string
	for _, t := range r.new {
		newPart += t.text
	}
	switch {
	case r.leading && strings.EqualFold(word.text[:len(part)], part):
		word.text = newPart + word.text[len(part):]
	case r.trailing && strings.EqualFold(word.text[kept:], part):
		word.text = word.text[:kept] + newPart
	default:
		return nil, false
	}
	if word.text == "" {
		return nil, true
	}
	return []token{word}, true
}

func sameWord(a, b token) bool {
	if a.literal || b.literal {
		return a.literal == b.literal && a.prefix == b.prefix && a.text == b.text
	}
	return strings.EqualFold(a.text, b.text)
}

// applyReplaceStatements carries out REPLACE, which holds for the text up to the next REPLACE.
func applyReplaceStatements(tokens []token) (result []token, err *Error) {
	isReplace := func(t token) bool { return t.is("REPLACE") }
	var active []replacement
	for {
		end := slices.IndexFunc(tokens, isReplace)
		if end < 0 {
			end = len(tokens)
		}
		replaced, err := replaceAll(tokens[:end], [][]replacement{active})
		if err != nil {
			return nil, err
		}
		result = append(result, replaced...)
		if end == len(tokens) {
			return result, nil
		}
		p := &parser{tokens: tokens, next: end + 1}
		switch {
		case len(result) > maxTokens:
			return nil, tokens[end].Errorf("the replaced text has more than the limit of %d words", maxTokens)
		case p.accept("OFF"):
			active = nil
		case p.peek().is(pseudoText, "LEADING", "TRAILING"):
			active = p.parseReplacements()
		default:
			result = append(result, tokens[end]) // It is only the name of a field.
		}
		if p.err != nil {
			return nil, p.err
		}
		tokens = tokens[min(p.next, len(tokens)):]
	}
}
