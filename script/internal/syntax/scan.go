package syntax

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	tokEOF tokenKind = iota
	tokNewline
	tokWord
	tokNumber
	tokText
	tokMark // an operator or punctuation
	tokBad  // already reported
)

type token struct {
	kind   tokenKind
	offset int
	text   string // as written; for a literal, its value
	key    string // a word in lower case, or a mark
	// These mark the words of a block that are not reserved; see markBlocks.
	opensBlock, closesBlock bool
}

func (t token) String() string {
	switch t.kind {
	case tokEOF:
		return "the end of the text"
	case tokNewline:
		return "the end of the line"
	case tokText:
		return "a text"
	}
	return strconv.Quote(t.text)
}

// Reserved reports whether key, in lower case, is a word of flow, a section or an operator.
func Reserved(key string) bool {
	switch key {
	case "if", "then", "elseif", "else", "endif", "loop", "endloop", "while", "for", "to", "downto",
		"startcase", "case", "endcase", "break", "continue", "goto", "perform", "exit", "endcompare",
		"routine", "begin_routine", "end_routine", "begin_definitions", "end_definitions",
		"end_structure", "end_class", "end_printlayout",
		"and", "or", "not", "mod", "true", "false", "nil", "resultokto":
		return true
	}
	return isSection(key)
}

// FlowWords lists the reserved words that start a line, for suggestions.
func FlowWords() []string {
	return strings.Fields("if elseif else endif loop endloop startcase case endcase endcompare break continue goto perform exit " +
		"routine begin_routine end_routine begin_definitions end_definitions")
}

func isSection(key string) bool {
	switch key {
	case "const", "type", "var", "retained_var", "booleans", "dictionary", "shared_layouts":
		return true
	}
	return false
}

func isOperator(key string) bool {
	switch key {
	case "+", "-", "*", "/", "**", "&", "=", "<>", "<", "<=", ">", ">=", "and", "or", "mod":
		return true
	}
	return false
}

func isAssignment(key string) bool {
	switch key {
	case ":=", "+=", "-=", "*=", "/=", "&=":
		return true
	}
	return false
}

type scanner struct {
	src    *Source
	errs   *Errors
	offset int
	tokens []token
	open   int // parentheses open in this statement
}

// scan splits src into tokens, leaving out the line ends that a statement goes on past.
func scan(src *Source, errs *Errors) []token {
	s := &scanner{src: src, errs: errs}
	if strings.HasPrefix(src.Text, "#!") {
		s.skipLine()
	}
	for s.offset < len(src.Text) && !errs.Full() {
		s.next()
	}
	end := len(strings.TrimRight(src.Text, "\n"))
	return arrange(append(s.tokens, token{kind: tokEOF, offset: end}))
}

func (s *scanner) next() {
	rest := s.src.Text[s.offset:]
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case r == '\n' || r == ';':
		s.endLine()
		s.offset++
	case unicode.IsSpace(r) || r == '\u202F' || r == '\u2007' || r == '\uFEFF':
		s.offset += size
	case strings.HasPrefix(rest, "//"):
		s.skipLine()
	case r == '{':
		s.blockComment(rest)
	case r == '\'' || r == '"':
		s.text(rest)
	case isWordPart(r):
		s.wordOrNumber(rest)
	default:
		s.mark(rest, size)
	}
}

func (s *scanner) skipLine() {
	line, _, _ := strings.Cut(s.src.Text[s.offset:], "\n")
	s.offset += len(line)
}

func (s *scanner) blockComment(rest string) {
	end := strings.IndexByte(rest, '}')
	if end < 0 {
		s.bad(len(rest), "this comment has no closing }")
		return
	}
	if strings.Contains(rest[:end], "\n") {
		s.endLine()
	}
	s.offset += end + 1
}

func (s *scanner) endLine() {
	n := len(s.tokens)
	if n == 0 {
		return
	}
	last := s.tokens[n-1]
	member := n > 1 && s.tokens[n-2].key == "." // as in rate.mod
	goesOn := isOperator(last.key) || isAssignment(last.key) || last.key == "not" || last.key == "," || last.key == "(" || last.key == "["
	if last.kind != tokNewline && (!goesOn || member) {
		s.tokens = append(s.tokens, token{kind: tokNewline, offset: s.offset})
	}
}

func (s *scanner) emit(kind tokenKind, size int, text, key string) {
	if n := len(s.tokens); n > 0 && s.tokens[n-1].kind == tokNewline {
		if key == ":=" || s.open > 0 && (key == "." || key == ")" || key == "]" || key == "," || isOperator(key)) {
			s.tokens = s.tokens[:n-1]
		} else {
			s.open = 0
		}
	}
	switch key {
	case "(", "[":
		s.open++
	case ")", "]":
		s.open--
	}
	s.tokens = append(s.tokens, token{kind: kind, offset: s.offset, text: text, key: key})
	s.offset += size
}

func (s *scanner) bad(size int, format string, args ...any) {
	s.errs.Add(Pos{s.src, s.offset}, format, args...)
	s.emit(tokBad, size, "", "")
}

func isWordPart(r rune) bool { return r == '_' || unicode.IsLetter(r) || isDigit(r) }

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// span returns the length of the start of text whose characters all pass test.
func span(text string, test func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, test))
}

// wordOrNumber scans a number, or a name; as in COBOL, a name such as 1ST-LINE may start with digits.
func (s *scanner) wordOrNumber(rest string) {
	end := span(rest, isWordPart)
	if end == span(rest, isDigit) {
		if after, ok := strings.CutPrefix(rest[end:], "."); ok && span(after, isDigit) > 0 {
			end += 1 + span(after, isDigit)
		}
		s.emit(tokNumber, end, rest[:end], "")
		return
	}
	for {
		hyphens := span(rest[end:], func(r rune) bool { return r == '-' })
		more := span(rest[end+hyphens:], isWordPart)
		if more == 0 {
			break
		}
		end += hyphens + more
	}
	s.emit(tokWord, end, rest[:end], strings.ToLower(rest[:end]))
}

func (s *scanner) text(rest string) {
	quote := rest[:1]
	end := 1
	for {
		n := strings.IndexAny(rest[end:], quote+"\n")
		if n < 0 || rest[end+n] == '\n' {
			line, _, _ := strings.Cut(rest, "\n")
			s.bad(len(line), "this text has no closing quote; write a quote inside a text twice")
			return
		}
		end += n + 1
		if !strings.HasPrefix(rest[end:], quote) {
			break
		}
		end++
	}
	s.emit(tokText, end, expandCodes(strings.ReplaceAll(rest[1:end-1], quote+quote, quote)), "")
}

// expandCodes replaces each #$hh and @hh@ by the character with that code.
func expandCodes(text string) string {
	if !strings.ContainsAny(text, "#@") {
		return text
	}
	var out strings.Builder
	for len(text) > 0 {
		digits := ""
		switch {
		case len(text) < 4:
		case text[:2] == "#$":
			digits = text[2:4]
		case text[0] == '@' && text[3] == '@':
			digits = text[1:3]
		}
		if digits != "" {
			if code, err := strconv.ParseUint(digits, 16, 8); err == nil {
				out.WriteRune(rune(code))
				text = text[4:]
				continue
			}
		}
		out.WriteByte(text[0])
		text = text[1:]
	}
	return out.String()
}

func (s *scanner) mark(rest string, size int) {
	two := rest[:min(2, len(rest))]
	switch {
	case two == "!=":
		s.bad(2, "not equal is written <>")
	case two == "==":
		s.bad(2, "equal is written =")
	case two == "&&" || two == "||":
		s.bad(2, "join conditions with AND and OR")
	case len(two) == 2 && (isAssignment(two) || isOperator(two) || two == ".."):
		s.emit(tokMark, 2, two, two)
	case strings.Contains("+-*/&=<>()[],.:", rest[:1]):
		s.emit(tokMark, 1, rest[:1], rest[:1])
	case rest[0] == '%':
		s.bad(1, "the remainder is written MOD")
	case strings.ContainsAny(rest[:size], "‘’“”"):
		s.bad(size, "a text stands between straight quotes: 'like this'")
	default:
		s.bad(size, "unexpected character %q", rest[:size])
	}
}
