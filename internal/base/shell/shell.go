// Package shell spells the commands that amt shows, so that they can be pasted into a POSIX shell.
package shell

import "strings"

// Word quotes a word if a shell would otherwise split or expand it.
func Word(word string) string {
	if word != "" && !strings.ContainsAny(word, " \t\n\"'`$&|;<>()[]{}*?!#~\\") {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// Line returns a command line that a shell would split into those words.
func Line(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = Word(word)
	}
	return strings.Join(quoted, " ")
}
