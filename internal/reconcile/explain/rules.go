package explain

import (
	"strings"

	"amt/internal/base/moment"
	"amt/internal/base/shell"
)

// Kind is what holds a value. It decides which rules there are.
type Kind uint8

// The kinds.
const (
	// Stored is a field that both sides have in a layout.
	Stored Kind = iota
	// Column is a field that at least one side has in a table, where text may spell a number.
	Column
	// Node is a part of an XML document, which can only be ignored.
	Node
	// Line is a line of a printed report, of which a part can be masked.
	Line
)

// Field is what an Explainer must know to name a rule that the comparison would take.
type Field struct {
	Kind Kind
	// RuleName is how a rule names the field. It is empty if none can.
	RuleName string
	// Pictures are set for a field that is already compared as a date. One side may have none of its own.
	Pictures [2]*moment.Picture

	name       string
	hasNumbers bool
}

func (f *Field) isDate() bool { return f.Pictures != [2]*moment.Picture{} }

// rule returns the flags that cover a pattern in a field, or "" if there are none.
type rule func(*Field) string

// flag returns a flag with its value, quoted for a shell if need be.
func flag(name, value string) string { return "--" + name + " " + shell.Word(value) }

// fieldRule returns the rule of flags that each take the field's name and a setting, which may be empty.
func fieldRule(flagsAndSettings ...[2]string) rule {
	return func(f *Field) string {
		switch {
		case f.RuleName == "":
			return ""
		case f.Kind == Node:
			return flag("ignore", f.RuleName)
		}
		// A comma or an equals sign would end the name, but the ? of a pattern stands for either.
		name := strings.NewReplacer(",", "?", "=", "?").Replace(f.RuleName)
		var flags []string
		for _, both := range flagsAndSettings {
			value := name
			if both[1] != "" {
				value += "=" + both[1]
			}
			flags = append(flags, flag(both[0], value))
		}
		return strings.Join(flags, " ")
	}
}

func ignoreRule(f *Field) string { return fieldRule([2]string{"ignore"})(f) }

func caseRule(f *Field) string { return fieldRule([2]string{"ignore-case"})(f) }

func timeRule(amount string) rule { return fieldRule([2]string{"tolerance", amount}) }

// amountRule allows for a text field of two layouts, which takes no tolerance even if it holds digits.
func amountRule(amount string) rule {
	return func(f *Field) string {
		if f.Kind == Stored && !f.hasNumbers {
			return ignoreRule(f)
		}
		return fieldRule([2]string{"tolerance", amount})(f)
	}
}
