package reconcile

import (
	"slices"

	"amt/internal/reconcile/explain"
)

// explainer is the reporter that looks for patterns in the differences of each field.
type explainer struct {
	explain.Explainer
	unit Unit
}

// wantsPatterns reports whether any output of the job is for people.
func (j *Job) wantsPatterns() bool {
	isText := j.Listing.Writer != nil && (j.Listing.Format == "" || j.Listing.Format == Text)
	return isText || j.Evidence || j.SampleBytes > 0
}

func (e *explainer) report(d *difference) error {
	for _, change := range d.changes {
		e.Add(withoutSubscripts(change.Field), change.Left, change.Right)
	}
	return nil
}

func (e *explainer) finish(result *Result) error {
	result.Patterns = e.Patterns()
	// The rules for fields do not apply to documents.
	for i := range result.Patterns {
		p := &result.Patterns[i]
		switch e.unit {
		case Nodes:
			p.Rule = explain.IgnoreRule("//" + p.Field)
		case Lines:
			p.Rule = "--mask with a pattern for that part of the line"
		}
	}
	result.Patterns = slices.DeleteFunc(result.Patterns, func(p explain.Pattern) bool {
		return e.unit == Lines && p.Field == lineAdvance || e.unit == Nodes && p.Field == "namespace-uri()"
	})
	return nil
}
