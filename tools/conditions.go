package tools

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"amt/recfile"
	"amt/script"
)

// matcher tests records, for one goroutine. The nil matcher stands for all records.
type matcher = func(*recfile.Record) (bool, error)

func addWhere(cmd *cobra.Command, where *string) {
	cmd.Flags().StringVar(where, "where", "", "use only the records that meet a LION `CONDITION`")
}

// compileWhere checks a condition, and returns a maker of matchers for it.
func compileWhere(flag, condition string, layout *recfile.Layout) (func() matcher, error) {
	if strings.TrimSpace(condition) == "" {
		return func() matcher { return nil }, nil
	}
	if layout == nil {
		return nil, fmt.Errorf("%s: %w", flag, errNoLayout)
	}
	if _, err := script.CompileCondition(condition, layout); err != nil {
		return nil, err
	}
	return func() matcher {
		compiled, _ := script.CompileCondition(condition, layout) // it compiled just now
		return compiled.Match
	}, nil
}

func addVariants(cmd *cobra.Command, variants *[]string) {
	cmd.Flags().StringArrayVar(variants, "variant", nil, "`'GROUP: CONDITION'` says which records use a REDEFINES branch; repeatable")
}

// compileVariants checks the values of --variant, and returns a maker of them for each goroutine.
func compileVariants(specs []string, layout *recfile.Layout) (func() []recfile.Variant, error) {
	branches := make([]*recfile.Field, len(specs))
	matchers := make([]func() matcher, len(specs))
	for i, spec := range specs {
		name, condition, _ := strings.Cut(spec, ":")
		if strings.TrimSpace(condition) == "" {
			return nil, fmt.Errorf("--variant takes 'GROUP: CONDITION', not %q", spec)
		}
		var err error
		if matchers[i], err = compileWhere("--variant", strings.TrimSpace(condition), layout); err != nil {
			return nil, err
		}
		if branches[i], err = layout.Lookup(name); err != nil {
			return nil, fmt.Errorf("--variant: %w", err)
		}
	}
	return func() []recfile.Variant {
		variants := make([]recfile.Variant, len(specs))
		for i := range variants {
			variants[i] = recfile.Variant{Branch: branches[i], Applies: matchers[i]()}
		}
		return variants
	}, nil
}
