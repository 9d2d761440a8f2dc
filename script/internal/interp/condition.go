package interp

import (
	"errors"
	"fmt"

	"amt/recfile"
	"amt/script/internal/syntax"
)

// Condition is a condition over the fields of a layout. It is for one goroutine.
type Condition struct {
	m      *machine
	record *slot
	run    func()
	holds  bool
}

// CompileCondition checks a condition, whose faults are placed in a source of the given name.
func CompileCondition(name, text string, layout *recfile.Layout) (*Condition, error) {
	c := newCompiler(Options{})
	c.report = newModule(name, nil)
	c.position = position{module: c.report, scope: c.report.scope}
	root := layoutMember(layout)
	record := &variable{name: &syntax.Name{}, typ: root.typ, slot: new(slot), member: root, readOnly: "a field of the record"}
	c.scope.record = record
	isField := func(key string) bool { return len(root.find(key)) > 0 }
	truth := c.condition(syntax.ParseCondition(syntax.NewSource(name, text), isField, c.errs)).truth
	if err := c.errs.Err(); err != nil {
		return nil, err
	}
	condition := &Condition{m: c.m, record: record.slot}
	condition.run = func() { condition.holds = truth() }
	return condition, nil
}

// Match reports whether a record meets the condition.
func (c *Condition) Match(record *recfile.Record) (bool, error) {
	c.record.ref = record
	err := c.m.catch(c.run)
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
