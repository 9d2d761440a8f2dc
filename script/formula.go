package script

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"amt/internal/base/decimal"
	"amt/recfile"
	"amt/script/internal/interp"
)

// CompileFormula checks "NAME = EXPRESSION" or "NAME: TYPE = EXPRESSION", in which the expression reads the fields of a
// layout as a condition does. If it reads a value that a record lacks, its own value is null.
//
// Without a type the value is exact. With one it is cut as by an assignment, and advise, if set, is told of the first
// value that loses something. A number that is too large for the type is an error.
func CompileFormula(text string, layout *recfile.Layout, advise func(warning error)) (recfile.Formula, error) {
	f := &formula{layout: layout, advise: advise}
	if err := f.parse(text); err != nil {
		return recfile.Formula{}, err
	}
	first, err := f.compile()
	if err != nil {
		return recfile.Formula{}, err
	}
	f.idle.New = func() any {
		another, _ := f.compile() // It has compiled once already.
		return another
	}
	described := f.describe(first.Expression)
	f.idle.Put(first)
	return described, nil
}

type formula struct {
	name, expression string
	layout           *recfile.Layout
	// wanted is the kind of the declared type, or NoValue. If that type has a size, shape holds one field of it.
	wanted recfile.ValueKind
	shape  *recfile.Layout
	// leastScale is the decimals of the number that is replaced, or -1.
	leastScale int

	advise func(warning error)
	warned sync.Once
	// idle holds evaluators, each of which serves one goroutine at a time.
	idle sync.Pool
}

type evaluator struct {
	*interp.Expression
	// spare is a record of the shape, in which a value shows whether it fits.
	spare *recfile.Record
}

func (f *formula) parse(text string) error {
	target, expression, hasEquals := strings.Cut(text, "=")
	name, typeName, _ := strings.Cut(strings.TrimSuffix(target, ":"), ":")
	f.name = strings.TrimSpace(name)
	f.expression = strings.TrimSpace(expression)
	if !hasEquals || f.name == "" || f.expression == "" {
		return fmt.Errorf("%q is not NAME = EXPRESSION, or NAME: TYPE = EXPRESSION", text)
	}
	f.leastScale = -1
	if old, found := f.layout.Find(f.name); found && old.Field.IsNumber() {
		f.leastScale = max(old.Field.Scale, 0)
	}
	return f.parseType(strings.ToLower(strings.TrimSpace(typeName)))
}

func (f *formula) parseType(typeName string) error {
	switch typeName {
	case "":
		return nil
	case "string":
		f.wanted = recfile.TextValue
		return nil
	case "integer":
		typeName = "signed " + strconv.Itoa(decimal.SmallDigits)
	}
	shape, err := recfile.ParseInline("value:" + typeName)
	if cause := errors.Unwrap(err); cause != nil {
		err = cause // The entry that the message quotes is not the user's.
	}
	if err != nil {
		return fmt.Errorf("the type of %s: %w", f.name, err)
	}
	if len(shape.Root.Children) > 1 || shape.IsPartial() {
		return fmt.Errorf("the type of %s is one such as signed 9.2 or alpha 10, not %q", f.name, typeName)
	}
	f.shape = shape
	switch field := f.field(); {
	case field.IsNumber():
		f.wanted = recfile.NumberValue
	case field.Kind == recfile.Boolean:
		f.wanted = recfile.BoolValue
	default:
		f.wanted = recfile.TextValue
	}
	return nil
}

func (f *formula) field() *recfile.Field { return f.shape.Root.Children[0] }

func (f *formula) compile() (*evaluator, error) {
	expression, err := interp.CompileExpression(f.name, f.expression, f.layout, f.wanted)
	if err != nil {
		return nil, err
	}
	e := &evaluator{Expression: expression}
	if f.shape != nil {
		e.spare = recfile.NewRecord(f.shape, "")
	}
	return e, nil
}

func (f *formula) describe(e *interp.Expression) recfile.Formula {
	described := recfile.Formula{Name: f.name, Kind: e.Kind, AppendValue: f.appendValue}
	switch {
	case f.shape != nil && e.Kind == recfile.TextValue:
		described.Length = f.field().Size
	case f.shape != nil:
		described.Digits = f.field().Digits
		described.Scale = f.field().Scale
	case e.Scale >= 0 && (f.leastScale < 0 || e.Scale <= f.leastScale):
		described.Digits = decimal.MaxDigits
		described.Scale = max(e.Scale, f.leastScale)
	}
	return described
}

func (f *formula) appendValue(dst []byte, rec *recfile.Record) ([]byte, recfile.ValueKind, error) {
	e := f.idle.Get().(*evaluator)
	defer f.idle.Put(e)
	result, err := e.Evaluate(rec)
	switch {
	case err != nil:
	case result.IsNull:
		return dst, recfile.NoValue, nil
	case e.Kind == recfile.BoolValue:
		dst = strconv.AppendBool(dst, result.Truth)
	case e.Kind == recfile.TextValue:
		dst = append(dst, f.fittedText(rec, result.Text)...)
	default:
		result.Number, err = f.fittedNumber(e, rec, result.Number)
		dst = result.Number.Append(dst)
	}
	if err != nil && !recfile.IsDataError(err) {
		err = rec.Fault(f.name, err)
	}
	return dst, e.Kind, err
}

func (f *formula) fittedNumber(e *evaluator, rec *recfile.Record, exact decimal.Decimal) (decimal.Decimal, error) {
	if f.shape == nil && f.leastScale < 0 {
		return exact, nil
	}
	if f.shape == nil {
		return exact.Add(decimal.New(0, f.leastScale)).Reduce(f.leastScale), nil
	}
	field := f.field()
	cut := exact.Trunc(field.Scale)
	if err := e.spare.SetValue(field, 0, cut); err != nil {
		return cut, err
	}
	if cut.Cmp(exact) != 0 {
		f.warned.Do(func() {
			f.warn(rec, fmt.Errorf("%s is cut to %s, as LION does for %s; round (..., %d, %d) rounds it", exact, cut, field.Type(), field.Digits, field.Scale))
		})
	}
	return cut, nil
}

func (f *formula) fittedText(rec *recfile.Record, text []byte) []byte {
	if f.shape == nil || utf8.RuneCount(text) <= f.field().Size {
		return text
	}
	cut := strings.TrimRight(string([]rune(string(text))[:f.field().Size]), " ")
	f.warned.Do(func() { f.warn(rec, fmt.Errorf("%q is cut to %q, as LION does for %s", text, cut, f.field().Type())) })
	return []byte(cut)
}

func (f *formula) warn(rec *recfile.Record, cause error) {
	if f.advise != nil {
		f.advise(rec.Fault(f.name, cause))
	}
}
