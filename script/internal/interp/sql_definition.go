package interp

import (
	"cmp"
	"slices"

	"amt/internal/base/decimal"
	"amt/internal/base/suggest"
	cells "amt/internal/base/table"
	"amt/internal/flow/database"
	"amt/script/internal/sqltable"
	"amt/script/internal/syntax"
)

// maxTableFields is PostgreSQL's limit of columns, less one for LIONRECNO.
const maxTableFields = 1599

// tableInfo is the definition of a SQL table.
type tableInfo struct {
	*sqltable.Table
	at     syntax.Pos
	fields []tableField
	// hasView and hasQuery say how the program's definitions use it.
	hasView, hasQuery bool
}

type tableField struct {
	name *syntax.Name
	typ  *dataType
	// timeLayout is how a date or a time must be written, in the terms of package time. Other fields have none.
	timeLayout string
}

// tableIndex is what the name of an index of a table stands for.
type tableIndex struct {
	table *tableInfo
	index *sqltable.Index
}

func tableType() *hostType {
	return &hostType{
		name: "table", ours: true, signature: "name : TABLE\n    field : type\n    ...\nEND_TABLE",
		help: "Defines a table of the report's database, which is made if it is missing. A field is a number, text, a boolean, " +
			"or of the type INT32, DBSDATE, DBSTIME or DBSDATETIME. `name : INDEX (table, field [DSC], ...) [UNIQUE]` defines an index of it.",
		declare: declareTable,
	}
}

func declareTable(d *declaration) func() any {
	t := &tableInfo{Table: &sqltable.Table{Name: d.variable.name.Text}, at: d.variable.name.Pos}
	faults := d.faults
	for _, def := range d.include(d.def.Type.Members) {
		for _, name := range def.Names {
			d.addTableField(t, def, name)
		}
	}
	switch {
	case !d.def.Type.IsTable:
		d.errorf(d.def.Type.Name.Pos, "this TABLE has no END_TABLE")
	case len(t.fields) == 0 && d.faults == faults:
		d.errorf(d.def.Pos, "a table needs at least one field")
	}
	d.typ.info = d.registerTable(t)
	d.m.usesDatabase = d.m.usesDatabase || d.module == d.report
	return func() any { return t }
}

func (c *compiler) addTableField(t *tableInfo, def *syntax.Def, name *syntax.Name) {
	field := tableField{name: name}
	field.typ, field.timeLayout = c.tableFieldType(def)
	switch other := t.fieldNamed(name.Key); {
	case other >= 0:
		c.duplicate(name, t.fields[other].name)
		return
	case len(t.fields) == maxTableFields:
		c.errorf(name.Pos, "a table has at most %d fields", maxTableFields)
		return
	case name.Key == sqltable.RecordNumber:
		c.errorf(name.Pos, "every table has LIONRECNO by itself; leave it out of the definition")
		return
	case field.typ.kind == kindBad:
	case !field.typ.isPlain() || def.Dims != nil:
		c.errorf(name.Pos, "a field of a table holds one number, text or boolean")
		field.typ = badType
	case def.Value != nil || def.Clause("redefines") != nil:
		c.errorf(name.Pos, "a field of a table takes no VALUE and no REDEFINES")
	}
	t.fields = append(t.fields, field)
	t.Fields = append(t.Fields, field.column())
}

// tableFieldType is definedType with the types that only a table has.
func (c *compiler) tableFieldType(def *syntax.Def) (_ *dataType, timeLayout string) {
	const mostFractionDigits = 7
	if def.Type == nil {
		return badType, ""
	}
	switch def.Type.Name.Key {
	case "int32":
		return c.bareType(def.Type, dataType{kind: kindNumber, name: "signed", length: 9}), ""
	case "dbsdate":
		return c.bareType(def.Type, *alphaType(len("2006-01-02"))), "2006-01-02"
	case "dbstime":
		timeLayout = "15:04:05"
	case "dbsdatetime":
		timeLayout = "2006-01-02 15:04:05"
	default:
		return c.definedType(def), ""
	}
	fraction := def.Type.Length
	if fraction > mostFractionDigits {
		c.errorf(def.Type.Name.Pos, "a time has at most %d digits after its seconds", mostFractionDigits)
	}
	return alphaType(len(timeLayout) + min(fraction, 1) + fraction), timeLayout
}

func (f tableField) column() cells.Column {
	column := cells.Column{Name: f.name.Text}
	switch f.typ.kind {
	case kindNumber:
		column.Kind = cells.Number
		column.Digits = cmp.Or(f.typ.length, decimal.SmallDigits)
		column.Scale = f.typ.scale
	case kindBool:
		column.Kind = cells.Bool
	default:
		column.Kind = cells.Text
		column.Length = f.typ.length
	}
	return column
}

// registerTable returns the one definition of a table that several global routines define for themselves.
func (c *compiler) registerTable(t *tableInfo) *tableInfo {
	for _, other := range c.m.tables {
		if database.ColumnName(other.Name) != database.ColumnName(t.Name) {
			continue
		}
		isSame := func(a, b tableField) bool { return foldKey(a.name.Key) == foldKey(b.name.Key) && a.typ.same(b.typ) }
		if slices.EqualFunc(t.fields, other.fields, isSame) {
			return other
		}
		c.errorf(t.at, "the table %s has other fields at %s; define it once, in globals.lion", t.Name, other.at)
	}
	c.m.tables = append(c.m.tables, t)
	c.m.databases.Tables = append(c.m.databases.Tables, t.Table)
	return t
}

func (c *compiler) finishTables() {
	for _, t := range c.m.tables {
		t.IsView = t.hasView && !t.hasQuery
	}
}

// fieldNamed returns the place of a field, or -1.
func (t *tableInfo) fieldNamed(key string) int {
	return slices.IndexFunc(t.fields, func(f tableField) bool { return foldKey(f.name.Key) == foldKey(key) })
}

func (t *tableInfo) fieldNames() (names []string) {
	for _, f := range t.fields {
		names = append(names, f.name.Text)
	}
	return names
}

// tableField returns the place of the field that an argument names, by itself or behind its table or query; else -1.
func (c *compiler) tableField(t *tableInfo, x syntax.Expr) int {
	name, isBare := x.(*syntax.Name)
	if member, ok := x.(*syntax.Member); ok {
		name = member.Name
	} else if !isBare {
		c.errorf(start(x), "expected a field of %s", t.Name)
		return -1
	}
	place := t.fieldNamed(name.Key)
	if place < 0 {
		c.errorf(name.Pos, "the table %s has no field %s%s", t.Name, name.Text, suggest.Hint(name.Text, t.fieldNames()))
	}
	return place
}

// tableArgument returns the table that a definition's first argument names, or nil. The name of an application may
// stand before it.
func (d *declaration) tableArgument() *tableInfo {
	if len(d.def.Type.Args) == 0 {
		return nil
	}
	x := d.def.Type.Args[0]
	if member, ok := x.(*syntax.Member); ok {
		x = member.Name
	}
	name, ok := x.(*syntax.Name)
	for s := d.scope; s != nil && ok; s = s.outer {
		if v := s.variables[name.Key]; v != nil {
			t, _ := v.typ.info.(*tableInfo)
			return t
		}
	}
	return nil
}

func declareTableIndex(d *declaration, t *tableInfo) func() any {
	index := &sqltable.Index{Name: d.variable.name.Text, Unique: d.def.Clause("unique") != nil}
	for _, arg := range d.def.Type.Args[1:] {
		x, descending := withoutOrder(arg)
		field := d.tableField(t, x)
		if slices.ContainsFunc(index.Keys, func(key sqltable.Key) bool { return key.Field == field && field >= 0 }) {
			d.errorf(start(x), "%s is a key of this index twice", describe(x))
		}
		index.Keys = append(index.Keys, sqltable.Key{Field: field, Descending: descending})
	}
	if len(index.Keys) == 0 {
		d.errorf(d.def.Type.Name.Pos, "INDEX needs a table and its keys, as in index (t_acct, acct-no)")
	}
	if clause := d.def.Clause("extension"); clause != nil {
		d.errorf(clause.Name.Pos, "EXTENSION is for the index of a file")
	}
	isSame := func(other *sqltable.Index) bool {
		return other.Unique == index.Unique && slices.Equal(other.Keys, index.Keys)
	}
	if same := slices.IndexFunc(t.Indexes, isSame); same >= 0 {
		index = t.Indexes[same]
	} else {
		t.Indexes = append(t.Indexes, index)
	}
	d.typ.info = &tableIndex{table: t, index: index}
	return func() any { return index }
}

// tableIndex compiles argument i as an index of a table. It returns nil if that was left out.
func (c *call) tableIndex(i int, t *tableInfo) *sqltable.Index {
	if !c.has(i) {
		return nil
	}
	e := c.host(i, "index")
	name, _ := e.typ.info.(*tableIndex)
	if name != nil && name.table == t {
		return name.index
	}
	if e.typ.info != nil {
		c.errorf(e.at, "%s is no index of the table %s", e.name(), t.Name)
	}
	return nil
}
