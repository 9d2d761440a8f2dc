package copybook

import (
	"strconv"
	"strings"
	"unicode"
)

// Entry is one data description, with those below it.
type Entry struct {
	Position
	Level int
	Name  string // empty for a filler
	// Description is the one that the entry lies in, or nil.
	Description *FileDescription

	Picture, Usage, Redefines Word
	Occurs                    int
	DependingOn               Word // GROUP.NAME when qualified

	HasSign, SignLeading, SignSeparate bool
	Sync, Justified, BlankWhenZero     bool

	Values     [][2]Literal // the first and last value of each range
	Conditions []*Entry
	Children   []*Entry
	Renames    []Renames // They belong to the outermost entry before them.
}

// FileDescription is an FD entry. The records that follow it are those of one file.
type FileDescription struct {
	// RecordSize is what RECORD CONTAINS says of fixed records, or 0.
	RecordSize int
}

// Renames is a level 66 entry: another name for an item, or for the storage from First through Last.
type Renames struct {
	Position
	Name        string
	First, Last Word
}

// Word is the operand of a clause; its Text is empty when the clause is absent.
type Word struct {
	Position
	Text string
}

// Literal is a constant.
type Literal struct {
	Text     string
	IsNumber bool
	Repeated bool
	IsBytes  bool
}

// The levels with a meaning of their own.
const (
	LevelRecord     = 1
	levelDeepest    = 49
	levelRenames    = 66
	LevelStandalone = 77
	levelConstant   = 78
	levelCondition  = 88
)

// Parse returns the outermost entries of a copybook in fixed or free form. When no form fits,
// the error is that of the form that got furthest.
func Parse(path, source string, find Finder) ([]*Entry, *Error) {
	file := &File{Path: path}
	lines := splitLines(source)
	var furthest *Error
	for _, f := range forms {
		entries, err := parseForm(file, lines, f, find)
		if err == nil {
			return entries, nil
		}
		if err.isFurther(furthest, f) {
			furthest = err
		}
	}
	return nil, furthest
}

func parseForm(file *File, lines []string, f form, find Finder) ([]*Entry, *Error) {
	tokens, err := scan(file, lines, f)
	if err != nil {
		return nil, err
	}
	x := expander{find: find}
	copyErr := x.expand(tokens, nil)
	if tokens, err = applyReplaceStatements(x.tokens); err != nil {
		return nil, err
	}
	// The text before a faulty COPY is parsed too, since it shows whether this is the right form.
	p := parser{file: file, tokens: tokens, constants: map[string]string{}, isFragment: copyErr != nil}
	p.parseAll()
	if copyErr != nil && (p.err == nil || p.next >= len(tokens)) {
		return nil, copyErr
	}
	return p.outermost, p.err
}

type parser struct {
	file   *File
	tokens []token
	// isFragment is set for text that is only tried out, and whose constants and groups may lie in another file.
	isFragment bool
	next       int
	err        *Error
	outermost  []*Entry
	open       []*Entry // the last entry and its groups
	constants  map[string]string
	// description is the one that is being read, or nil.
	description *FileDescription
}

func (p *parser) more() bool { return p.err == nil && p.next < len(p.tokens) }

// peek returns the next token; past the end, a period.
func (p *parser) peek() token {
	if p.more() {
		return p.tokens[p.next]
	}
	end := token{Position: Position{p.file, 1, 1}, text: "."}
	if n := len(p.tokens); n > 0 {
		end.Position = p.tokens[n-1].Position
	}
	return end
}

func (p *parser) take() token {
	t := p.peek()
	p.next++
	return t
}

func (p *parser) accept(words ...string) bool {
	if p.more() && p.peek().is(words...) {
		p.next++
		return true
	}
	return false
}

func (p *parser) fail(err *Error) {
	if p.err == nil {
		p.err = err
	}
}

func (p *parser) skipSentence() {
	for p.more() && !p.accept(".") {
		p.next++
	}
}

func (p *parser) parseAll() {
	for p.more() {
		switch t := p.peek(); {
		case p.accept("."):
		case p.accept("FD", "SD"):
			p.parseFileDescription()
		case t.is("DATA", "FILE", "WORKING-STORAGE", "LINKAGE", "LOCAL-STORAGE", "TITLE"):
			p.skipHeading()
		case t.is("EXEC"):
			for p.more() && !p.accept("END-EXEC") {
				p.next++
			}
		case t.is("COPY"): // Only a fragment still has these.
			p.parseCopy()
		case t.is("REPLACE") && p.isFragment:
			p.next++
			if !p.accept("OFF") {
				p.parseReplacements()
			}
		default:
			p.parseEntry()
		}
	}
	if len(p.outermost) == 0 && !p.isFragment {
		p.fail(p.peek().Errorf("no data description found: expected a level number, as in 01 RECORD-NAME"))
	}
}

func (p *parser) skipHeading() {
	first := p.take()
	if !first.is("TITLE") {
		p.description = nil
		if !p.peek().is("DIVISION", "SECTION") {
			p.fail(first.Errorf("expected a level number, found %q", first.text))
		}
	}
	p.skipSentence()
}

// parseFileDescription passes over all clauses but RECORD CONTAINS with a single length.
func (p *parser) parseFileDescription() {
	p.description = new(FileDescription)
	for p.more() && !p.accept(".") {
		if !p.take().is("RECORD") {
			continue
		}
		p.accept("CONTAINS")
		size, err := strconv.Atoi(p.peek().text)
		if err != nil {
			continue
		}
		p.next++
		if !p.peek().is("TO") {
			p.description.RecordSize = size
		}
	}
}

func (p *parser) parseEntry() {
	t := p.take()
	level, err := strconv.Atoi(t.text)
	special := level == levelRenames || level == LevelStandalone || level == levelConstant || level == levelCondition
	if err != nil || t.literal || len(t.text) > 2 || level < 1 || level > levelDeepest && !special {
		p.fail(t.Errorf("expected a level number, found %q", t.text))
		return
	}
	e := &Entry{Position: t.Position, Level: level, Description: p.description}
	if !p.accept("FILLER") && !p.peek().is(".") && !p.atClause() {
		e.Name = p.name().Text
	}
	if level == levelRenames {
		p.parseRenames(e)
		return
	}
	for p.more() && !p.accept(".") {
		p.parseClause(e)
	}
	p.attach(e)
}

func (p *parser) parseRenames(e *Entry) {
	renames := Renames{Position: e.Position, Name: e.Name}
	if p.accept("RENAMES") && isName(p.peek()) {
		renames.First = p.qualifiedName()
		if p.accept("THRU", "THROUGH") && isName(p.peek()) {
			renames.Last = p.qualifiedName()
		}
	}
	p.skipSentence()
	if len(p.open) > 0 && renames.Name != "" {
		p.open[0].Renames = append(p.open[0].Renames, renames)
	}
}

func (p *parser) attach(e *Entry) {
	switch {
	case e.Level == levelConstant:
		if len(e.Values) == 1 {
			p.constants[strings.ToUpper(e.Name)] = e.Values[0][0].Text
		}
		return
	case e.Level == levelCondition && len(p.open) == 0 && p.isFragment:
		return
	case e.Level == levelCondition && len(p.open) == 0:
		p.fail(e.Errorf("level 88 needs a field before it"))
		return
	case e.Level == levelCondition:
		owner := p.open[len(p.open)-1]
		owner.Conditions = append(owner.Conditions, e)
		return
	case e.Level == LevelStandalone:
		p.open = nil
	}
	for len(p.open) > 0 && p.open[len(p.open)-1].Level >= e.Level {
		p.open = p.open[:len(p.open)-1]
	}
	if len(p.open) == 0 {
		p.outermost = append(p.outermost, e)
	} else {
		group := p.open[len(p.open)-1]
		group.Children = append(group.Children, e)
	}
	p.open = append(p.open, e)
}

func isName(t token) bool {
	isPart := func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("-_:#$@()", r)
	}
	return !t.literal && strings.ContainsFunc(t.text, unicode.IsLetter) && strings.TrimFunc(t.text, isPart) == ""
}

func (p *parser) name() Word {
	t := p.take()
	if !isName(t) {
		p.fail(t.Errorf("expected a name, found %q", t.text))
	}
	// The marks around a :TAG: or (TAG) that REPLACING would change are no part of the name.
	return Word{t.Position, strings.NewReplacer(":", "", "(", "", ")", "").Replace(t.text)}
}

func (p *parser) qualifiedName() Word {
	word := p.name()
	for p.accept("OF", "IN") {
		word.Text = p.name().Text + "." + word.Text
	}
	return word
}
