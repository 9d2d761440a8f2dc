package xpath

import (
	"slices"
	"strings"

	"amt/internal/base/suggest"
	"amt/xmltool/internal/scan"
)

func (p *parser) path() *expr {
	start := p.skipSpace()
	from := p.primary()
	var steps []*step
	switch {
	case from != nil:
		if p.sees("[") {
			from = newExpr(opFilter, NodeSet, p.nodeSet(from, start, "a predicate"))
			from.predicates = p.predicates()
		}
		if p.sees("/") {
			p.nodeSet(from, start, "a path")
		}
	case p.sees("/"):
		from = newExpr(opRoot, NodeSet)
		if !p.accept("//") && p.accept("/") && !p.seesStep() {
			return from
		}
		p.pos = start
	case p.seesStep():
		from = contextNode()
		steps = appendStep(nil, p.step())
	default:
		p.expected("a path, a number, text in quotes or a function")
		return contextNode()
	}
	for p.sees("/") {
		if p.accept("//") {
			steps = appendStep(steps, &step{axis: descendantOrSelf, test: nodeTest{kind: testNode}})
		} else {
			p.require("/")
		}
		steps = appendStep(steps, p.step())
	}
	if len(steps) == 0 {
		return from
	}
	x := newExpr(opPath, NodeSet, from)
	x.steps = steps
	return x
}

// appendStep adds s to a path, and simplifies the two ways in which paths are commonly wasteful: "." and "//".
func appendStep(steps []*step, s *step) []*step {
	if s.isBare(self) {
		return steps
	}
	if len(steps) > 0 && steps[len(steps)-1].isBare(descendantOrSelf) {
		last := steps[len(steps)-1]
		switch {
		case s.axis == child && len(s.ranked) == 0:
			s.axis = descendant
			steps = steps[:len(steps)-1]
		case s.axis == child || s.axis == attribute:
			last.test.kind = testBranch
			if s.axis == child {
				last.parentOf = &s.test
			}
		}
	}
	return append(steps, s)
}

func (s *step) isBare(a axis) bool {
	return s.axis == a && s.test.kind == testNode && len(s.plain)+len(s.ranked) == 0
}

func (p *parser) seesStep() bool {
	return p.sees(".") || p.sees("@") || p.sees("*") || scan.NCNameEnd(p.src, p.pos) > p.pos
}

func (p *parser) step() *step {
	if p.sees(".") {
		s := &step{axis: parent, test: nodeTest{kind: testNode}}
		if !p.accept("..") && p.accept(".") {
			s.axis = self
		}
		if p.sees("[") {
			p.fail(p.pos, "XPath 1.0 allows no predicate here; write %s::node()[...]", axisNames[s.axis])
		}
		return s
	}
	s := &step{axis: p.axis()}
	s.test = p.nodeTest(s.axis)
	if s.test.kind == testName && s.test.named && s.axis != namespace {
		p.namedSteps = append(p.namedSteps, s)
	}
	s.plain = p.predicates()
	if i := slices.IndexFunc(s.plain, (*expr).isPositional); i >= 0 {
		s.plain, s.ranked = s.plain[:i], s.plain[i:]
	}
	return s
}

func (p *parser) axis() axis {
	if p.accept("@") {
		return attribute
	}
	start := p.skipSpace()
	name := p.ncName()
	if !p.accept("::") {
		p.pos = start
		return child
	}
	i := slices.Index(axisNames[:], name)
	if i < 0 {
		p.fail(start, "there is no axis %s::%s", name, suggest.Hint(name, axisNames[:]))
		return child
	}
	return axis(i)
}

// nodeType returns testName for any name that is not that of a type of node.
func nodeType(name string) testKind {
	switch name {
	case "node":
		return testNode
	case "text":
		return testText
	case "comment":
		return testComment
	case "processing-instruction":
		return testInstruction
	}
	return testName
}

func (p *parser) nodeTest(a axis) nodeTest {
	if name := p.calledName(); name != "" {
		return p.typeTest(name)
	}
	if p.accept("*") {
		return nodeTest{}
	}
	start := p.pos
	test := nodeTest{rule: exactSpace, local: p.ncName(), named: true}
	switch prefix := test.local; {
	case prefix == "":
		p.expected("a name, * or a node test")
	case strings.HasPrefix(p.src[p.pos:], ":*"):
		p.pos += len(":*")
		test.local = ""
		test.named = false
		p.resolve(&test, prefix, start)
	case strings.HasPrefix(p.src[p.pos:], ":"):
		p.pos++
		test.local = p.ncName()
		if test.local == "" {
			p.fail(p.pos, "expected a name or * after the prefix %s", prefix)
		}
		p.resolve(&test, prefix, start)
	case p.options.AnyNamespace && a != attribute && a != namespace:
		test.rule = anySpace
	case p.options.Lenient && a != attribute && a != namespace:
		test.rule = documentSpace
	}
	return test
}

func (p *parser) typeTest(name string) nodeTest {
	test := nodeTest{kind: nodeType(name)}
	if test.kind == testName {
		p.fail(p.pos, "in XPath 1.0 a function cannot be a step; write %s(PATH)", name)
	}
	p.qName()
	p.require("(")
	if test.kind == testInstruction && p.seesLiteral() {
		test.local = p.literal()
		test.named = true
	}
	p.require(")")
	return test
}
