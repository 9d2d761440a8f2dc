package interp

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"amt/recfile"
	"amt/script/internal/syntax"
)

// Condition is a condition over the fields of a layout. It is for one goroutine.
type Condition struct {
	m      *machine
	record *slot
	run    func()
	holds  bool
	reads  []*recfile.Field
	// counted is the tables with DEPENDING ON that the condition may look into, and tidy a copy of the record
	// in which their unused occurrences are blank or zero.
	counted []countedTable
	tidy    recfile.Record
}

// countedTable is a field with DEPENDING ON, at the shift of its first occurrence.
type countedTable struct {
	field *recfile.Field
	shift int
}

// CompileCondition checks a condition, whose faults are placed in a source of the given name.
func CompileCondition(name, text string, layout *recfile.Layout) (*Condition, error) {
	return compileCondition(name, text, layout, &recordReads{})
}

// CompileVariant is CompileCondition for a condition that chooses a REDEFINES branch, and so reads every branch.
func CompileVariant(name, text string, layout *recfile.Layout) (*Condition, error) {
	return compileCondition(name, text, layout, &recordReads{ignoresAbsence: true})
}

// Reads returns the fields that the condition names.
func (c *Condition) Reads() []*recfile.Field { return c.reads }

func compileCondition(name, text string, layout *recfile.Layout, reads *recordReads) (*Condition, error) {
	return compileOver(name, text, layout, reads, func(c *compiler, parsed syntax.Expr, condition *Condition) func() {
		truth := c.condition(parsed).truth
		return func() { condition.holds = truth() }
	})
}

// compileOver parses an expression over the fields of a layout, and has build make the closure that computes it.
func compileOver(name, text string, layout *recfile.Layout, reads *recordReads, build func(*compiler, syntax.Expr, *Condition) func()) (*Condition, error) {
	c := newCompiler(Options{})
	c.report = newModule(name, nil)
	c.position = position{module: c.report, scope: c.report.scope}
	root := layoutMember(layout)
	record := &variable{name: &syntax.Name{}, typ: root.typ, slot: new(slot), member: root, readOnly: "a field of the record"}
	c.scope.record = record
	reads.record = record.slot
	c.reads = reads
	isField := func(key string) bool { return len(root.find(key)) > 0 }
	condition := &Condition{m: c.m, record: record.slot}
	condition.run = build(c, syntax.ParseCondition(syntax.NewSource(name, text), isField, c.errs), condition)
	if err := c.errs.Err(); err != nil {
		return nil, err
	}
	condition.reads = reads.all
	if strings.Contains(text, "[") {
		condition.findCounted(layout.Root, 0)
	}
	return condition, nil
}

// findCounted leaves out the tables that share their storage with another REDEFINES branch.
func (c *Condition) findCounted(group *recfile.Field, shift int) {
	for _, f := range group.Children {
		if f.Redefines != nil || slices.ContainsFunc(group.Children, func(other *recfile.Field) bool { return other.Redefines == f }) {
			continue
		}
		if f.DependsOn != nil {
			c.counted = append(c.counted, countedTable{f, shift})
		}
		for i := range max(f.Occurs, 1) {
			before := len(c.counted)
			c.findCounted(f, shift+i*f.Size)
			if len(c.counted) == before {
				break
			}
		}
	}
}

// tidied keeps what an earlier use left in an unused occurrence from meeting the condition, or failing it as bad data.
func (c *Condition) tidied(record *recfile.Record) *recfile.Record {
	tidy := record
	for _, t := range c.counted {
		used, err := tidy.Count(t.field, t.shift)
		for i := used; i < t.field.Occurs && err == nil; i++ {
			if tidy == record {
				tidy = &c.tidy
				tidy.CopyFrom(record)
				tidy.Raw = record.Raw // for the bytes that an error shows
			}
			tidy.Clear(t.field, t.shift+i*t.field.Size)
		}
	}
	return tidy
}

func (c *Condition) runOn(record *recfile.Record) error {
	c.record.ref = c.tidied(record)
	return c.m.catch(c.run)
}

// Match reports whether a record meets the condition.
func (c *Condition) Match(record *recfile.Record) (bool, error) {
	err := c.runOn(record)
	switch {
	case err == nil:
		return c.holds, nil
	case recfile.IsDataError(err):
		return false, cause(err)
	case record.File() == "":
		return false, err
	}
	return false, fmt.Errorf("%s: record %d: %w", record.File(), record.Number, err)
}

// cause strips a fault of its place in the source.
func cause(err error) error {
	if fault, ok := errors.AsType[*RunError](err); ok {
		return fault.Err
	}
	return err
}
