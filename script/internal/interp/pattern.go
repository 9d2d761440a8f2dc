package interp

import (
	"errors"
	"fmt"
	"regexp"
	regexpsyntax "regexp/syntax"
	"unicode/utf8"

	"amt/internal/base/phrase"
)

// like compiles text LIKE pattern. Trailing blanks count on neither side.
func (c *compiler) like(left, right *expr) *expr {
	subject := c.trimmed(c.want(left, kindText))
	pattern := c.trimmed(c.want(right, kindText))
	if subject.isBad() || pattern.isBad() {
		return badExpr()
	}
	if pattern.impure {
		subject = subject.stable()
	}
	return boolExpr(func() bool { return isLike(subject.text(), pattern.text()) })
}

// isLike reports whether all of text fits a pattern in which % is any text and _ is any one character.
// After a mismatch only the last % need take more, so the time is never worse than the product of the lengths.
func isLike(text, pattern []byte) bool {
	var retryText, retryPattern []byte
	canRetry := false
	for len(text) > 0 {
		switch {
		case len(pattern) > 0 && pattern[0] == '%':
			pattern = pattern[1:]
			retryText, retryPattern = text, pattern
			canRetry = true
		case len(pattern) > 0 && pattern[0] == '_':
			_, size := utf8.DecodeRune(text)
			text, pattern = text[size:], pattern[1:]
		case len(pattern) > 0 && pattern[0] == text[0]:
			text, pattern = text[1:], pattern[1:]
		case canRetry:
			_, size := utf8.DecodeRune(retryText)
			retryText = retryText[size:]
			text, pattern = retryText, retryPattern
		default:
			return false
		}
	}
	for len(pattern) > 0 && pattern[0] == '%' {
		pattern = pattern[1:]
	}
	return len(pattern) == 0
}

// parsedArg compiles an argument that is the source of something that parse makes. A constant is checked before the
// run, and any other text is parsed again only when it changes.
func parsedArg[T any](c *call, source *expr, parse func(text string) (*T, error)) func() *T {
	source = c.want(source, kindText)
	var parsed *T
	var parsedText string
	current := func() *T {
		text := source.text()
		if parsed == nil || string(text) != parsedText {
			var err error
			parsedText = string(text)
			parsed, err = parse(parsedText)
			c.m.check(source.at, err)
		}
		return parsed
	}
	if source.constant {
		c.now(source.at, func() { current() })
	}
	return current
}

// compileRegexp keeps a fault short, since the library's own message repeats the whole expression.
func compileRegexp(text string) (*regexp.Regexp, error) {
	compiled, err := regexp.Compile(text)
	if fault, ok := errors.AsType[*regexpsyntax.Error](err); ok {
		return nil, fmt.Errorf("%s is no regular expression: %s", quote([]byte(text)), fault.Code)
	}
	return compiled, err
}

func compileMatches(c *call) *expr {
	text := c.lasting(0, c.trimmed(c.display(c.value(0))).text)
	expression := parsedArg(c, c.value(1), compileRegexp)
	return boolExpr(func() bool {
		subject := text()
		return expression().Match(subject)
	})
}

func compileMatch(c *call) *expr {
	text := c.lasting(0, c.trimmed(c.display(c.value(0))).text)
	expression := parsedArg(c, c.value(1), compileRegexp)
	group := func() int64 { return 0 }
	if c.has(2) {
		group = c.integer(2)
	}
	return textExpr(textType, func() []byte {
		subject := text()
		compiled := expression()
		n := group()
		if n < 0 || n > int64(compiled.NumSubexp()) {
			c.m.fail(c.argPos(2), "there is no group %d: the regular expression has %s", n, phrase.Count(compiled.NumSubexp(), "group"))
		}
		bounds := compiled.FindSubmatchIndex(subject)
		if bounds == nil || bounds[2*n] < 0 {
			return nil
		}
		return subject[bounds[2*n]:bounds[2*n+1]]
	})
}
