package tools

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/base/decimal"
	"amt/recfile"
)

// markNegatives puts = before each negative number that is no flag's value, so that it is not taken for a flag.
func markNegatives(cmd *cobra.Command, words []string) {
	for i := 0; i < len(words) && words[i] != "--"; i++ {
		name, isFlag := strings.CutPrefix(words[i], "-")
		if !isFlag || name == "" {
			continue
		}
		flag := cmd.Flags().Lookup(strings.TrimPrefix(name, "-"))
		if len(name) == 1 {
			flag = cmd.Flags().ShorthandLookup(name)
		}
		_, err := decimal.Parse(words[i])
		switch {
		case flag != nil && flag.NoOptDefVal == "":
			i++
		case err == nil && i > 0 && isOperator(words[i-1]):
			words[i] = " " + words[i]
		case err == nil:
			words[i] = "= " + words[i]
		}
	}
}

func isOperator(word string) bool {
	return slices.Contains(recfile.Operators(), recfile.Operator(word))
}

// joinOperators makes one condition of an operator and the word after it, while there are more words than keys.
func joinOperators(words []string, keys int) []string {
	for i := 0; i+1 < len(words) && len(words) > keys; i++ {
		if isOperator(words[i]) {
			words = slices.Replace(words, i, i+2, words[i]+" "+words[i+1])
		}
	}
	return words
}

// parseConditions reads '>= 100', "= 'Den Haag'" and bare values.
func parseConditions(conditions []string) []recfile.Bound {
	bounds := make([]recfile.Bound, len(conditions))
	for i, condition := range conditions {
		bounds[i] = recfile.Bound{Operator: "=", Value: []byte(condition)}
		for _, operator := range recfile.Operators() {
			value, ok := strings.CutPrefix(condition, string(operator))
			if !ok {
				continue
			}
			value = unquoteValue(strings.TrimLeft(value, " "))
			if operator == "<" && strings.HasPrefix(condition, "<>") {
				operator = "<>" // to be refused, not taken for less than ">"
			}
			bounds[i] = recfile.Bound{Operator: operator, Value: []byte(value)}
			break
		}
	}
	return bounds
}

// unquoteValue removes the quotes around a value, inside which a quote is written twice.
func unquoteValue(value string) string {
	if len(value) < 2 || !strings.ContainsAny(value[:1], `'"`) || value[len(value)-1] != value[0] {
		return value
	}
	quote := value[:1]
	return strings.ReplaceAll(value[1:len(value)-1], quote+quote, quote)
}
