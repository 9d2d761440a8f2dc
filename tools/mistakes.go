package tools

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"amt/internal/base/suggest"
)

// usualCommand returns our command for a word that other tools use for the same job, or "".
func usualCommand(word string) string {
	switch strings.ToLower(word) {
	case "diff", "cmp":
		return "compare"
	case "convert", "export", "cat", "dump", "show", "view", "print", "filter":
		return "read"
	case "sum", "count", "stats":
		return "total"
	case "validate", "verify":
		return "check"
	case "find", "search":
		return "locate"
	case "update", "patch", "edit":
		return "updaterec"
	case "run", "lion":
		return "script"
	}
	if strings.EqualFold(filepath.Ext(word), ".lion") {
		return "script " + word
	}
	return ""
}

// usualFlag is usualCommand for the name of a flag.
func usualFlag(name string) string {
	switch strings.ToLower(name) {
	case "copybook", "schema":
		return "layout"
	case "lrecl":
		return "record-length"
	case "recfm":
		return "framing"
	case "blksize":
		return "block-size"
	case "codepage", "code-page", "ccsid", "charset", "ebcdic":
		return "encoding"
	case "format", "csv", "json":
		return "to"
	case "include", "filter":
		return "where"
	case "columns", "select":
		return "fields"
	case "limit", "head":
		return "count"
	case "group-by":
		return "by"
	}
	return ""
}

// checkCommand refuses words that name no command, before their flags can cause a less helpful message.
// It also makes the command show its usage if it gets too few or too many arguments.
func checkCommand(root *cobra.Command, words []string) error {
	cmd, rest, _ := root.Find(words) // Its only possible error is reported below.
	if cmd.HasSubCommands() {
		first := slices.IndexFunc(rest, func(word string) bool { return !slices.Contains([]string{"-q", "--quiet", "-h", "--help"}, word) })
		if first >= 0 && (rest[first] == "-" || !strings.HasPrefix(rest[first], "-")) {
			return unknownCommand(cmd, rest[first])
		}
		cmd.Args = cobra.NoArgs
		cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	}
	refuseRepeats(cmd)
	if check := cmd.Args; check != nil {
		cmd.Args = func(cmd *cobra.Command, args []string) error {
			if err := check(cmd, args); err != nil {
				return fmt.Errorf("%s\nusage: %s", plainArgumentError(err, args), usageLine(cmd))
			}
			return nil
		}
	}
	return nil
}

// plainArgumentError rewords cobra's messages on the number of arguments, and leaves a command's own alone.
func plainArgumentError(err error, args []string) string {
	switch message := err.Error(); {
	case strings.HasPrefix(message, "unknown command"):
		return fmt.Sprintf("unexpected argument %q", args[0])
	case strings.Contains(message, "arg(s)"):
		return fmt.Sprintf("wrong number of arguments: got %d", len(args))
	default:
		return message
	}
}

// unknownCommand suggests one of the parent's commands, or else one further down: xml select for select.
func unknownCommand(parent *cobra.Command, word string) error {
	typed := strings.TrimPrefix(parent.CommandPath()+" "+word, "amt ")
	var own []string
	for _, cmd := range parent.Commands() {
		own = append(own, cmd.Name())
	}
	if parent.HasParent() {
		return fmt.Errorf("unknown command %s%s", typed, suggest.Choices(word, own))
	}
	if usual := usualCommand(word); usual != "" {
		return fmt.Errorf("unknown command %s; did you mean %s?", typed, usual)
	}
	names := own
	paths := map[string]string{}
	for _, cmd := range descendants(parent) {
		if _, taken := paths[cmd.Name()]; !taken || cmd.Parent() == parent {
			names = append(names, cmd.Name())
			paths[cmd.Name()] = strings.TrimPrefix(cmd.CommandPath(), "amt ")
		}
	}
	if nearest := suggest.Nearest(word, names); nearest != "" {
		return fmt.Errorf("unknown command %s; did you mean %s?", typed, paths[nearest])
	}
	return fmt.Errorf("unknown command %s; amt --help lists them", typed)
}

// explainFlagError says what is wrong with a flag, and what was probably meant.
func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		return unknownFlag(cmd, unknown.GetSpecifiedName(), unknown.GetSpecifiedShortnames())
	}
	if missing, ok := errors.AsType[*pflag.ValueRequiredError](err); ok {
		placeholder, _ := pflag.UnquoteUsage(missing.GetFlag())
		if c, ok := asChoice(missing.GetFlag()); ok {
			placeholder = "one of " + strings.Join(c.allowed, ", ")
		}
		return fmt.Errorf("--%s needs a value: %s", missing.GetFlag().Name, placeholder)
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		cause := invalid.Unwrap()
		kind := invalid.GetFlag().Value.Type()
		if _, isRepeat := errors.AsType[*repeatError](cause); isRepeat {
			kind = ""
		}
		switch kind {
		case "int", "int64":
			cause = errors.New("not a whole number of at most 18 digits")
		case "bool":
			cause = errors.New("this flag needs no value")
		case "duration":
			cause = errors.New("not a duration such as 30s or 5m")
		}
		return fmt.Errorf("--%s %q: %w", invalid.GetFlag().Name, invalid.GetValue(), cause)
	}
	return err
}

// unknownFlag explains --name or, if letters is not empty, the -name that they start with.
func unknownFlag(cmd *cobra.Command, name, letters string) error {
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			names = append(names, f.Name)
		}
	})
	typed := "--" + name
	hint := cmd.CommandPath() + " --help lists them"
	if letters != "" {
		typed = "-" + letters
		name = letters
	}
	if letters != "" && strings.ContainsAny(name, "0123456789./( ") {
		hint = "an argument that starts with - goes after --"
	} else if usual := usualFlag(name); slices.Contains(names, usual) {
		hint = "did you mean --" + usual + "?"
	} else if nearest := suggest.Nearest(name, names); nearest != "" {
		hint = "did you mean --" + nearest + "?"
	}
	return fmt.Errorf("unknown flag %s; %s", typed, hint)
}
