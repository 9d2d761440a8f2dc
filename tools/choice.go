package tools

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"amt/internal/base/suggest"
)

// choice is a flag that takes one of a few words.
type choice struct {
	target  *string
	allowed []string
}

// addChoice adds such a flag. Its default is what target holds.
func addChoice(cmd *cobra.Command, target *string, name, usage string, allowed ...string) {
	cmd.Flags().Var(choice{target, allowed}, name, usage+": "+strings.Join(allowed, ", "))
}

// completeWith gives a flag words of its own; addCompletions covers those that several commands share.
func completeWith(cmd *cobra.Command, flag string, words []string) {
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

// asChoice returns the choice of a flag, if it is one.
func asChoice(flag *pflag.Flag) (choice, bool) {
	value := flag.Value
	if single, ok := value.(*singleValue); ok {
		value = single.Value
	}
	c, ok := value.(choice)
	return c, ok
}

func (c choice) String() string { return *c.target }

func (choice) Type() string { return "WORD" }

func (c choice) Set(word string) error {
	if !slices.Contains(c.allowed, strings.ToLower(word)) {
		return fmt.Errorf("unknown value%s", suggest.Choices(word, c.allowed))
	}
	*c.target = strings.ToLower(word)
	return nil
}
