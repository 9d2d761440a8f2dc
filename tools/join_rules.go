package tools

import (
	"fmt"
	"slices"
	"strings"

	"amt/internal/flow/sink"
	"amt/merge"
	"amt/recfile"
)

// rowRules are the formulas and conditions of a join that apply to its rows, and not to the records of one file.
type rowRules struct {
	formulas   []string
	conditions whereFlag
}

// computeOf returns what adds one file's computed fields to its layout. A's must be called first.
func (o *joinOptions) computeOf(side int) func(*recfile.Layout, func(error)) (*recfile.Layout, error) {
	flags := o.record[side].formulas
	return func(layout *recfile.Layout, advise func(error)) (*recfile.Layout, error) {
		if layout == nil || side == 1 && !flags.areInherited {
			return flags.addTo(layout, advise)
		}
		forFile := flags.formulas[:len(flags.formulas)-len(o.ofRows.formulas)]
		for i, text := range forFile {
			with, err := formulaFlags{formulas: []string{text}, areBorrowed: flags.areBorrowed}.addTo(layout, advise)
			switch {
			case err == nil:
				layout = with
			case side == 0:
				// The later formulas wait too, because each sees what those before it have computed.
				o.ofRows.formulas = forFile[i:]
				return layout, nil
			}
		}
		return layout, nil
	}
}

// addConditions gives each --where to A, to B or to the rows, whichever first has all its fields. It goes to B only
// where that cannot be taken for a condition on the rows and give another answer.
func (o *joinOptions) addConditions(inputs *[2]merge.Input) error {
	layouts := [2]*recfile.Layout{inputs[0].Reader.Layout(), inputs[1].Reader.Layout()}
	conditions := [2]whereFlag{nil, o.where[1]}
	for _, condition := range o.where[0] {
		_, leftErr := compileWhere("--where", whereFlag{condition}, layouts[0])
		_, rightErr := compileWhere("--where", whereFlag{condition}, layouts[1])
		switch {
		case o.ofRows.computeFieldOf(condition), leftErr != nil && rightErr != nil:
			o.ofRows.conditions = append(o.ofRows.conditions, condition)
		case leftErr == nil:
			conditions[0] = append(conditions[0], condition)
		case o.keep == "both" && o.unpaired == [2]string{}:
			conditions[1] = append(conditions[1], condition)
		default:
			return fmt.Errorf("--where picks records of A, but %q is about B: give it as --where2", condition)
		}
	}
	for side := range inputs {
		matchers, err := compileWhere("--where", conditions[side], layouts[side])
		if err != nil {
			return err
		}
		inputs[side].Filter = matchers()
	}
	return nil
}

// computeFieldOf reports whether a condition names a field to which one of the formulas gives its value.
func (r rowRules) computeFieldOf(condition string) bool {
	isBetweenNames := func(c rune) bool { return strings.ContainsRune(" \t\n()[],=<>+*/&", c) }
	// A hyphen may be a minus sign, so it counts as the end of a name too.
	names := "-" + strings.Join(strings.FieldsFunc(recfile.FoldName(condition), isBetweenNames), "-") + "-"
	return slices.ContainsFunc(r.formulas, func(formula string) bool {
		return strings.Contains(names, "-"+recfile.FoldName(nameOfFormula(formula))+"-")
	})
}

// refining returns nil if the rows need neither formulas nor conditions.
func (r rowRules) refining(s *session, inputs [2]merge.Input, nullIsZero bool) *sink.Refining {
	if len(r.formulas)+len(r.conditions) == 0 {
		return nil
	}
	refining := &sink.Refining{
		Table: recfile.Table{NullIsZero: nullIsZero},
		Compute: func(layout *recfile.Layout) (*recfile.Layout, error) {
			return formulaFlags{formulas: r.formulas}.addTo(layout, s.advise)
		},
		NewMatch: func(layout *recfile.Layout) (matcher, error) {
			matchers, err := compileWhere("--where", r.conditions, layout)
			if err != nil {
				return nil, err
			}
			return matchers(), nil
		},
	}
	for _, in := range inputs {
		if table := in.Reader.Format().Table(); table != nil {
			notation := &refining.Table.Notation
			notation.Mark = table.Notation.Mark // The flags give both files the same.
			notation.SuspectsComma = notation.SuspectsComma || table.Notation.SuspectsComma
		}
	}
	return refining
}
