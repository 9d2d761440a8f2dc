package copybook

import (
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/suggest"
)

var clauseWords = []string{
	"PIC", "PICTURE", "USAGE", "REDEFINES", "OCCURS", "VALUE", "VALUES", "SIGN", "LEADING", "TRAILING", "SYNC",
	"SYNCHRONIZED", "SYNCHRONISED", "JUST", "JUSTIFIED", "BLANK", "IS", "GLOBAL", "EXTERNAL", "VOLATILE", "RENAMES",
	"DEPENDING", "ASCENDING", "DESCENDING", "INDEXED",
}

// usages lists the usages that we know, as usageOf spells them.
var usages = []string{
	"DISPLAY", "DISPLAY-1", "NATIONAL", "COMP", "COMP-0", "COMP-1", "COMP-2", "COMP-3", "COMP-3U", "COMP-4", "COMP-5", "COMP-6", "COMP-9",
	"COMP-X", "BINARY", "PACKED-DECIMAL", "INDEX", "POINTER", "BINARY-CHAR", "BINARY-SHORT", "BINARY-LONG", "BINARY-DOUBLE",
	"FLOAT-SHORT", "FLOAT-LONG",
}

func usageOf(t token) (usage string, known bool) {
	usage = strings.Replace(strings.ToUpper(t.text), "COMPUTATIONAL", "COMP", 1)
	return usage, !t.literal && slices.Contains(usages, usage)
}

func (p *parser) atClause() bool {
	_, isUsage := usageOf(p.peek())
	return isUsage || p.peek().is(clauseWords...)
}

func (p *parser) parseClause(e *Entry) {
	t := p.peek()
	_, isUsage := usageOf(t)
	switch {
	case p.accept("PIC", "PICTURE"):
		p.parsePicture(e)
	case isUsage || p.accept("USAGE"):
		p.parseUsage(e)
	case p.accept("REDEFINES"):
		p.once(t, e.Redefines.Text != "")
		e.Redefines = p.name()
	case p.accept("OCCURS"):
		p.once(t, e.Occurs != 0)
		p.parseOccurs(e)
	case p.accept("DEPENDING"):
		p.accept("ON")
		e.DependingOn = p.qualifiedName()
	case p.accept("ASCENDING", "DESCENDING", "INDEXED"):
		p.accept("KEY", "BY")
		p.accept("IS")
		for p.name(); p.atListedName(); {
			p.next++
		}
	case p.accept("VALUE", "VALUES"):
		p.parseValues(e)
	case p.accept("SIGN") || t.is("LEADING", "TRAILING"):
		p.parseSign(e)
	case p.accept("SYNC", "SYNCHRONIZED", "SYNCHRONISED"):
		p.accept("LEFT", "RIGHT")
		e.Sync = true
	case p.accept("JUST", "JUSTIFIED"):
		p.accept("RIGHT")
		e.Justified = true
	case p.accept("BLANK"):
		p.accept("WHEN")
		e.BlankWhenZero = p.accept("ZERO", "ZEROS", "ZEROES")
		if !e.BlankWhenZero {
			p.fail(t.Errorf("expected BLANK WHEN ZERO"))
		}
	case p.accept("DATE"): // DATE FORMAT YYXXXX, which changes no storage
		p.accept("FORMAT")
		p.accept("IS")
		p.name()
	case p.accept("IS", "GLOBAL", "EXTERNAL", "VOLATILE"):
	case !t.literal && len(t.text) <= 2 && strings.Trim(t.text, "0123456789") == "":
		p.fail(t.Errorf("the entry before level %s lacks its closing period", t.text))
	default:
		p.fail(t.Errorf("unknown clause %q%s", t.text, suggest.Hint(t.text, slices.Concat(clauseWords, usages))))
	}
}

// atListedName reports whether a list of keys or indexes goes on. A usage that we lack must not pass for a name.
func (p *parser) atListedName() bool {
	usage, _ := usageOf(p.peek())
	tail, isComp := strings.CutPrefix(usage, "COMP-")
	return isName(p.peek()) && !p.atClause() && (!isComp || len(tail) > 2)
}

func (p *parser) once(clause token, given bool) {
	if given {
		p.fail(clause.Errorf("%s repeats a clause of this entry; is a period missing?", clause.text))
	}
}

func (p *parser) parsePicture(e *Entry) {
	p.accept("IS")
	t := p.take()
	p.once(t, e.Picture.Text != "")
	if t.literal || t.is(".") {
		p.fail(t.Errorf("expected a picture, found %q", t.text))
	}
	// Blanks have been seen around a repeat count: X (10), X( 10 ).
	for p.more() && (strings.HasPrefix(p.peek().text, "(") || strings.Count(t.text, "(") > strings.Count(t.text, ")")) && p.peek().Line == t.Line {
		t.text += p.take().text
	}
	if _, inside, found := strings.Cut(t.text, "("); found {
		name, _, _ := strings.Cut(inside, ")")
		if value, isConstant := p.constants[strings.ToUpper(name)]; isConstant {
			t.text = strings.Replace(t.text, "("+name+")", "("+value+")", 1)
		}
	}
	e.Picture = Word{t.Position, t.text}
}

func (p *parser) parseUsage(e *Entry) {
	p.accept("IS")
	t := p.take()
	usage, known := usageOf(t)
	if !known {
		p.fail(t.Errorf("unknown usage %q%s", t.text, suggest.Hint(t.text, usages)))
	}
	p.once(t, e.Usage.Text != "")
	if strings.HasPrefix(usage, "BINARY-") && !p.accept("SIGNED") && p.accept("UNSIGNED") {
		usage += " UNSIGNED"
	}
	e.Usage = Word{t.Position, usage}
}

func (p *parser) parseSign(e *Entry) {
	p.accept("IS")
	t := p.take()
	if !t.is("LEADING", "TRAILING") {
		p.fail(t.Errorf("expected LEADING or TRAILING, found %q", t.text))
	}
	e.HasSign = true
	e.SignLeading = t.is("LEADING")
	e.SignSeparate = p.accept("SEPARATE")
	p.accept("CHARACTER")
}

func (p *parser) parseOccurs(e *Entry) {
	at := p.peek()
	e.Occurs = p.count()
	if p.accept("TO") {
		least := e.Occurs
		e.Occurs = p.count()
		if least > e.Occurs && !p.isFragment {
			p.fail(at.Errorf("OCCURS %d TO %d runs backwards", least, e.Occurs))
		}
	}
	if e.Occurs == 0 {
		p.fail(at.Errorf("a table needs at least one occurrence"))
	}
	p.accept("TIMES")
}

func (p *parser) count() int {
	t := p.take()
	if value, isConstant := p.constants[strings.ToUpper(t.text)]; isConstant {
		t.text = value
	}
	if p.isFragment && isName(t) {
		return 1
	}
	n, err := strconv.ParseUint(t.text, 10, 31)
	if err != nil {
		p.fail(t.Errorf("expected a number of occurrences, found %q", t.text))
	}
	return int(n)
}

func (p *parser) parseValues(e *Entry) {
	p.accept("IS", "ARE")
	for {
		low := p.literal()
		high := low
		if p.accept("THRU", "THROUGH") {
			high = p.literal()
		}
		e.Values = append(e.Values, [2]Literal{low, high})
		if e.Level != levelCondition || p.peek().is(".") {
			return
		}
		if p.peek().is("WHEN", "FALSE") {
			for p.accept("WHEN", "SET", "TO", "FALSE", "IS") {
			}
			p.literal()
			return
		}
	}
}

func (p *parser) literal() Literal {
	repeated := p.accept("ALL")
	switch t := p.take(); {
	case t.prefix == "X":
		stored, err := hex.DecodeString(t.text)
		if err != nil {
			p.fail(t.Errorf("X'%s' is not pairs of hexadecimal digits", t.text))
		}
		return Literal{Text: string(stored), IsBytes: true, Repeated: repeated}
	case t.literal:
		for p.accept("&") {
			t.text += p.take().text
		}
		return Literal{Text: t.text, Repeated: repeated}
	case t.is("ZERO", "ZEROS", "ZEROES"):
		return Literal{Text: "0", IsNumber: true, Repeated: true}
	case t.is("SPACE", "SPACES"):
		return Literal{Text: " ", Repeated: true}
	case t.is("QUOTE", "QUOTES"):
		return Literal{Text: `"`, Repeated: true}
	case t.is("LOW-VALUE", "LOW-VALUES", "NULL", "NULLS"):
		return Literal{Text: "\x00", IsBytes: true, Repeated: true}
	case t.is("HIGH-VALUE", "HIGH-VALUES"):
		return Literal{Text: "\xFF", IsBytes: true, Repeated: true}
	default:
		return p.number(t)
	}
}

func (p *parser) number(t token) Literal {
	text, isConstant := p.constants[strings.ToUpper(t.text)]
	if !isConstant {
		text = strings.Replace(t.text, ",", ".", 1)
	}
	_, err := decimal.Parse(text)
	mayBeConstant := isConstant || p.isFragment && isName(t)
	if err != nil && !mayBeConstant {
		p.fail(t.Errorf("expected a value, found %q", t.text))
	}
	return Literal{Text: text, IsNumber: err == nil}
}
