package tools

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"

	"amt/internal/base/phrase"
	"amt/internal/flow/rows"
	"amt/internal/flow/sink"
	"amt/internal/pipeline"
	"amt/recfile"
)

// wholeRecord stands in the place of a field's name where a record cannot be taken apart.
const wholeRecord = "(record)"

// checkReport is what check prints, in the form that --to json gives it.
type checkReport struct {
	File       string        `json:"file"`
	Records    int64         `json:"records"`
	BadRecords int64         `json:"bad_records"`
	Fields     []fieldReport `json:"fields"`
	Shifts     []shiftReport `json:"shifts"`
	Misfits    []string      `json:"misfits"`

	isTable bool
}

type fieldReport struct {
	Field    string        `json:"field"`
	Type     string        `json:"type"`
	Values   int64         `json:"values"`
	Bad      int64         `json:"bad"`
	Blank    int64         `json:"blank"`
	Least    reportedValue `json:"least"`
	Greatest reportedValue `json:"greatest"`
	FirstBad []badValue    `json:"first_bad"`
}

type badValue struct {
	Record int64  `json:"record"`
	Field  string `json:"field"`
	Offset int64  `json:"offset"`
	Hex    string `json:"hex"`
	Cause  string `json:"cause"`

	// cure is the advice that goes with the cause, if there is any.
	cure error
}

type shiftReport struct {
	Field    string `json:"field"`
	Position int    `json:"position"`
	Distance int    `json:"distance"`
}

// reportedValue keeps a number exact in JSON.
type reportedValue recfile.Value

func (v reportedValue) MarshalJSON() ([]byte, error) {
	switch v.Kind {
	case recfile.NoValue:
		return []byte("null"), nil
	case recfile.TextValue:
		return rows.AppendJSONString(nil, v.Text), nil
	default:
		return v.Text, nil
	}
}

func newCheckReport(found *pipeline.Findings) *checkReport {
	report := &checkReport{File: found.Name, Records: found.Records, BadRecords: found.BadRecords, Shifts: []shiftReport{}}
	report.isTable = found.Format.Table() != nil
	report.Misfits = append([]string{}, found.Misfits()...)
	if whole := found.Whole; whole.Count > 0 {
		report.Fields = append(report.Fields, fieldReport{Field: wholeRecord, Values: found.Records, Bad: whole.Count, FirstBad: badValues(whole)})
	}
	for _, profile := range found.Fields {
		least, greatest := profile.Extremes()
		report.Fields = append(report.Fields, fieldReport{
			Field: profile.Field.Label(), Type: profile.Field.Type(), Values: profile.Values, Bad: profile.Bad.Count, Blank: profile.Blank,
			Least: reportedValue(least), Greatest: reportedValue(greatest), FirstBad: badValues(profile.Bad),
		})
	}
	for _, shift := range found.Shifts {
		report.Shifts = append(report.Shifts, shiftReport{shift.Field, shift.Position, shift.Distance})
	}
	return report
}

func badValues(faults pipeline.Faults) []badValue {
	const mostBytes = 40
	values := []badValue{}
	for _, fault := range faults.First {
		hex := fmt.Sprintf("% X", fault.Bytes[:min(len(fault.Bytes), mostBytes)])
		if len(fault.Bytes) > mostBytes {
			hex += " ..."
		}
		value := badValue{Record: fault.Record, Field: fault.Field, Offset: fault.Offset, Hex: hex, Cause: fault.Cause, cure: fault.Unwrap()}
		if value.cure == nil && fault.Cure != "" {
			value.cure = errors.New(fault.Cure)
		}
		values = append(values, value)
	}
	return values
}

func (o *checkOptions) print(s *session, w io.Writer, found *pipeline.Findings) error {
	report := newCheckReport(found)
	switch o.rows.to {
	case "", "text":
		return report.printText(w)
	case "json":
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		return encoder.Encode(report)
	}
	for _, misfit := range report.Misfits {
		s.tell("the layout does not fit: " + misfit)
	}
	return report.printRows(o.rows.target(w), true)
}

// printRows prints a row for each field. With firstBad, the row ends with the field's first bad value.
func (r *checkReport) printRows(target sink.Target, firstBad bool) error {
	columns := []rows.Column{
		{Name: "field"}, {Name: "type"}, {Name: "values", Number: true}, {Name: "bad", Number: true}, {Name: "blank", Number: true},
		{Name: "least"}, {Name: "greatest"},
	}
	if firstBad {
		columns = append(columns, rows.Column{Name: "first_bad_record", Number: true}, rows.Column{Name: "first_bad_hex"})
	}
	return sink.PrintRows(target.Rows(columns), len(r.Fields), func(e *rows.Encoder, i int) {
		field := r.Fields[i]
		e.Text([]byte(field.Field))
		e.Text([]byte(field.Type))
		for _, count := range [...]int64{field.Values, field.Bad, field.Blank} {
			e.CloseNumber(strconv.AppendInt(e.OpenNumber(), count, 10))
		}
		sink.AddValue(e, recfile.Value(field.Least))
		sink.AddValue(e, recfile.Value(field.Greatest))
		switch {
		case !firstBad:
		case len(field.FirstBad) == 0:
			e.Null()
			e.Null()
		default:
			e.CloseNumber(strconv.AppendInt(e.OpenNumber(), field.FirstBad[0].Record, 10))
			e.Text([]byte(field.FirstBad[0].Hex))
		}
	})
}

func (r *checkReport) printText(w io.Writer) error {
	const longestShown = 24
	var text bytes.Buffer
	line := func(format string, values ...any) {
		text.Write(rows.AppendVisible(nil, fmt.Appendf(nil, format, values...)))
		text.WriteByte('\n')
	}
	for i := range r.Fields {
		for _, value := range [...]*reportedValue{&r.Fields[i].Least, &r.Fields[i].Greatest} {
			if value.Kind == recfile.TextValue {
				value.Text = []byte(phrase.Clip(string(value.Text), longestShown))
			}
		}
	}
	if err := r.printRows(sink.Target{Writer: &text, Format: string(rows.Table)}, false); err != nil {
		return err
	}
	for _, field := range r.Fields {
		if field.Bad > 0 {
			line("")
			line("%s: %s", field.Field, phrase.Count(field.Bad, "bad value"))
		}
		for _, bad := range field.FirstBad {
			if r.isTable {
				line("  row %d: %s", bad.Record, explain(bad.cure))
				continue
			}
			place := fmt.Sprintf("record %d", bad.Record)
			if bad.Field != "" && bad.Field != field.Field {
				place += ", " + bad.Field
			}
			line("  %s, byte offset %d: %s (hex %s)", place, bad.Offset, bad.Cause, bad.Hex)
		}
		// Where the layout does not fit, the advice on single values would only mislead.
		if len(field.FirstBad) > 0 && field.FirstBad[0].cure != nil && len(r.Shifts) == 0 && !r.isTable {
			line("  %s", explain(field.FirstBad[0].cure))
		}
	}
	line("")
	for _, misfit := range r.Misfits {
		line("the layout does not fit: %s", misfit)
	}
	line("%s: %s, %d with a bad value", r.File, phrase.Count(r.Records, "record"), r.BadRecords)
	_, err := w.Write(text.Bytes())
	return err
}
