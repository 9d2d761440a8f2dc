package reconcile

import (
	"slices"
	"strconv"
	"strings"

	"amt/internal/flow/rows"
	"amt/internal/flow/sink"
	"amt/merge"
	"amt/recfile"
)

// jsonListing prints an object for each difference.
type jsonListing struct {
	buffered
	isArray, started bool
}

func (l *jsonListing) report(d *difference) error {
	b := l.buffer
	switch {
	case l.isArray && l.started:
		b = append(b, ",\n"...)
	case l.isArray:
		b = append(b, "[\n"...)
	}
	l.started = true
	b = append(append(b, `{"status":"`...), d.status...)
	b = appendJSONObject(append(b, `","key":`...), d.key())
	for side, label := range [...]string{`,"left_record":`, `,"right_record":`} {
		if d.numbers[side] > 0 {
			b = strconv.AppendInt(append(b, label...), d.numbers[side], 10)
		}
	}
	if d.status == merge.Changed {
		b = appendJSONChanges(append(b, `,"changes":`...), d.changes)
	} else {
		object, err := d.object()
		if err != nil {
			return err
		}
		b = append(append(b, `,"record":`...), object...)
	}
	b = append(b, '}')
	if !l.isArray {
		b = append(b, '\n')
	}
	return l.keep(b)
}

func (l *jsonListing) finish(*Result) error {
	switch {
	case l.isArray && l.started:
		return l.flush(append(l.buffer, "\n]\n"...))
	case l.isArray:
		return l.flush(append(l.buffer, "[]\n"...))
	}
	return l.flush(l.buffer)
}

func appendJSONChanges(dst []byte, changes []merge.Change) []byte {
	dst = append(dst, '[')
	for i, change := range changes {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = rows.AppendJSONString(append(dst, `{"field":`...), change.Field)
		dst = appendJSONValue(append(dst, `,"left":`...), change.Left)
		dst = appendJSONValue(append(dst, `,"right":`...), change.Right)
		dst = append(dst, '}')
	}
	return append(dst, ']')
}

func appendJSONObject(dst []byte, values []namedValue) []byte {
	dst = append(dst, '{')
	for i, v := range values {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = append(rows.AppendJSONString(dst, v.name), ':')
		dst = appendJSONValue(dst, v.Value)
	}
	return append(dst, '}')
}

func appendJSONValue(dst []byte, value recfile.Value) []byte {
	switch value.Kind {
	case recfile.TextValue:
		return rows.AppendJSONString(dst, value.Text)
	case recfile.NoValue:
		return append(dst, "null"...)
	default:
		return append(dst, value.Text...)
	}
}

// rowListing prints a row for each changed field, and one for each record without a partner, which it shows as JSON.
type rowListing struct {
	out     *rows.Writer
	encoder *rows.Encoder
}

func newRowListing(l Listing, keys []string) *rowListing {
	own := []string{"status", "left_record", "right_record", "field", "left", "right"}
	columns := []rows.Column{{Name: own[0]}}
	for _, name := range keys {
		if slices.Contains(own, name) {
			name = "key." + name
		}
		columns = append(columns, rows.Column{Name: name})
	}
	for _, name := range own[1:] {
		columns = append(columns, rows.Column{Name: name, Number: strings.HasSuffix(name, "_record")})
	}
	target := sink.Target{Writer: l.Writer, Format: l.Format, Options: rows.Options{NoGuard: l.NoGuard, Width: l.Width}}
	out := target.Rows(columns)
	return &rowListing{out: out, encoder: out.NewEncoder()}
}

func (l *rowListing) report(d *difference) error {
	changes := d.changes
	if d.status != merge.Changed {
		object, err := d.object()
		if err != nil {
			return err
		}
		var values [2]recfile.Value
		values[d.side()] = recfile.Value{Kind: recfile.TextValue, Text: object}
		changes = []merge.Change{{Left: values[0], Right: values[1]}}
	}
	for _, change := range changes {
		if err := l.addRow(d, change); err != nil {
			return err
		}
	}
	if l.encoder.Full() {
		return l.out.Write(l.encoder)
	}
	return nil
}

func (l *rowListing) addRow(d *difference, change merge.Change) error {
	e := l.encoder
	e.CloseText(append(e.OpenText(), d.status...))
	for _, key := range d.key() {
		sink.AddValue(e, key.Value)
	}
	for _, number := range d.numbers {
		if number > 0 {
			e.CloseNumber(strconv.AppendInt(e.OpenNumber(), number, 10))
		} else {
			e.Null()
		}
	}
	e.CloseText(append(e.OpenText(), change.Field...))
	sink.AddValue(e, change.Left)
	sink.AddValue(e, change.Right)
	return e.EndRow()
}

func (l *rowListing) finish(*Result) error {
	if err := l.out.Write(l.encoder); err != nil {
		return err
	}
	return l.out.Close()
}
