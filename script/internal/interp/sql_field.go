package interp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"amt/internal/base/decimal"
	cells "amt/internal/base/table"
	"amt/script/internal/sqltable"
	"amt/script/internal/syntax"
)

// maxTableFields is PostgreSQL's limit of columns, less one for LIONRECNO.
const maxTableFields = 1599

// tableField is what one column of a table holds: a field, or an element of an array.
type tableField struct {
	name *syntax.Name
	typ  *dataType
	// timeLayout is how a date or a time must be written, in the terms of package time. Other fields have none.
	timeLayout string
	// initial is the value with which a query starts.
	initial   slot
	isElement bool
	stamp     stamp
	// stampLayout is how the present moment is written for the stamp.
	stampLayout string
}

// stamp says when a field gets the present date or time.
type stamp uint8

const (
	noStamp stamp = iota
	stampIfBlank
	stampOnInsert
	stampOnChange
)

// keptByTheRun is why a program cannot assign to LIONCREATEDDATE and its like.
const keptByTheRun = "filled in by INSERT and UPDATE"

// tableArray is an array among the fields of a table. Its elements lie in a run of columns.
type tableArray struct {
	name  *syntax.Name
	typ   *dataType
	first int
}

func (a *tableArray) places() (places []int) {
	for i := range a.typ.elements() {
		places = append(places, a.first+i)
	}
	return places
}

func (c *compiler) addTableField(t *tableInfo, def *syntax.Def, name *syntax.Name) {
	field := tableField{name: name}
	field.typ, field.timeLayout = c.tableFieldType(def)
	switch {
	case name.Key == sqltable.RecordNumber:
		c.errorf(name.Pos, "every table has LIONRECNO by itself; leave it out of the definition")
		return
	case field.typ.kind == kindBad:
	case !field.typ.isPlain():
		c.errorf(name.Pos, "a field of a table holds numbers, text or booleans; for a date, use DBSDATE")
		field.typ = badType
	case def.Clause("redefines") != nil:
		c.errorf(name.Pos, "a field of a table takes no REDEFINES")
	default:
		c.setInitial(&field, def)
	}
	if typ := c.arrayOf(field.typ, def.Dims); typ.kind == kindArray {
		c.addTableArray(t, field, typ)
	} else {
		c.addColumn(t, field)
	}
}

// addTableArray gives each element a column, which is named as the array with the element's number after it.
func (c *compiler) addTableArray(t *tableInfo, field tableField, typ *dataType) {
	array := &tableArray{name: field.name, typ: typ, first: len(t.fields)}
	if !c.isNewInTable(t, array.name) {
		return
	}
	field.isElement = true
	for i := range typ.elements() {
		suffix := fmt.Sprintf("_%d", i+1)
		field.name = &syntax.Name{Pos: array.name.Pos, Text: array.name.Text + suffix, Key: array.name.Key + suffix}
		if !c.addColumn(t, field) {
			return
		}
	}
	t.arrays = append(t.arrays, array)
}

func (c *compiler) addColumn(t *tableInfo, field tableField) bool {
	if !c.isNewInTable(t, field.name) {
		return false
	}
	if len(t.fields) == maxTableFields {
		c.errorf(field.name.Pos, "a table has at most %d fields and elements of arrays", maxTableFields)
		return false
	}
	t.fields = append(t.fields, field)
	t.Fields = append(t.Fields, field.column())
	return true
}

func (c *compiler) isNewInTable(t *tableInfo, name *syntax.Name) bool {
	if other := t.fieldNamed(name.Key); other >= 0 {
		c.duplicate(name, t.fields[other].name)
		return false
	}
	if other := t.arrayNamed(name.Key); other != nil {
		c.duplicate(name, other.name)
		return false
	}
	return true
}

// tableFieldType is definedType with the types that only a table has.
func (c *compiler) tableFieldType(def *syntax.Def) (_ *dataType, timeLayout string) {
	const mostFractionDigits = 7
	if def.Type == nil {
		return badType, ""
	}
	switch def.Type.Name.Key {
	case "structure":
		c.unsupported(def.Type.Name.Pos, "structure in a table", "a STRUCTURE in a table is not supported: define its members as fields, or all of it as one alpha")
		return badType, ""
	case "int32":
		return c.bareType(def.Type, dataType{kind: kindNumber, name: "signed", length: 9}), ""
	case "dbsdate":
		return c.bareType(def.Type, *alphaType(len(time.DateOnly))), time.DateOnly
	case "dbstime":
		timeLayout = time.TimeOnly
	case "dbsdatetime":
		timeLayout = time.DateTime
	default:
		return c.definedType(def), ""
	}
	fraction := def.Type.Length
	if fraction > mostFractionDigits {
		c.errorf(def.Type.Name.Pos, "a time has at most %d digits after its seconds", mostFractionDigits)
		return badType, ""
	}
	return alphaType(len(timeLayout) + min(fraction, 1) + fraction), timeLayout
}

// setInitial works out what a field holds before the program assigns to it.
func (c *compiler) setInitial(field *tableField, def *syntax.Def) {
	word, _ := def.Value.(*syntax.Name)
	switch key := field.name.Key; {
	case key == "lioncreateddate" || key == "lionmodifieddate":
		c.setAuditStamp(field, def, time.DateOnly, "20060102")
	case key == "lioncreatedtime" || key == "lionmodifiedtime":
		c.setAuditStamp(field, def, time.TimeOnly, "150405")
	case word != nil && slices.Contains([]string{"current_date", "current_time", "current_timestamp"}, word.Key) && field.timeLayout != "":
		field.stamp = stampIfBlank
		field.stampLayout = field.fullTimeLayout()
	case def.Value != nil:
		c.storeConstant(scratch(field.typ, &field.initial, field.name.Text, field.name.Pos), def.Value)
	}
}

func (c *compiler) setAuditStamp(field *tableField, def *syntax.Def, asText, asDigits string) {
	field.stamp = stampOnChange
	if strings.HasPrefix(field.name.Key, "lioncreated") {
		field.stamp = stampOnInsert
	}
	switch typ := field.typ; {
	case def.Value != nil || def.Dims != nil:
		c.errorf(field.name.Pos, "%s is %s, so it has no VALUE and is no array", strings.ToUpper(field.name.Key), keptByTheRun)
	case field.timeLayout == asText:
		field.stampLayout = field.fullTimeLayout()
	case typ.kind == kindNumber && typ.length >= len(asDigits) && typ.scale == 0:
		field.stampLayout = asDigits
	default:
		kind := field.name.Key[len(field.name.Key)-len("date"):]
		c.errorf(field.name.Pos, "%s must be a DBS%s or a NUMERIC %d", strings.ToUpper(field.name.Key), strings.ToUpper(kind), len(asDigits))
	}
}

// fullTimeLayout is the field's layout with all the digits that it has after the seconds.
func (f *tableField) fullTimeLayout() string {
	return (f.timeLayout + ".0000000")[:f.typ.length]
}

// checkTime refuses a date or time that is neither blank nor written in the database's way.
func (f *tableField) checkTime(text []byte) error {
	if f.timeLayout == "" || len(text) == 0 {
		return nil
	}
	if _, err := time.Parse(f.timeLayout, string(text)); err != nil || len(text) < len(f.timeLayout) {
		example := time.Date(2026, 12, 31, 23, 59, 0, 0, time.UTC).Format(f.timeLayout)
		return fmt.Errorf("%s holds %s, which is no date or time such as '%s'", f.name.Text, quote(text), example)
	}
	return nil
}

func (f *tableField) column() cells.Column {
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

// stamping returns what gives the present date or time to the fields that have one of some stamps.
func (t *tableInfo) stamping(stamps ...stamp) func(*sqlQuery) {
	places := t.placesWith(stamps...)
	if places == nil {
		return func(*sqlQuery) {}
	}
	return func(q *sqlQuery) {
		moment := time.Now()
		for _, place := range places {
			field, s := &t.fields[place], &q.slots[place]
			if field.stamp != stampIfBlank || len(s.text) == 0 {
				s.setCell(cells.Cell{Kind: cells.Text, Data: moment.AppendFormat(nil, field.stampLayout)}, field.typ)
			}
		}
	}
}

func (t *tableInfo) placesWith(stamps ...stamp) (places []int) {
	for place := range t.fields {
		if slices.Contains(stamps, t.fields[place].stamp) {
			places = append(places, place)
		}
	}
	return places
}
