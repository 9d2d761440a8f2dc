package xpath

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"amt/xmltool/internal/scan"
)

// Error is a fault in an expression.
type Error struct {
	Source string
	Column int // in characters, from 1
	Cause  string
}

func (e *Error) Error() string {
	return fmt.Sprintf("XPath %.200s: column %d: %s", e.Source, e.Column, e.Cause)
}

// lexer reads an expression piece by piece. The parser says what may come next, which is how XPath tells the name
// div from the operator. After a fault the lexer stands at the end, where every loop stops.
type lexer struct {
	src string
	pos int
	err error
}

func (l *lexer) fail(at int, format string, args ...any) {
	if l.err == nil {
		l.err = &Error{l.src, utf8.RuneCountInString(l.src[:at]) + 1, fmt.Sprintf(format, args...)}
	}
	l.pos = len(l.src)
}

func (l *lexer) expected(what string) {
	found := "the end"
	l.skipSpace()
	if l.pos < len(l.src) {
		_, size := utf8.DecodeRuneInString(l.src[l.pos:])
		found = strconv.Quote(l.src[l.pos:max(l.pos+size, scan.NCNameEnd(l.src, l.pos))])
	}
	l.fail(l.pos, "expected %s, found %s", what, found)
}

// skipSpace returns the position of the next token.
func (l *lexer) skipSpace() int {
	for l.pos < len(l.src) && scan.IsSpace(l.src[l.pos]) {
		l.pos++
	}
	return l.pos
}

func (l *lexer) sees(symbol string) bool { return strings.HasPrefix(l.src[l.skipSpace():], symbol) }

// accept reads a symbol or a whole word, if it comes next.
func (l *lexer) accept(token string) bool {
	if !l.sees(token) || scan.NCNameEnd(l.src, l.pos) > l.pos+len(token) {
		return false
	}
	l.pos += len(token)
	return true
}

func (l *lexer) require(symbol string) {
	if !l.accept(symbol) {
		l.expected(strconv.Quote(symbol))
	}
}

// ncName reads the name that stands right here, if any.
func (l *lexer) ncName() string {
	start := l.pos
	l.pos = scan.NCNameEnd(l.src, start)
	return l.src[start:l.pos]
}

// qName reads the name that stands right here, with its prefix.
func (l *lexer) qName() string {
	start := l.pos
	if l.ncName() != "" && strings.HasPrefix(l.src[l.pos:], ":") && scan.NCNameEnd(l.src, l.pos+1) > l.pos+1 {
		l.pos++
		l.ncName()
	}
	return l.src[start:l.pos]
}

// calledName returns the next name if a parenthesis follows it, and reads nothing.
func (l *lexer) calledName() string {
	start := l.skipSpace()
	name := l.qName()
	if !l.sees("(") {
		name = ""
	}
	l.pos = start
	return name
}

func (l *lexer) seesLiteral() bool { return l.sees(`"`) || l.sees("'") }

func (l *lexer) literal() string {
	text, _, closed := strings.Cut(l.src[l.pos+1:], l.src[l.pos:l.pos+1])
	if !closed {
		l.fail(l.pos, "this quote is never closed")
		return ""
	}
	l.pos += len(text) + 2
	return text
}

func (l *lexer) seesNumber() bool { return numberEnd(l.src, l.skipSpace()) > l.pos }

func (l *lexer) number() float64 {
	start := l.pos
	l.pos = numberEnd(l.src, start)
	return parseNumber(l.src[start:l.pos])
}
