package script

import "amt/script/internal/syntax"

// CheckExpression finds the mistakes of syntax in a condition or an expression whose layout is not known yet.
// Its errors call the text by name.
func CheckExpression(name, text string) error {
	// Any reserved word may turn out to be the name of a field.
	mayBeField := func(key string) bool { return key != "not" }
	var errs syntax.Errors
	syntax.ParseCondition(syntax.NewSource(name, text), mayBeField, &errs)
	return errs.Err()
}
