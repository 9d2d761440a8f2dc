package reconcile

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"strconv"

	"amt/internal/base/phrase"
	"amt/internal/base/remedy"
	"amt/internal/flow/printout"
	"amt/internal/flow/source"
	"amt/recfile"
)

// Report compares printed reports, line by line. Each Side's Description gives its encoding and framing.
type Report printout.Rules

// These are the fields of a line that can differ.
const (
	lineText    = "text"
	lineAdvance = "advance"
)

func (rules Report) compare(ctx context.Context, r *run, files [2]*source.Stream) error {
	var readers [2]*recfile.Reader
	for side, file := range files {
		description := r.Sides[side].Description
		description.Format.KeepDeleted = true
		description.Advise = func(warning error) { r.warn(about(side, warning)) }
		var err error
		readers[side], err = file.Records(description)
		if err != nil {
			return about(side, err)
		}
	}
	r.result.Unit = Lines
	r.result.Keys = []string{"page", "line"}
	r.addReporters()
	report := func(d printout.Difference) error { return r.report(differenceOfLines(d)) }
	outcome, err := printout.Compare(ctx, readers, printout.Options{Rules: printout.Rules(rules), Memory: r.Memory, Report: report})
	if err != nil {
		return about(outcome.FaultySide, err)
	}
	if outcome.LostPlace {
		r.warn(remedy.Errorf("a long run of lines has no like partners, so more differences may be listed than there are: raise %s", remedy.Memory))
	}
	r.result.Counts = outcome.Counts
	rules.describe(r, readers, outcome)
	return nil
}

func differenceOfLines(lines printout.Difference) *difference {
	left, right := lines.Lines[0], lines.Lines[1]
	line := cmp.Or(left, right)
	number := func(name string, n int64) namedValue {
		return namedValue{name, recfile.Value{Kind: recfile.NumberValue, Text: strconv.AppendInt(nil, n, 10)}}
	}
	details := &documentDetails{
		keyValues: []namedValue{number("page", line.Page), number("line", line.Line)},
		title:     placeOfLine(line),
		content:   func() (namedValue, error) { return namedValue{lineText, textValue(line.Text)}, nil },
	}
	d := &difference{status: statusOf(left != nil, right != nil), details: details}
	for side, line := range lines.Lines {
		if line != nil {
			d.numbers[side] = line.Record
		}
	}
	if left == nil || right == nil {
		return d
	}
	if left.Page != right.Page || left.Line != right.Line {
		details.otherPlace = placeOfLine(right)
	}
	if lines.TextDiffers {
		d.changes = append(d.changes, textChange(lineText, left.Text, right.Text))
	}
	if left.Advance != right.Advance {
		d.changes = append(d.changes, textChange(lineAdvance, []byte(left.Advance), []byte(right.Advance)))
	}
	return d
}

func placeOfLine(line *printout.Line) string {
	return fmt.Sprintf("page %d, line %d", line.Page, line.Line)
}

func (rules Report) describe(r *run, readers [2]*recfile.Reader, outcome printout.Outcome) {
	for side, reader := range readers {
		r.result.Files[side].ReadAs = readAs(reader.Format())
		if outcome.IsASA[side] {
			r.result.Files[side].ReadAs += ", ASA carriage control"
		}
		r.limitSide(side, nil)
	}
	r.result.Compared = []string{"the text of each line, and where pages begin"}
	dropped := fmt.Sprintf("Dropped %s of A and %d of B that match: ", phrase.Count(outcome.Dropped[0], "line"), outcome.Dropped[1])
	r.limit(dropped, sourcesOf(rules.Drop)...)
	masked := fmt.Sprintf("Masked, which made %s equal: ", phrase.Count(outcome.Masked, "line"))
	r.limit(masked, sourcesOf(rules.Mask)...)
}

func sourcesOf(patterns []*regexp.Regexp) (sources []string) {
	for _, pattern := range patterns {
		sources = append(sources, pattern.String())
	}
	return sources
}
