package interp

import (
	"fmt"
	"strings"

	"amt/internal/base/remedy"
	"amt/recfile"
)

// inLION returns the message of err, with the remedies that it suggests spelled as a program would apply them.
func inLION(err error) string {
	message := remedy.Explain(err, spellInLION)
	for _, choice := range remedy.Choices(err) {
		if _, ok := clauseFor(choice); !ok {
			return fmt.Sprintf("%s (amt script has no %s: %s)", message, flagFor(choice.Setting), workaround(choice.Setting))
		}
	}
	return message
}

func spellInLION(choice remedy.Choice) string {
	if clause, ok := clauseFor(choice); ok {
		return clause
	}
	return strings.TrimSpace(flagFor(choice.Setting) + " " + choice.Value)
}

// clauseFor returns the part of a file id's definition that makes a choice, if LION has one.
func clauseFor(choice remedy.Choice) (string, bool) {
	var word string
	value := choice.Value
	switch choice.Setting {
	case remedy.Encoding:
		word = "ENCODING"
	case remedy.Sign:
		word = "SIGN"
	case remedy.Framing:
		word = "ENDING"
		if value == string(recfile.Fixed) {
			return "the clause ENDING NONE", true
		}
	case remedy.RecordLength:
		if value == "" {
			return "a LAYOUT that is as long as the records", true
		}
		return "a LAYOUT of " + value + " positions", true
	default:
		return "", false
	}
	if value == "" {
		return "the clause " + word, true
	}
	return fmt.Sprintf("the clause %s '%s'", word, value), true
}

// flagFor returns the flag that the record commands have for a setting.
func flagFor(setting remedy.Setting) string {
	return "--" + strings.ReplaceAll(string(setting), " ", "-")
}

// workaround says what a program does about a setting that LION lacks.
func workaround(setting remedy.Setting) string {
	if setting == remedy.OnError || setting == remedy.Variant {
		return "test the field with ISNUMERIC first"
	}
	return "convert the file with amt read and amt write first"
}
