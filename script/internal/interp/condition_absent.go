package interp

import (
	"amt/recfile"
	"amt/script/internal/syntax"
)

// recordReads follows which fields an expression over a record reads. Some may be absent from a record, because they lie
// in another REDEFINES branch or are a table's null. A test that reads an absent field is false, whatever its operator.
type recordReads struct {
	record *slot
	// ignoresAbsence is set for the conditions that choose the branches, which must see every field.
	ignoresAbsence bool
	// countsShortRecords makes a number absent from a record that ends before it. A mere condition takes it for zero.
	countsShortRecords bool
	// all is every field that has been read, and unguarded those that may be absent and are not yet part of a test.
	all, unguarded []*recfile.Field
}

// compileOverRecord is dispatch for an expression over a record.
func (c *compiler) compileOverRecord(x syntax.Expr, target *dataType) *expr {
	reads := c.reads
	before := len(reads.unguarded)
	e := c.column(x)
	if e == nil {
		e = c.dispatch(x, target)
	}
	if e.place != nil && e.place.field != nil {
		reads.note(e.place.field.member.field)
	}
	if e.truth == nil || len(reads.unguarded) == before {
		return e
	}
	lacksAny := c.absenceTest(reads.unguarded[before:], start(x))
	reads.unguarded = reads.unguarded[:before:before]
	truth := e.truth
	return boolExpr(func() bool { return !lacksAny() && truth() })
}

func (r *recordReads) note(f *recfile.Field) {
	r.all = append(r.all, f)
	if f.IsConditional() && !r.ignoresAbsence || f.IsColumn() && f.Kind != recfile.Text || r.countsShortRecords && f.IsNumber() {
		r.unguarded = append(r.unguarded, f)
	}
}

// absenceTest returns the test of whether the record at hand lacks any of the fields.
func (c *compiler) absenceTest(fields []*recfile.Field, pos syntax.Pos) func() bool {
	m := c.m
	record := c.reads.record
	countsShortRecords := c.reads.countsShortRecords
	return func() bool {
		for _, f := range fields {
			uses, err := record.ref.(*recfile.Record).Uses(f)
			m.check(pos, err)
			mayBeNull := f.IsColumn() || countsShortRecords && f.IsNumber()
			if !uses || mayBeNull && !record.ref.(*recfile.Record).Has(f, 0) {
				return true
			}
		}
		return false
	}
}
