package interp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"amt/script/internal/syntax"
)

// Finding has the fields of script.Finding, which describes them.
type Finding struct {
	File         string
	Line, Column int
	IsWarning    bool
	Code         string
	Message      string
	Unsupported  string
	Excerpt      string
}

// The codes of findings.
const (
	codeFault        = "fault"
	codeUnsupported  = "unsupported"
	codeNoMain       = "no-main"
	codeDoubtful     = "doubtful"
	codeUnused       = "unused-variable"
	codeUnreachable  = "unreachable"
	codeResultUnset  = "result-never-set"
	codeStatusLength = "status-length"
)

// noMainMessage is the fault of a file that has only definitions.
const noMainMessage = "this program has no ROUTINE MAIN to start with"

// warning is something that is odd in the source, and does not keep the program from running.
type warning struct {
	at            syntax.Pos
	code, message string
}

func (w warning) String() string { return fmt.Sprintf("%s: %s", w.at, w.message) }

// warnf adds a warning that every run gives. Those of lint.go are for Check alone.
func (c *compiler) warnf(at syntax.Pos, format string, args ...any) {
	c.warnings = append(c.warnings, warning{at, codeDoubtful, fmt.Sprintf(format, args...)})
}

// unsupported is errorf for a part of the vendor's product that amt lacks. Check counts these by their names.
func (c *compiler) unsupported(at syntax.Pos, name, format string, args ...any) {
	c.errorf(at, format, args...)
	c.errs.MarkUnsupported(at, strings.ToUpper(name))
}

// Check returns the faults of a program, and warnings of what is probably a mistake, in the order of the source.
func Check(name string, content []byte, options Options) ([]Finding, error) {
	const mostFaults = 2000 // This is far more than a run lists, so that the count of what is unsupported is complete.
	c := newCompiler(options)
	c.errs.Limit = mostFaults
	c.lint = newLint()
	file, err := c.compileSource(name, content, handover{})
	if err != nil {
		return nil, err
	}
	if u := c.folder.report; u != nil && !strings.EqualFold(u.name, "globals") && u.shape() != performable {
		// The names in an insertable or an includable are those of the program that uses it, and are checked there.
		return findingsOf(&u.errs, nil), nil
	}
	if c.sound() {
		if err := c.checkOverrides(); err != nil {
			return nil, err
		}
	}
	return findingsOf(c.errs, append(c.warnings, c.lintsOf(file)...)), nil
}

func findingsOf(errs *syntax.Errors, warnings []warning) []Finding {
	var findings []Finding
	add := func(at syntax.Pos, f Finding) {
		f.File = at.Source.Name
		f.Line, f.Column = at.LineColumn()
		f.Excerpt = at.Excerpt()
		findings = append(findings, f)
	}
	for _, err := range errs.List {
		f := Finding{Code: codeFault, Message: err.Message, Unsupported: err.Unsupported}
		if err.Unsupported != "" {
			f.Code = codeUnsupported
		} else if err.Message == noMainMessage {
			f.Code = codeNoMain
		}
		add(err.Pos, f)
	}
	for _, w := range warnings {
		add(w.at, Finding{IsWarning: true, Code: w.code, Message: w.message})
	}
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	})
	findings = slices.Compact(findings)
	if errs.Full() {
		last := findings[len(findings)-1]
		findings = append(findings, Finding{
			File: last.File, Line: last.Line, Column: last.Column, Code: codeFault, Message: fmt.Sprintf("stopped after %d errors", len(errs.List)),
		})
	}
	return findings
}
