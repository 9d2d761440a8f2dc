package script

import (
	"sync"

	"amt/recfile"
	"amt/script/internal/interp"
)

// AddVariant tells a layout that the records which meet a condition use one of its REDEFINES branches.
// The condition is written as for CompileCondition.
func AddVariant(layout *recfile.Layout, branch *recfile.Field, condition string) error {
	first, err := interp.CompileVariant("condition", condition, layout)
	if err != nil {
		return err
	}
	// A compiled condition serves one goroutine at a time.
	idle := &sync.Pool{New: func() any {
		another, _ := interp.CompileVariant("condition", condition, layout) // It has compiled once already.
		return another
	}}
	idle.Put(first)
	applies := func(record *recfile.Record) (bool, error) {
		compiled := idle.Get().(*interp.Condition)
		defer idle.Put(compiled)
		return compiled.Match(record)
	}
	return layout.AddVariant(recfile.Variant{Branch: branch, Applies: applies}, first.Reads())
}
