package interp

import (
	"slices"

	"amt/internal/base/suggest"
	"amt/internal/flow/database"
	"amt/script/internal/sqltable"
	"amt/script/internal/syntax"
)

// tableInfo is the definition of a SQL table.
type tableInfo struct {
	*sqltable.Table
	at     syntax.Pos
	fields []tableField
	arrays []*tableArray
	// hasView and hasQuery say how the program's definitions use it.
	hasView, hasQuery bool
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
			"an INT32, DBSDATE, DBSTIME or DBSDATETIME, or an array of such. `name : INDEX (table, field [DSC], ...) [UNIQUE]` defines an index of it.",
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

// registerTable returns the one definition of a table that several global routines define for themselves.
func (c *compiler) registerTable(t *tableInfo) *tableInfo {
	for _, other := range c.m.tables {
		if database.ColumnName(other.Name) != database.ColumnName(t.Name) {
			continue
		}
		isSame := func(a, b tableField) bool { return foldKey(a.name.Key) == foldKey(b.name.Key) && a.typ.same(b.typ) }
		isSameArray := func(a, b *tableArray) bool { return a.first == b.first && a.typ.same(b.typ) }
		if slices.EqualFunc(t.fields, other.fields, isSame) && slices.EqualFunc(t.arrays, other.arrays, isSameArray) {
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

func (t *tableInfo) arrayNamed(key string) *tableArray {
	for _, array := range t.arrays {
		if foldKey(array.name.Key) == foldKey(key) {
			return array
		}
	}
	return nil
}

func (t *tableInfo) fieldNames() (names []string) {
	for _, f := range t.fields {
		if !f.isElement {
			names = append(names, f.name.Text)
		}
	}
	for _, array := range t.arrays {
		names = append(names, array.name.Text)
	}
	return names
}

// tablePlaces returns the places of the field or array that an argument names, by itself or behind its table or query.
func (c *compiler) tablePlaces(t *tableInfo, x syntax.Expr) []int {
	name, isBare := x.(*syntax.Name)
	if member, ok := x.(*syntax.Member); ok {
		name = member.Name
	} else if !isBare {
		c.errorf(start(x), "expected a field of %s", t.Name)
		return nil
	}
	if array := t.arrayNamed(name.Key); array != nil {
		return array.places()
	}
	place := t.fieldNamed(name.Key)
	if place < 0 {
		c.errorf(name.Pos, "the table %s has no field %s%s", t.Name, name.Text, suggest.Hint(name.Text, t.fieldNames()))
		return nil
	}
	return []int{place}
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
		for _, field := range d.tablePlaces(t, x) {
			if slices.ContainsFunc(index.Keys, func(key sqltable.Key) bool { return key.Field == field }) {
				d.errorf(start(x), "%s is a key of this index twice", describe(x))
			}
			index.Keys = append(index.Keys, sqltable.Key{Field: field, Descending: descending})
		}
	}
	if len(d.def.Type.Args) == 1 {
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
