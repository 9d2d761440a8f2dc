package sqltable

import (
	"fmt"
	"strings"

	"amt/internal/base/table"
)

// spellIdentity returns the condition for the row whose identity is the last of the arguments.
func (t *Table) spellIdentity() string {
	var conditions []string
	first := len(t.arguments) - len(t.identity)
	for i, n := range t.identity {
		spelled := t.columns[n].sql
		if !t.isAddressed {
			spelled = t.session.dialect.stored(t.columns[n])
		}
		conditions = append(conditions, spelled+" = "+t.session.conn.Placeholder(first+i+1))
	}
	return strings.Join(conditions, " and ")
}

func (t *Table) spellColumns() string {
	var names []string
	for _, n := range t.chosen {
		names = append(names, t.columns[n].sql)
	}
	return strings.Join(names, ", ")
}

func (t *Table) spellSelect(sel *selection) (string, error) {
	s := &speller{Table: t}
	for _, argument := range t.arguments {
		_, form := asParameter(argument)
		s.forms = append(s.forms, form)
	}
	sql := fmt.Sprintf("select %s from %s", t.spellColumns(), t.sqlName)
	if conditions := s.conditions(sel); conditions != nil {
		sql += " where " + strings.Join(conditions, " and ")
	}
	var order []string
	for _, key := range sel.order[sel.equalCount+max(sel.from.count-1, 0):] {
		column := s.column(key.Field)
		spelled, _ := t.session.dialect.comparable(column, column, true)
		order = append(order, spelled+direction(key.Descending != sel.reverse))
	}
	if t.isAddressed {
		order = append(order, t.columns[t.identity[0]].sql+direction(sel.reverse))
	}
	if order != nil {
		sql += " order by " + strings.Join(order, ", ")
	}
	if sel.limit > 0 {
		sql += fmt.Sprintf(" limit %d", sel.limit)
	}
	if sel.locked {
		sql += t.session.dialect.lock()
	}
	return sql, s.err
}

func (s *speller) conditions(sel *selection) (conditions []string) {
	keys := sel.order[:sel.equalCount+sel.from.count]
	first := len(s.arguments) - len(keys)
	if sel.identity != nil {
		first -= len(s.identity)
		conditions = append(conditions, s.spellIdentity())
	}
	for i, key := range keys {
		if i < len(keys)-1 || sel.from.count == 0 {
			conditions = append(conditions, s.equal(key.Field, first+i))
			continue
		}
		operator := ">"
		if key.Descending != sel.reverse {
			operator = "<"
		}
		if !sel.from.isAfter {
			operator += "="
		}
		conditions = append(conditions, s.compare(s.column(key.Field), operator, s.parameter(first+i)))
	}
	if sel.filter != nil {
		conditions = append(conditions, s.node(sel.filter.Root).sql)
	}
	return conditions
}

// equal spares a keyed read the look at its column where the answer cannot matter: no NULL equals the value, and the
// rows of a table with lionrecno were stored by reports, which leave no blanks behind a text.
func (s *speller) equal(field, parameter int) string {
	c := s.columns[field]
	isSafe := c.field.Kind != table.Text && !c.IsFloat() || c.field.Kind == table.Text && s.recordNumber >= 0
	if c.content == unknownContent && isSafe && !isEmpty(s.arguments[parameter]) {
		return s.compare(term{s.session.dialect.stored(c), c.storedForm()}, "=", s.parameter(parameter))
	}
	return s.compare(s.column(field), "=", s.parameter(parameter))
}
