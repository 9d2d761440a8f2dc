// Package copybook parses COBOL data descriptions into entries. It knows their syntax, not their storage.
package copybook

import (
	"slices"
	"strings"
	"unicode"
)

const (
	sequenceColumns = 6
	codeColumns     = 72
	cardColumns     = 80
)

// form says which margins of a line are not code.
type form struct{ sequenceArea, identificationArea bool }

// forms lists the readings to try. Those that drop less come first: a margin taken for code fails to parse,
// whereas code taken for a margin could vanish unnoticed.
var forms = []form{{false, false}, {true, false}, {false, true}, {true, true}}

type token struct {
	Position
	text    string
	literal bool
	prefix  string // X in X'C1'
	joined  bool   // No blank stands between it and the token before.
}

func (t token) is(words ...string) bool {
	return !t.literal && slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(t.text, word) })
}

func splitLines(source string) []string {
	source = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u00a0", " ", "\x1a", "", "\x00", " ").Replace(source)
	if cards := []rune(source); !strings.Contains(source, "\n") && len(cards) > cardColumns && len(cards)%cardColumns == 0 {
		var lines []string
		for card := range slices.Chunk(cards, cardColumns) {
			lines = append(lines, string(card))
		}
		return lines
	}
	return strings.Split(source, "\n")
}

// code returns the line with its margins blanked, or nothing for a comment.
func (f form) code(text string) (line []rune, continues bool) {
	line = []rune(text)
	if f.identificationArea && len(line) > codeColumns {
		line = line[:codeColumns]
	}
	margin := line[:min(len(line), sequenceColumns)]
	numbered := len(margin) == sequenceColumns && strings.Trim(string(margin), "0123456789") == ""
	starred := strings.HasPrefix(strings.TrimSpace(string(margin)), "*") && !f.sequenceArea
	if numbered || f.sequenceArea && !slices.Contains(margin, '\t') && !isShiftedComment(line) {
		copy(margin, []rune("      "))
	}
	start := slices.IndexFunc(line, func(r rune) bool { return !unicode.IsSpace(r) })
	if start < 0 || starred || isDirective(string(line[start:])) {
		return nil, false
	}
	switch indicator := line[start]; {
	case indicator == '*', indicator == '/' && start <= sequenceColumns:
		return nil, false
	case start == sequenceColumns && indicator == '-':
		line[start] = ' '
		return line, true
	case start == sequenceColumns && unicode.ToUpper(indicator) == 'D' && (len(line) == start+1 || line[start+1] == ' '):
		return nil, false
	}
	return line, false
}

// isShiftedComment tells a star in the sequence area that starts a comment from one that marks a changed line.
func isShiftedComment(line []rune) bool {
	text := strings.TrimSpace(string(line))
	if !strings.HasPrefix(text, "*") {
		return false
	}
	first, _, _ := strings.Cut(text, " ")
	return len(first) != sequenceColumns || line[0] != '*' || strings.Trim(first, "*") == ""
}

func isDirective(code string) bool {
	word := strings.ToUpper(strings.TrimSuffix(strings.TrimSpace(code), "."))
	return strings.HasPrefix(word, ">>SOURCE") || strings.HasPrefix(word, ">> SOURCE") || strings.HasPrefix(word, "$SET ") ||
		word == "EJECT" || word == "SKIP1" || word == "SKIP2" || word == "SKIP3"
}

type scanner struct {
	file   *File
	tokens []token
	quote  rune // of a literal that its line left open
}

func scan(file *File, lines []string, f form) ([]token, *Error) {
	s := scanner{file: file}
	for i, text := range lines {
		line, continues := f.code(text)
		if line == nil {
			continue
		}
		if s.quote != 0 && !continues {
			break
		}
		s.scanLine(line, i+1, continues && len(s.tokens) > 0)
	}
	if s.quote != 0 {
		return nil, s.tokens[len(s.tokens)-1].Errorf("this literal has no closing quote")
	}
	return s.tokens, nil
}

func (s *scanner) scanLine(line []rune, number int, continues bool) {
	lastEnd := -1
	for i := 0; i < len(line); {
		at := Position{s.file, number, i + 1}
		count := len(s.tokens)
		joined := i == lastEnd
		switch c := line[i]; {
		case unicode.IsSpace(c) || c == ',' || c == ';':
			i++
			continue
		case c == '*' && i+1 < len(line) && line[i+1] == '>':
			return
		case c == '\'' || c == '"':
			if !continues || s.quote == 0 {
				s.openLiteral(at)
			}
			s.quote = c
			i = s.scanLiteral(line, i+1)
		case isPseudoText(line, i):
			s.tokens = append(s.tokens, token{Position: at, text: pseudoText})
			i += len(pseudoText)
		case c == '.' && endsWord(line, i+1):
			s.tokens = append(s.tokens, token{Position: at, text: "."})
			i++
		default:
			start := i
			for i++; !endsWord(line, i) && line[i] != '\'' && line[i] != '"' && !isSeparator(line, i); {
				i++
			}
			if continues {
				s.tokens[len(s.tokens)-1].text += string(line[start:i])
			} else {
				s.tokens = append(s.tokens, token{Position: at, text: string(line[start:i])})
			}
		}
		if len(s.tokens) > count {
			s.tokens[count].joined = joined
		}
		lastEnd = i
		continues = false
	}
}

func endsWord(line []rune, i int) bool {
	return i == len(line) || unicode.IsSpace(line[i]) || line[i] == '*' && i+1 < len(line) && line[i+1] == '>' || isPseudoText(line, i)
}

func isPseudoText(line []rune, i int) bool {
	return i+1 < len(line) && line[i] == '=' && line[i+1] == '='
}

func isSeparator(line []rune, i int) bool {
	return (line[i] == '.' || line[i] == ',' || line[i] == ';') && endsWord(line, i+1)
}

func (s *scanner) openLiteral(at Position) {
	if n := len(s.tokens); n > 0 {
		last := &s.tokens[n-1]
		if last.is("X", "N", "Z", "G", "NX") && last.Position == (Position{at.File, at.Line, at.Column - len(last.text)}) {
			*last = token{Position: last.Position, literal: true, prefix: strings.ToUpper(last.text)}
			return
		}
	}
	s.tokens = append(s.tokens, token{Position: at, literal: true})
}

func (s *scanner) scanLiteral(line []rune, i int) (next int) {
	var text []rune
	for ; i < len(line) && s.quote != 0; i++ {
		switch {
		case line[i] != s.quote:
			text = append(text, line[i])
		case i+1 < len(line) && line[i+1] == s.quote:
			text = append(text, line[i])
			i++
		default:
			s.quote = 0
		}
	}
	s.tokens[len(s.tokens)-1].text += string(text)
	return i
}
