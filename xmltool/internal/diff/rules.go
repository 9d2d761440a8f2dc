package diff

import (
	"errors"
	"fmt"
	"hash/maphash"
	"strings"

	"amt/xmltool/internal/xpath"
)

// Rules say what is left out of a comparison, and which elements are paired by a key.
type Rules struct {
	Ignore []string
	Keys   []Key
	// Names says what the names in the XPaths mean.
	Names xpath.Options
}

// Key has the elements that Element selects paired by the value that the XPath Value has at each.
type Key struct{ Element, Value string }

// rule is a compiled XPath to ignore, or a key.
type rule struct {
	// source is the XPath of the nodes as it was given, and valueSource that of a key's value.
	source, valueSource string
	nodes               *xpath.Expr
	value               *xpath.Expr // nil unless the rule is a key
	stream              *xpath.Stream
	// hasNodes and hasValues say whether the XPaths have selected anything.
	hasNodes, hasValues bool
}

// NewReaders returns a reader for each of two documents.
func NewReaders(rules Rules) (readers [2]*Reader, err error) {
	shared := hasher{maphash.MakeSeed(), maphash.MakeSeed()}
	for side := range readers {
		// An expression keeps the state of its stream, so each reader needs its own.
		readers[side] = &Reader{hasher: shared}
		readers[side].rules, err = rules.compile()
		if err != nil {
			break
		}
	}
	return readers, err
}

func (r Rules) compile() ([]*rule, error) {
	var rules []*rule
	for _, source := range r.Ignore {
		nodes, err := r.compileNodes(source)
		if err != nil {
			return nil, err
		}
		rules = append(rules, &rule{source: source, nodes: nodes})
	}
	for _, key := range r.Keys {
		nodes, err := r.compileNodes(key.Element)
		if err != nil {
			return nil, err
		}
		value, err := xpath.Compile(key.Value, r.Names)
		if err != nil {
			return nil, err
		}
		rules = append(rules, &rule{source: key.Element, valueSource: key.Value, nodes: nodes, value: value})
	}
	return rules, nil
}

// compileNodes compiles an XPath that selects nodes. A relative one may start anywhere, as a pattern of XSLT does.
func (r Rules) compileNodes(source string) (*xpath.Expr, error) {
	if strings.TrimSpace(source) == "" {
		return nil, errors.New("an XPath cannot be empty")
	}
	x, err := xpath.Compile(source, r.Names)
	if err != nil {
		return nil, err
	}
	if x.Type() != xpath.NodeSet {
		return nil, fmt.Errorf("XPath %s gives %s, but nodes are needed here", source, x.Type())
	}
	if anywhere, err := xpath.Compile("//"+source, r.Names); err == nil {
		return anywhere, nil
	}
	return x, nil
}

// Unused describes the rules that had no effect on either document.
func Unused(readers [2]*Reader) (notes []string) {
	for i, left := range readers[0].rules {
		right := readers[1].rules[i]
		hasNodes := left.hasNodes || right.hasNodes
		switch {
		case left.value == nil && !hasNodes:
			notes = append(notes, fmt.Sprintf("nothing was ignored for %s, which neither document has", left.source))
		case left.value != nil && !hasNodes:
			notes = append(notes, fmt.Sprintf("the key of %s was not used, because neither document has such an element", left.source))
		case left.value != nil && !left.hasValues && !right.hasValues:
			notes = append(notes, fmt.Sprintf("no %s has the key %s, so they were paired in order", left.source, left.valueSource))
		}
	}
	return notes
}

// appendPredicate appends the predicate that finds an element by one part of its key.
func appendPredicate(dst []byte, expression string, value []byte) []byte {
	dst = append(dst, '[')
	text := string(value)
	var before, after string
	switch {
	case !strings.Contains(text, "'"):
		before, after = "='", "']"
	case !strings.Contains(text, `"`):
		before, after = `="`, `"]`
	default:
		before, after = "=concat('", "')]"
		text = strings.ReplaceAll(text, "'", `',"'",'`)
	}
	dst = append(append(dst, expression...), before...)
	return append(append(dst, text...), after...)
}
