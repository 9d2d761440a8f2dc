package reconcile

import (
	"bytes"
	"slices"
	"strings"

	"amt/internal/base/moment"
	"amt/internal/reconcile/explain"
	"amt/merge"
	"amt/recfile"
)

// explainer is the reporter that looks for patterns in the differences of each field.
type explainer struct {
	explain.Explainer
	run *run
}

// wantsPatterns reports whether any output of the job is for people.
func (j *Job) wantsPatterns() bool {
	isText := j.Listing.Writer != nil && (j.Listing.Format == "" || j.Listing.Format == Text)
	return isText || j.Evidence || j.SampleBytes > 0
}

func (e *explainer) report(d *difference) error {
	for _, change := range d.changes {
		switch rules := e.run.Document.(type) {
		case Report:
			e.addLine(rules, change)
		case XML:
			e.addNode(d.key()[0].Text, change)
		default:
			e.Add(withoutSubscripts(change.Field), func() explain.Field { return e.describe(change.Field) }, change.Left, change.Right)
		}
	}
	return nil
}

// addLine leaves out what is masked already, since that is no part of the difference.
func (e *explainer) addLine(rules Report, change merge.Change) {
	if change.Field != lineText {
		return
	}
	for _, mask := range rules.Mask {
		change.Left.Text = mask.ReplaceAllFunc(change.Left.Text, hide)
		change.Right.Text = mask.ReplaceAllFunc(change.Right.Text, hide)
	}
	e.Add(lineText, func() explain.Field { return explain.Field{Kind: explain.Line} }, change.Left, change.Right)
}

func hide(masked []byte) []byte {
	if len(masked) == 0 {
		return nil
	}
	return []byte("…")
}

func (e *explainer) addNode(path []byte, change merge.Change) {
	name := change.Field
	if at := bytes.LastIndex(path, []byte("/@")); at >= 0 && strings.HasPrefix(name, "@") {
		name = string(path[at+1:]) // Unlike an element, an attribute is found only by its prefix.
	}
	describe := func() explain.Field {
		if strings.HasSuffix(name, "()") {
			return explain.Field{Kind: explain.Node} // To ignore all text would leave nothing to compare.
		}
		return explain.Field{Kind: explain.Node, RuleName: "//" + name}
	}
	if name != "namespace-uri()" {
		e.Add(name, describe, change.Left, change.Right)
	}
}

// describe says which rules a value of a record can take, and how its dates are spelled.
func (e *explainer) describe(name string) (field explain.Field) {
	layouts := e.run.layouts
	if layouts[0] == nil {
		return field
	}
	if _, isNamed := layouts[0].Find(name); isNamed {
		field.RuleName = withoutSubscripts(name)
	}
	if slices.ContainsFunc(layouts[:], (*recfile.Layout).IsTable) {
		field.Kind = explain.Column
	}
	for side, dates := range e.run.Matching.Dates {
		for _, date := range dates {
			picture, err := moment.NewPicture(date.Picture)
			if err == nil && slices.Contains(e.run.ruled[date.Field], name) {
				field.Pictures[side] = &picture
			}
		}
	}
	return field
}

func (e *explainer) finish(result *Result) error {
	result.Patterns = e.Patterns()
	return nil
}
