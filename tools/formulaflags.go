package tools

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/reconcile"
	"amt/recfile"
	"amt/script"
)

// formulaFlags is --set.
type formulaFlags struct {
	formulas []string
	// areInherited says that the formulas are those of another file, and areBorrowed that its fields may differ.
	areInherited, areBorrowed bool
}

func (f *formulaFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.formulas, "set", nil, "add or replace a field: `'NAME = EXPRESSION'` in LION, or 'NAME: TYPE = ...'; repeatable")
}

// addSecond is add for the second file of a command.
func (f *formulaFlags) addSecond(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.formulas, "set2", nil, "--set `'NAME = EXPRESSION'` for B; '' gives it none")
}

// ofSecond returns the formulas of a second file, whose own flags are given. isAlike says that it is described as the first is.
func (f formulaFlags) ofSecond(own formulaFlags, isAlike bool) formulaFlags {
	if len(own.formulas) > 0 {
		return formulaFlags{formulas: slices.DeleteFunc(slices.Clone(own.formulas), func(text string) bool { return strings.TrimSpace(text) == "" })}
	}
	return formulaFlags{formulas: f.formulas, areInherited: true, areBorrowed: !isAlike}
}

// compute returns what adds the fields to a file's layout, or nil if there are none.
func (f formulaFlags) compute() func(*recfile.Layout, func(error)) (*recfile.Layout, error) {
	if len(f.formulas) == 0 {
		return nil
	}
	return f.addTo
}

func (f formulaFlags) addTo(layout *recfile.Layout, advise func(error)) (*recfile.Layout, error) {
	if layout == nil {
		return nil, fmt.Errorf("--set: %w", errNoLayout)
	}
	for _, text := range f.formulas {
		formula, err := script.CompileFormula(text, layout, advise)
		// A formula that brings one file into line with the other must not change that other one too.
		if _, isStored := layout.Stored().Find(formula.Name); f.areBorrowed && (err != nil || isStored) {
			continue
		}
		if err == nil {
			layout, err = layout.With(formula)
		}
		if err != nil {
			return nil, fmt.Errorf("--set: %w", err)
		}
	}
	return layout, nil
}

// compile returns the formulas for a command that stores their values.
func (f formulaFlags) compile(layout *recfile.Layout, advise func(error)) ([]recfile.Formula, error) {
	var formulas []recfile.Formula
	for _, text := range f.formulas {
		formula, err := script.CompileFormula(text, layout, advise)
		if err != nil {
			return nil, fmt.Errorf("--set: %w", err)
		}
		formulas = append(formulas, formula)
	}
	return formulas, nil
}

// nameOfFormula returns the field to which a formula gives a value.
func nameOfFormula(text string) string {
	return strings.TrimSpace(text[:max(strings.IndexAny(text, ":="), 0)])
}

// described returns the formulas as a page shows them.
func (f formulaFlags) described() (formulas []reconcile.Formula) {
	for _, text := range f.formulas {
		formulas = append(formulas, reconcile.Formula{Field: nameOfFormula(text), Text: text})
	}
	return formulas
}
