package interp

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/phrase"
	"amt/internal/base/suggest"
	"amt/script/internal/syntax"
)

// call is one use of a built-in, as its compile function sees it. The methods that take an argument's
// number (from 0) compile that argument and report what is wrong with it; use each argument once.
type call struct {
	*compiler
	at     syntax.Pos
	name   *syntax.Name
	self   *expr // what stands before the point
	args   []syntax.Expr
	target *dataType // of the variable, when the call is the whole right side of an assignment

	redirect   syntax.Expr // after RESULTOKTO
	reports    bool        // status was asked for
	lastImpure int         // 1 + the number of the last argument that calls a routine
}

// has reports whether argument i was given.
func (c *call) has(i int) bool {
	if i >= len(c.args) {
		return false
	}
	_, empty := c.args[i].(*syntax.Empty)
	return !empty
}

// value compiles argument i, whatever its type.
func (c *call) value(i int) *expr {
	if !c.has(i) {
		c.errorf(c.argPos(i), "%s needs a value as argument %d", c.title(), i+1)
		return badExpr()
	}
	e := c.expr(c.args[i])
	if e.impure {
		c.lastImpure = max(c.lastImpure, i+1)
	}
	return e
}

func (c *call) argPos(i int) syntax.Pos {
	if i < len(c.args) {
		return start(c.args[i])
	}
	return c.at
}

// title returns the built-in's name as messages show it.
func (c *call) title() string { return strings.ToUpper(c.name.Key) }

// text compiles argument i as text; a number or boolean shows as with &. The bytes are only lent.
func (c *call) text(i int) func() []byte { return c.lasting(i, c.display(c.value(i)).text) }

// lasting protects the text of argument i (-1 for self) from a later argument that calls a routine.
func (c *call) lasting(i int, text func() []byte) func() []byte {
	if i == len(c.args)-1 {
		return text
	}
	return func() []byte {
		if c.lastImpure > i+1 {
			return bytes.Clone(text())
		}
		return text()
	}
}

// str is text as a Go string, which costs an allocation.
func (c *call) str(i int) func() string {
	text := c.text(i)
	return func() string { return string(text()) }
}

// integer compiles argument i as a whole number.
func (c *call) integer(i int) func() int64 { return c.whole(c.value(i)) }

// number compiles argument i as a number.
func (c *call) number(i int) func() decimal.Decimal {
	return c.want(c.value(i), kindNumber).asDecimal()
}

// truth compiles argument i as a boolean.
func (c *call) truth(i int) func() bool { return c.want(c.value(i), kindBool).truth }

// word returns argument i in lower case if it is one of the given bare words, else "".
func (c *call) word(i int, words ...string) string {
	if i < len(c.args) {
		if name, ok := c.args[i].(*syntax.Name); ok && slices.Contains(words, name.Key) {
			return name.Key
		}
	}
	return ""
}

// keyword is word for an argument that can be nothing else. It returns "" if the argument was left out.
func (c *call) keyword(i int, words ...string) string {
	word := c.word(i, words...)
	if word == "" && c.has(i) {
		c.errorf(c.argPos(i), "expected %s%s", strings.ReplaceAll(strings.ToUpper(strings.Join(words, " ")), " ", " or "), suggest.Hint(describe(c.args[i]), words))
	}
	return word
}

// host compiles argument i, which must be of the named host type.
func (c *call) host(i int, name string) *expr { return c.wantHost(c.value(i), name) }

func (c *compiler) wantHost(e *expr, name string) *expr {
	if e.typ.kind != kindHost || e.typ.name != name {
		return c.mismatch(e, "a value of type "+name)
	}
	return e
}

// pointer returns the closure that yields the Go value of e, or nil for an empty reference.
func pointer[T any](e *expr) func() *T {
	ref := e.ref
	if e.place.isSlot() && e.place.fixed != nil {
		s := e.place.fixed
		return func() *T { value, _ := s.ref.(*T); return value }
	}
	return func() *T { value, _ := ref().(*T); return value }
}

// builtin compiles a use of b.
func (c *call) builtin(b *builtin) *expr {
	if n := len(c.args); n < b.min || n > b.max {
		c.errorf(c.at, "%s takes %s, not %d: %s", c.title(), argumentCount(b.min, b.max), n, b.signature)
		c.reports = true
		return badExpr()
	}
	c.noteQueryUse(c.self, b.name)
	e := b.compile(c)
	e.called = e.place == nil || b.max > 0
	if b.set != nil {
		e.called = false
		e.place = &place{part: "a property", raw: b.raw, set: func(value *expr) stmt {
			set := b.set(c, value)
			return func() flow { set(); return flowNext }
		}}
	}
	return e
}

func argumentCount(least, most int) string {
	switch most {
	case 0:
		return "no arguments"
	case least:
		return phrase.Count(most, "argument")
	case many:
		return "at least " + phrase.Count(least, "argument")
	}
	return fmt.Sprintf("%d to %d arguments", least, most)
}

// shared returns this program's one value of type T, for what a table keeps across its entries.
// Create runs on first use; it may add to c.m.atStart and c.m.atEnd.
func shared[T any](c *compiler, create func() *T) *T {
	for _, value := range c.shared {
		if found, ok := value.(*T); ok {
			return found
		}
	}
	value := create()
	c.shared = append(c.shared, value)
	return value
}
