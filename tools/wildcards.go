package tools

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/base/safefile"
	"amt/internal/flow/database"
)

// expandWildcards makes a command expand * and ? in the names of its files, which the shells of Windows leave to
// each program. Its other operands, such as XPath expressions and conditions, stay as they are.
func expandWildcards(cmd *cobra.Command) {
	run := cmd.RunE
	if run == nil {
		return
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		expanded, err := expandOperands(cmd.Use, args)
		if err != nil {
			return err
		}
		return run(cmd, expanded)
	}
}

// fileOperands are the words by which a usage line asks for a file that exists.
var fileOperands = []string{"FILE", "A", "B", "OTHER", "LOG", "RUN.toml"}

// operandsOf returns the operands of a usage line that come before its first flag, without their brackets.
func operandsOf(usage string) (operands []string) {
	for _, word := range strings.Fields(usage)[1:] {
		word = strings.Trim(word, "[]()")
		if strings.HasPrefix(word, "-") {
			break
		}
		operands = append(operands, word)
	}
	return operands
}

// expandOperands replaces each pattern by its files. One that stands for a single file must match just one, or the
// second match could be taken for a destination.
func expandOperands(usage string, args []string) (expanded []string, err error) {
	operands := operandsOf(usage)
	takesMany := false
	for i, arg := range args {
		takesMany = takesMany || i < len(operands) && operands[i] == "FILE..."
		takesFile := takesMany || i < len(operands) && slices.Contains(fileOperands, operands[i])
		if !takesFile || !isPattern(arg) {
			expanded = append(expanded, arg)
			continue
		}
		paths := matchingPaths(arg)
		if len(paths) == 0 {
			return nil, fmt.Errorf("no file matches %s", arg)
		}
		if len(paths) > 1 && !takesMany {
			return nil, fmt.Errorf("%s matches %d files, but only one can be used here", arg, len(paths))
		}
		expanded = append(expanded, paths...)
	}
	return expanded, nil
}

// isPattern reports whether a word has a wildcard. Windows allows neither of them in a file's name.
func isPattern(word string) bool {
	_, isSQLite := database.SQLitePath(word)
	mayBeAddress := isSQLite || strings.Contains(word, "://") || database.Name(word) != word
	return !mayBeAddress && strings.ContainsAny(strings.TrimPrefix(word, filepath.VolumeName(word)), "*?")
}

// matchingPaths returns the paths that a pattern stands for, sorted by name. Letter case does not count, brackets
// stand for themselves, and a name that starts with a point matches only a pattern that does.
func matchingPaths(pattern string) (paths []string) {
	if !isPattern(pattern) {
		return []string{pattern}
	}
	parent, last := filepath.Split(filepath.Clean(pattern))
	matcher := nameMatcher(last)
	for _, folder := range matchingPaths(parent) {
		entries, _ := os.ReadDir(filepath.Join(folder, ".")) // What is no folder holds no match.
		var found []string
		for _, entry := range entries {
			isHidden := strings.HasPrefix(entry.Name(), ".") && !strings.HasPrefix(last, ".")
			if !isHidden && matcher.MatchString(safefile.Fold(entry.Name())) {
				found = append(found, filepath.Join(folder, entry.Name()))
			}
		}
		slices.SortFunc(found, func(a, b string) int { return strings.Compare(safefile.Fold(a), safefile.Fold(b)) })
		paths = append(paths, found...)
	}
	return paths
}

func nameMatcher(pattern string) *regexp.Regexp {
	if pattern == "*.*" {
		pattern = "*" // On Windows this also means the names without a point.
	}
	quoted := regexp.QuoteMeta(safefile.Fold(pattern))
	return regexp.MustCompile("^" + strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(quoted) + "$")
}
