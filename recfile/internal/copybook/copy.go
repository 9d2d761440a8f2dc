package copybook

import (
	"slices"
	"strings"
)

// The limits keep copybooks that copy each other many times over from taking all memory.
const (
	maxCopyDepth = 32
	maxCopies    = 10_000
	maxTokens    = 4 << 20
)

// Finder returns the path and text of the copybook that a COPY statement in the file from names.
// The library is that of COPY NAME OF LIBRARY, or empty.
type Finder func(name, library, from string) (path, text string, err error)

// expander puts the text of other copybooks in the place of COPY statements.
type expander struct {
	find   Finder
	copies int
	tokens []token
}

// copyStatement is COPY NAME OF LIBRARY REPLACING ...
type copyStatement struct {
	Position
	name, library string
	replacing     []replacement
}

// expand adds the tokens of one file. Outer holds the REPLACING phrases of the statements that led to it,
// innermost first.
func (x *expander) expand(tokens []token, outer [][]replacement) *Error {
	p := &parser{tokens: tokens}
	start := 0
	for p.more() {
		isInclude := startsInclude(tokens[p.next:])
		if !p.peek().is("COPY") && !isInclude {
			p.next++
			continue
		}
		if err := x.add(tokens[start:p.next], outer); err != nil {
			return err
		}
		if isInclude {
			if err := x.include(tokens[p.next:], outer); err != nil {
				return err
			}
			p.next += includeLength
			start = p.next
			continue
		}
		statement := p.parseCopy()
		if p.err != nil {
			return p.err
		}
		if err := x.copy(statement, outer); err != nil {
			return err
		}
		start = min(p.next, len(tokens))
	}
	return x.add(tokens[start:], outer)
}

func (x *expander) add(tokens []token, phrases [][]replacement) *Error {
	replaced, err := replaceAll(tokens, phrases)
	if err != nil {
		return err
	}
	x.tokens = append(x.tokens, replaced...)
	if len(x.tokens) > maxTokens && len(tokens) > 0 && tokens[0].File.CopiedAt != nil {
		return tokens[0].Errorf("the copied text has more than the limit of %d words", maxTokens)
	}
	return nil
}

func (x *expander) copy(statement copyStatement, outer [][]replacement) *Error {
	x.copies++
	if x.copies > maxCopies {
		return statement.Errorf("there are more than the limit of %d COPY statements", maxCopies)
	}
	if len(outer) >= maxCopyDepth {
		return statement.Errorf("COPY is nested deeper than the limit of %d", maxCopyDepth)
	}
	path, text, err := x.find(statement.name, statement.library, statement.File.Path)
	if err != nil {
		return statement.Wrap(err)
	}
	for at := &statement.Position; at != nil; at = at.File.CopiedAt {
		if at.File.Path == path {
			return statement.Errorf("%s copies itself", path)
		}
	}
	phrases := slices.Concat([][]replacement{statement.replacing}, outer)
	tokens, fault := scanCopied(&File{Path: path, CopiedAt: &statement.Position}, text, phrases)
	if fault != nil {
		return fault
	}
	return x.expand(tokens, phrases)
}

// scanCopied returns the tokens of a copied file in the first form that fits it, which need not be the form of the
// file that copies it. If none fits, the text may be part of an entry, and the form that got furthest is taken.
func scanCopied(file *File, text string, phrases [][]replacement) ([]token, *Error) {
	lines := splitLines(text)
	var best []token
	var furthest *Error
	for _, f := range forms {
		tokens, err := scan(file, lines, f)
		if err == nil {
			err = checkFragment(tokens, phrases)
		}
		if err == nil {
			return tokens, nil
		}
		if err.isFurther(furthest, f) {
			best = tokens
			furthest = err
		}
	}
	if best == nil {
		return nil, furthest
	}
	return best, nil
}

func checkFragment(tokens []token, phrases [][]replacement) *Error {
	replaced, err := replaceAll(tokens, phrases)
	if err != nil {
		return err
	}
	p := &parser{tokens: replaced, constants: map[string]string{}, isFragment: true}
	p.parseAll()
	return p.err
}

func (p *parser) parseCopy() copyStatement {
	statement := copyStatement{Position: p.take().Position}
	statement.name = p.textName()
	if p.accept("OF", "IN") {
		statement.library = p.textName()
	}
	if p.accept("SUPPRESS") {
		p.accept("PRINTING")
	}
	if p.accept("REPLACING") {
		statement.replacing = p.parseReplacements()
	}
	if t := p.take(); !t.is(".") {
		p.fail(t.Errorf("expected REPLACING or the period that ends COPY, found %q", t.text))
	}
	return statement
}

func (p *parser) textName() string {
	t := p.take()
	if t.is(".") || strings.TrimSpace(t.text) == "" {
		p.fail(t.Errorf("COPY needs the name of a copybook"))
	}
	return t.text
}
