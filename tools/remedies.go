package tools

import (
	"strings"

	"amt/internal/base/remedy"
)

// asFlag words an engine's remedy for the command line, where a setting's flag is its name with hyphens.
func asFlag(c remedy.Choice) string {
	flag := "--" + strings.ReplaceAll(string(c.Setting), " ", "-")
	if c.Setting == remedy.Encoding {
		flag = "-e"
	}
	if c.Setting == remedy.Layout {
		flag = "-l"
	}
	if c.Value == "" {
		return flag
	}
	return flag + " " + c.Value
}

// explain returns the message of an error or warning, with flags for its remedies.
func explain(err error) string { return remedy.Explain(err, asFlag) }

// advise is warn for a warning that may carry a remedy.
func (s *session) advise(warning error) { s.warn(explain(warning)) }
