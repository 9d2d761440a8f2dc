package pipeline

import (
	"fmt"
	"slices"

	"amt/recfile"
)

// findComputed adds the columns that the formulas store, behind those of the plain values.
func (a *updateAttempt) findComputed(model *recfile.Writer) error {
	if len(a.Formulas) == 0 {
		return nil
	}
	builder, err := recfile.NewBuilder(model)
	if err != nil {
		return err
	}
	for _, formula := range a.Formulas {
		_, column, err := builder.Find(formula.Name)
		if err != nil {
			return err
		}
		if slices.Contains(a.columns, column) {
			return fmt.Errorf("%s is given both a value and an expression", column.Name)
		}
		a.computed = append(a.computed, column)
	}
	for _, column := range a.computed {
		if !slices.Contains(a.columns, column) {
			a.columns = append(a.columns, column)
		}
	}
	return nil
}

// storeComputed works out one formula after another, so that each sees what those before it have stored.
func (a *updateAttempt) storeComputed(changed, old *recfile.Record) error {
	for i, formula := range a.Formulas {
		column := a.computed[i]
		text, kind, err := formula.AppendValue(nil, changed)
		if err != nil {
			return err
		}
		if err := changed.StoreComputed(column.Field, column.Shift, recfile.Value{Kind: kind, Text: text}); err != nil {
			return old.Fault(column.Name, err)
		}
	}
	return nil
}
