package interp

import (
	"cmp"
	"slices"
	"unicode/utf8"

	"amt/internal/base/picture"
	"amt/script/internal/syntax"
)

// printLayout is the declaration of a print layout. Its value is an elements with a slot for each field.
type printLayout struct {
	fields []*variable
	lines  [][]printItem
	// lifted holds the variables that stand in for the fields which are redefined.
	lifted []*variable
}

// printItem is a literal or a field, and its place on a line.
type printItem struct {
	pos     syntax.Pos
	literal string
	field   *variable
	column  int // from 0
	width   int // 0 for a field that is as wide as its value, and pushes along what is in its way
}

func printLayoutType() *hostType {
	return &hostType{
		name: "printlayout", signature: "name : PRINTLAYOUT ... END_PRINTLAYOUT", ours: true,
		help: "Lines to print. Each entry is `'text' [AT column]`, `name : type [FORMAT 'picture'] [VALUE v] [AT column]` " +
			"or `NEWLINE`. A field is `layout.name`, or just `name` if nothing else has that. It keeps its value when printed, except under DIALECT VENDOR.",
		usage: asLocal, clauses: []string{"members"},
		declare: declarePrintLayout,
		field: func(c *call) *expr {
			if v := layoutOf(c.self.typ).field(c.name.Key); v != nil {
				return printField(c.self, v)
			}
			return nil
		},
		fieldNames: func(t *dataType) (names []string) {
			for _, v := range layoutOf(t).fields {
				names = append(names, v.name.Text)
			}
			return names
		},
	}
}

// layoutOf returns an empty layout for one that is used before its declaration is checked.
func layoutOf(t *dataType) *printLayout {
	if layout, ok := t.info.(*printLayout); ok {
		return layout
	}
	return &printLayout{}
}

func (l *printLayout) field(key string) *variable {
	if i := slices.IndexFunc(l.fields, func(v *variable) bool { return v.name.Key == key }); i >= 0 {
		return l.fields[i]
	}
	return nil
}

func printField(layout *expr, v *variable) *expr {
	if v.typ.kind == kindBad {
		return badExpr()
	}
	if v.computed != nil {
		return v.computed()
	}
	values, index := pointer[elements](layout), v.index
	e := load(v.typ, location{find: func() *slot { return &values().items[index] }})
	e.place.part = "a field of a print layout"
	return e
}

func declarePrintLayout(d *declaration) func() any {
	layout := &printLayout{}
	d.typ.info = layout
	var line []printItem
	for _, def := range d.include(d.def.Type.Members) {
		switch {
		case def.Newline:
			layout.lines = append(layout.lines, d.arrange(line))
			line = nil
		case def.Literal != nil:
			if d.checkClauses(def, "at") && (def.Value != nil || def.Dims != nil) {
				d.errorf(def.Pos, "a text in a print layout takes nothing but AT")
			}
			text := def.Literal.Value
			line = append(line, printItem{pos: def.Pos, literal: text, column: d.column(def, line), width: utf8.RuneCountInString(text)})
		}
		for _, name := range def.Names {
			v := d.printVariable(layout, def, name)
			line = append(line, printItem{pos: name.Pos, field: v, column: d.column(def, line), width: printWidth(v.typ)})
		}
	}
	layout.lines = append(layout.lines, d.arrange(line))
	return func() any {
		values := &elements{items: make([]slot, len(layout.fields))}
		for i, v := range layout.fields {
			v.reset(&values.items[i])
		}
		return values
	}
}

// joinPrintLayouts makes one layout of those that a report and its insertables define under one name.
func joinPrintLayouts(defs []*syntax.Def) (joined []*syntax.Def) {
	places := map[string]int{}
	for _, d := range defs {
		if d.Type != nil && d.Type.Name.Key == "printlayout" && len(d.Names) == 1 {
			i, known := places[d.Names[0].Key]
			if known && joined[i].Source != d.Source {
				def, typ := *joined[i], *joined[i].Type
				typ.Members = slices.Concat(typ.Members, []*syntax.Def{{Newline: true}}, d.Type.Members)
				def.Type = &typ
				joined[i] = &def
				continue
			}
			places[d.Names[0].Key] = len(joined)
		}
		joined = append(joined, d)
	}
	return joined
}

func (d *declaration) printVariable(layout *printLayout, def *syntax.Def, name *syntax.Name) *variable {
	if old := layout.field(name.Key); old != nil && name.Key != "filler" {
		d.duplicate(name, old.name)
	}
	v := &variable{name: name, typ: d.definedType(def, "at"), index: len(layout.fields)}
	switch {
	case v.typ.kind == kindBad:
	case !v.typ.isPlain() || def.Dims != nil || def.Clause("redefines") != nil:
		d.errorf(name.Pos, "a field of a print layout holds one text, number or boolean")
		v.typ = badType
	case printWidth(v.typ) > picture.MaxWidth:
		d.errorf(name.Pos, "a field of a print layout is at most %d wide", picture.MaxWidth)
	}
	if lifted := d.scope.variables[qualifiedName(d.variable.name, name).Key]; lifted != nil {
		v.computed = func() *expr { return d.use(lifted, name.Pos) }
		layout.lifted = append(layout.lifted, lifted)
	}
	v.reset = d.initializer(v, def)
	layout.fields = append(layout.fields, v)
	return v
}

func printWidth(t *dataType) int {
	width := t.length
	switch {
	case t.picture != nil:
		return t.picture.Width()
	case t.kind == kindBool:
		return len("FALSE")
	case t.kind != kindNumber || width == 0:
		return width
	case t.scale > 0:
		width = max(width, t.scale+1) + len(".")
	}
	if !t.unsigned {
		width += len("-")
	}
	return width
}

// column returns where an item starts: at its AT, or right after the one before.
func (d *declaration) column(def *syntax.Def, before []printItem) int {
	if clause := def.Clause("at"); clause != nil {
		if e := d.want(d.constant(clause.Value), kindNumber); !e.isBad() {
			if column, ok := e.asDecimal()().Int64(); ok && column >= 1 && column <= picture.MaxWidth && e.typ.scale == 0 {
				return int(column - 1)
			}
			d.errorf(e.at, "a column is a whole number from 1 to %d", picture.MaxWidth)
		}
	}
	if len(before) == 0 {
		return 0
	}
	last := before[len(before)-1]
	return last.column + last.width
}

// arrange puts the items of a line in order, and reports those that overlap.
func (d *declaration) arrange(line []printItem) []printItem {
	slices.SortStableFunc(line, func(a, b printItem) int { return cmp.Compare(a.column, b.column) })
	for i := 1; i < len(line); i++ {
		if last := line[i-1]; line[i].column < last.column+last.width {
			d.errorf(line[i].pos, "this starts at column %d, but %s takes columns %d to %d", line[i].column+1, last.name(), last.column+1, last.column+last.width)
		}
	}
	return line
}

func (item printItem) name() string {
	if item.field != nil {
		return item.field.name.Text
	}
	return quote([]byte(item.literal))
}
