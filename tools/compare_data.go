package tools

import (
	"io"
	"strconv"

	"amt/internal/flow/rows"
	"amt/internal/progress"
	"amt/merge"
	"amt/recfile"
)

// newReporter returns the printer of differences that --to asks for. It writes to w, which leads to screen.
func (o *compareOptions) newReporter(w, screen io.Writer, inputs [2]merge.Input, faults *recfile.Faults) (reporter, error) {
	values, err := newOutcomeValues(inputs, faults)
	if err != nil {
		return nil, err
	}
	switch o.rows.to {
	case "", "text":
		return newTextReporter(w, values, inputs, progress.ShowsColour(screen), progress.TerminalWidth(screen)), nil
	case "jsonl", "json":
		return &jsonReporter{lines: lines{w: w}, values: values, isArray: o.rows.to == "json"}, nil
	}
	own := []string{"status", "left_record", "right_record", "field", "left", "right"}
	columns := []rows.Column{{Name: own[0]}}
	for _, name := range values.keyNames {
		columns = append(columns, rows.Column{Name: ownName(name, "key", own...)})
	}
	for i, name := range own[1:] {
		columns = append(columns, rows.Column{Name: name, Number: i < 2})
	}
	out := o.rows.newWriter(w, columns)
	return &rowReporter{out: out, encoder: out.NewEncoder(), values: values}, nil
}

// lines gathers output until it is worth a write.
type lines struct {
	w      io.Writer
	buffer []byte
}

func (l *lines) keep(buffer []byte) error {
	if l.buffer = buffer; len(buffer) < 64<<10 {
		return nil
	}
	return l.flush(buffer)
}

func (l *lines) flush(buffer []byte) error {
	_, err := l.w.Write(buffer)
	l.buffer = buffer[:0]
	return err
}

// jsonReporter prints an object for each difference.
type jsonReporter struct {
	lines
	values           *outcomeValues
	isArray, started bool
}

func (r *jsonReporter) report(o *merge.Outcome) error {
	if o.Status == merge.Equal {
		return nil
	}
	b := r.buffer
	if r.isArray && r.started {
		b = append(b, ",\n"...)
	} else if r.isArray {
		b = append(b, "[\n"...)
	}
	r.started = true
	b = append(append(b, `{"status":"`...), o.Status...)
	b = appendJSONObject(append(b, `","key":`...), r.values.key(o))
	if o.Left != nil {
		b = strconv.AppendInt(append(b, `,"left_record":`...), o.Left.Number, 10)
	}
	if o.Right != nil {
		b = strconv.AppendInt(append(b, `,"right_record":`...), o.Right.Number, 10)
	}
	if o.Status == merge.Changed {
		b = append(b, `,"changes":[`...)
		for _, change := range o.Changes {
			b = rows.AppendJSONString(append(b, `{"field":`...), change.Field)
			b = appendJSONValue(append(b, `,"left":`...), change.Left)
			b = append(appendJSONValue(append(b, `,"right":`...), change.Right), "},"...)
		}
		b[len(b)-1] = ']'
	} else {
		object, err := r.values.object(o)
		if err != nil {
			return err
		}
		b = append(append(b, `,"record":`...), object...)
	}
	if b = append(b, '}'); !r.isArray {
		b = append(b, '\n')
	}
	return r.keep(b)
}

func (r *jsonReporter) finish(merge.Counts) error {
	switch {
	case r.isArray && r.started:
		return r.flush(append(r.buffer, "\n]\n"...))
	case r.isArray:
		return r.flush(append(r.buffer, "[]\n"...))
	}
	return r.flush(r.buffer)
}

// rowReporter prints a row for each changed field, and one for each record without a partner, which it shows as JSON.
type rowReporter struct {
	out     *rows.Writer
	encoder *rows.Encoder
	values  *outcomeValues
}

func (r *rowReporter) report(o *merge.Outcome) error {
	changes := o.Changes
	if o.Status == merge.LeftOnly || o.Status == merge.RightOnly {
		object, err := r.values.object(o)
		if err != nil {
			return err
		}
		changes = []merge.Change{{Left: recfile.Value{Kind: recfile.TextValue, Text: object}}}
		if o.Left == nil {
			changes[0].Left, changes[0].Right = changes[0].Right, changes[0].Left
		}
	}
	e := r.encoder
	for _, change := range changes {
		e.CloseText(append(e.OpenText(), o.Status...))
		for _, key := range r.values.key(o) {
			addValue(e, key.Value)
		}
		for _, rec := range [...]*recfile.Record{o.Left, o.Right} {
			if rec != nil {
				e.CloseNumber(strconv.AppendInt(e.OpenNumber(), rec.Number, 10))
			} else {
				e.Null()
			}
		}
		e.CloseText(append(e.OpenText(), change.Field...))
		addValue(e, change.Left)
		addValue(e, change.Right)
		if err := e.EndRow(); err != nil {
			return err
		}
	}
	if e.Full() {
		return r.out.Write(e)
	}
	return nil
}

func (r *rowReporter) finish(merge.Counts) error {
	if err := r.out.Write(r.encoder); err != nil {
		return err
	}
	return r.out.Close()
}
