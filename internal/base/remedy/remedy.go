// Package remedy lets an engine say which setting would cure an error, without knowing what its caller calls that
// setting. The command line has flags and LION has clauses, so each of them puts a remedy in its own words.
//
// An engine writes the sentence once, with a Setting or a Choice among the arguments:
//
//	remedy.Errorf("the file has no line ends: add %s", remedy.RecordLength.To(80))
//
// A front end prints Explain(err, wording) in place of err.Error(). Warnings travel as errors in the same way.
package remedy

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Setting is something that the caller of an engine can choose. Its value is its name in plain words.
type Setting string

// The settings that engines suggest.
const (
	By           Setting = "by"
	DecimalComma Setting = "decimal comma"
	DecimalPoint Setting = "decimal point"
	Encoding     Setting = "encoding"
	Encoding2    Setting = "encoding2"
	Fields       Setting = "fields"
	Framing      Setting = "framing"
	Layout       Setting = "layout"
	Map          Setting = "map"
	Memory       Setting = "memory"
	Occurs       Setting = "occurs"
	OnError      Setting = "on error"
	RecordLength Setting = "record length"
	Sign         Setting = "sign"
	SkipBytes    Setting = "skip bytes"
	TrailerBytes Setting = "trailer bytes"
	Type         Setting = "type"
	Variant      Setting = "variant"
	Where        Setting = "where"
	Width        Setting = "width"
)

// ErrWrongLayout ends a warning whose cure is no setting, but another layout. A check counts such a warning as a misfit.
var ErrWrongLayout = errors.New("check that the layout is this file's")

// Choice is a setting with the value that is suggested for it. An empty Value leaves that to the user.
type Choice struct {
	Setting Setting
	Value   string
}

// To suggests a value, which is printed as fmt.Sprint would print it.
func (s Setting) To(value any) Choice { return Choice{Setting: s, Value: fmt.Sprint(value)} }

// Wording is how a front end spells a choice, such as "-e cp037".
type Wording func(Choice) string

// plain is the wording for callers that have none of their own.
func plain(c Choice) string {
	if c.Value == "" {
		return fmt.Sprintf("the option %q", string(c.Setting))
	}
	return fmt.Sprintf("the option %q set to %s", string(c.Setting), c.Value)
}

// advice is a message that is put into words only when it is shown.
type advice struct {
	format string
	args   []any
}

// Errorf is fmt.Errorf for a message that has a Setting or a Choice among its arguments, each under the verb %s.
// The result wraps every argument that is an error.
func Errorf(format string, args ...any) error {
	for i, arg := range args {
		switch arg := arg.(type) {
		case Setting:
			args[i] = Choice{Setting: arg}
		case []byte:
			args[i] = bytes.Clone(arg) // Bytes are often borrowed from a buffer that is about to be reused.
		}
	}
	return &advice{format: format, args: args}
}

func (a *advice) Error() string { return a.in(plain) }

func (a *advice) in(wording Wording) string {
	args := slices.Clone(a.args)
	for i, arg := range args {
		if choice, ok := arg.(Choice); ok {
			args[i] = wording(choice)
		}
	}
	return fmt.Errorf(a.format, args...).Error()
}

func (a *advice) Unwrap() (causes []error) {
	for _, arg := range a.args {
		if cause, ok := arg.(error); ok {
			causes = append(causes, cause)
		}
	}
	return causes
}

// Explain returns the message of err with its remedies in the given wording, however deeply they are wrapped.
func Explain(err error, wording Wording) string {
	message := err.Error()
	walk(err, func(a *advice) {
		message = strings.Replace(message, a.Error(), a.in(wording), 1)
	})
	return message
}

// Choices returns the choices that err suggests, outermost first.
func Choices(err error) (choices []Choice) {
	walk(err, func(a *advice) {
		for _, arg := range a.args {
			if choice, ok := arg.(Choice); ok {
				choices = append(choices, choice)
			}
		}
	})
	return choices
}

func walk(err error, visit func(*advice)) {
	if a, ok := err.(*advice); ok { //nolint:errorlint // This function is the one that unwraps.
		visit(a)
	}
	switch wrapper := err.(type) { //nolint:errorlint // As above.
	case interface{ Unwrap() error }:
		walk(wrapper.Unwrap(), visit)
	case interface{ Unwrap() []error }:
		for _, cause := range wrapper.Unwrap() {
			walk(cause, visit)
		}
	}
}
