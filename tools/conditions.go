package tools

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/flow/source"
	"amt/internal/record/filter"
	"amt/recfile"
	"amt/script"
)

// matcher tests records, for one goroutine. The nil matcher stands for all records.
type matcher = filter.Match

// whereFlag is the conditions of --where, all of which a record must meet.
type whereFlag []string

func addWhere(cmd *cobra.Command, where *whereFlag) {
	cmd.Flags().Var(where, "where", "use only the records that meet a LION `CONDITION`; repeat it to add conditions")
}

func (w *whereFlag) Set(condition string) error {
	if strings.TrimSpace(condition) != "" {
		*w = append(*w, condition)
	}
	return nil
}

func (w *whereFlag) String() string {
	if len(*w) <= 1 {
		return strings.Join(*w, "")
	}
	return "(" + strings.Join(*w, ") and (") + ")"
}

// Type is that of the other flags that may be repeated.
func (*whereFlag) Type() string { return "stringArray" }

// compileWhere checks conditions, and returns a maker of matchers for them.
func compileWhere(flag string, conditions whereFlag, layout *recfile.Layout) (func() matcher, error) {
	if len(conditions) > 0 && layout == nil {
		return nil, fmt.Errorf("%s: %w", flag, errNoLayout)
	}
	for _, condition := range conditions {
		if _, err := script.CompileCondition(condition, layout); err != nil {
			return nil, err
		}
	}
	return func() matcher {
		var all matcher
		for _, condition := range conditions {
			compiled, _ := script.CompileCondition(condition, layout) // It has compiled once already.
			all = filter.All(all, compiled.Match)
		}
		return all
	}, nil
}

// checkWhere finds the faults in conditions before any file is waited for. Those for a table must wait for its columns.
func checkWhere(conditions whereFlag, description source.Description, paths []string) error {
	if slices.ContainsFunc(paths, description.MayBeTable) {
		return nil
	}
	layout, err := description.WithFormulas(description.Layout)
	if err != nil {
		return err
	}
	_, err = compileWhere("--where", conditions, layout)
	return err
}

// addVariants gives a layout the values of --variant.
func addVariants(layout *recfile.Layout, specs []string) error {
	for _, spec := range specs {
		name, condition, _ := strings.Cut(spec, ":")
		if strings.TrimSpace(condition) == "" {
			return fmt.Errorf("--variant takes 'GROUP: CONDITION', not %q", spec)
		}
		if layout == nil {
			return fmt.Errorf("--variant: %w", errNoLayout)
		}
		branch, err := layout.Lookup(name)
		if err != nil {
			return fmt.Errorf("--variant: %w", err)
		}
		if err := script.AddVariant(layout, branch, strings.TrimSpace(condition)); err != nil {
			return err
		}
	}
	return nil
}
