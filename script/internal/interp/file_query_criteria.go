package interp

import (
	"errors"
	"io"
	"slices"

	"amt/internal/base/phrase"
	"amt/script/internal/fileid"
	"amt/script/internal/syntax"
)

func (q *query) forgetCriteria() {
	q.equal = q.equal[:0]
	q.start = q.start[:0]
	q.starts = 0
	q.filter = nil
}

// compileKeyValues compiles EQUAL or START.
func compileKeyValues(c *call) *expr {
	m, pos, title, q, values := c.m, c.at, c.title(), queryOf(c.self), new(keyValues)
	for i := range c.args {
		values.add(c.compiler, "=", c.value(i))
	}
	return action(func() {
		values.compute()
		if q.Index() == fileid.FileOrder {
			m.fail(pos, "%s needs an index: call INDEX first", title)
		}
		q.checkKeyCount(m, pos, title, len(values.bounds))
		if title == "START" {
			q.start = append(q.start[:0], values.bounds...)
		} else {
			q.equal = append(q.equal[:0], values.bounds...)
		}
		q.rewind(m, pos)
	})
}

func (q *query) checkKeyCount(m *machine, pos syntax.Pos, given string, count int) {
	if index := &q.file.Indexes[q.Index()]; count > len(index.Keys) {
		m.fail(pos, "%s has %s, but %s has %d values", index.Name, phrase.Count(len(index.Keys), "key"), given, count)
	}
}

func compileFileWhere(c *call) *expr {
	m, pos, q := c.m, c.at, queryOf(c.self)
	if q == nil {
		return badExpr()
	}
	computeValues := func() {}
	var filter func() bool
	if c.has(0) {
		w := c.where(nil)
		computeValues = w.computeValues
		filter = w.root.truth
	}
	return action(func() {
		computeValues()
		q.filter = filter
		q.rewind(m, pos)
	})
}

// rewind makes the next read start at the first record that meets the criteria.
func (q *query) rewind(m *machine, pos syntax.Pos) {
	q.starts = len(q.start)
	if q.starts == 0 {
		q.Limit(q.equal)
		return
	}
	q.checkKeyCount(m, pos, "EQUAL together with START", len(q.equal)+q.starts)
	q.limit()
}

// limit selects a stretch of the index. START (a, b) reads the records that have a and are from b on, and then those
// that are past a.
func (q *query) limit() {
	bounds := slices.Concat(q.equal, q.start[:q.starts])
	last := len(bounds) - 1
	bounds[last].Operator = ">"
	if q.file.Indexes[q.Index()].Keys[last].Descending {
		bounds[last].Operator = "<"
	}
	if q.starts == len(q.start) {
		bounds[last].Operator += "="
	}
	q.Limit(bounds)
}

// nextMatch reads the next record that meets the criteria, or returns io.EOF.
func (q *query) nextMatch() error {
	for {
		err := q.Next(&q.buffer.Buffer)
		switch {
		case errors.Is(err, io.EOF) && q.starts > 1:
			q.starts--
			q.limit()
		case err != nil || q.filter == nil || q.filter():
			return err
		default:
			q.clear() // The fields must not be left with a record that does not meet the condition.
		}
	}
}
