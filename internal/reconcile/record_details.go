package reconcile

import (
	"bytes"

	"amt/internal/flow/rows"
	"amt/internal/flow/sink"
	"amt/merge"
	"amt/recfile"
)

// recordDetails decodes the details of a difference between records.
type recordDetails struct {
	keys     [2][]recfile.Key
	keyNames []string
	// A side without a layout has neither a view nor a printer.
	views    [2]*recfile.View
	printers [2]sink.Printer
	// faults applies to values that are only shown.
	faults *recfile.Faults

	// record stands for the difference at hand, and lies on that side.
	record *recfile.Record
	side   int

	json    bytes.Buffer
	decoded []namedValue
	texts   []byte
}

func newRecordDetails(inputs [2]merge.Input, faults *recfile.Faults) (*recordDetails, error) {
	if faults.Policy == recfile.Skip {
		// A record that gets here has been counted, so it is shown even if a value that was not compared is bad.
		faults = &recfile.Faults{Policy: recfile.Null}
	}
	d := &recordDetails{keys: [2][]recfile.Key{inputs[0].Keys, inputs[1].Keys}, faults: faults}
	for _, key := range inputs[0].Keys {
		d.keyNames = append(d.keyNames, key.Name())
	}
	for side, in := range inputs {
		if in.Reader.Layout() == nil {
			continue
		}
		view, err := recfile.NewView(in.Reader.Layout(), recfile.ViewOptions{})
		if err != nil {
			return nil, err
		}
		if err := view.AddAll(); err != nil {
			return nil, err
		}
		d.views[side] = view
		d.printers[side] = sink.NewRowPrinter(rows.NewWriter(&d.json, rows.JSONL, sink.Columns(view), rows.Options{}), view, faults)
	}
	return d, nil
}

// load makes a difference of an outcome.
func (d *recordDetails) load(into *difference, outcome *merge.Outcome) {
	into.status = outcome.Status
	into.changes = outcome.Changes
	into.numbers = [2]int64{}
	records := [2]*recfile.Record{outcome.Left, outcome.Right}
	for side, rec := range records {
		if rec != nil {
			into.numbers[side] = rec.Number
		}
	}
	d.side = into.side()
	d.record = records[d.side]
}

func (d *recordDetails) reset() {
	d.decoded = d.decoded[:0]
	d.texts = d.texts[:0]
}

func (d *recordDetails) decode(name string, field *recfile.Field, shift int) error {
	if uses, err := d.record.Uses(field); !uses {
		d.decoded = append(d.decoded, namedValue{name, recfile.Value{}})
		return err
	}
	start := len(d.texts)
	texts, kind, err := d.record.AppendValue(d.texts, field, shift)
	if err != nil {
		kind = recfile.NoValue
	}
	d.texts = texts
	d.decoded = append(d.decoded, namedValue{name, recfile.Value{Kind: kind, Text: texts[start:]}})
	return err
}

func (d *recordDetails) key() []namedValue {
	d.reset()
	for i, key := range d.keys[d.side] {
		if !d.record.IsDeleted() && !d.record.InUse(key.Field, key.Shift) {
			d.decoded = append(d.decoded, namedValue{name: d.keyNames[i]})
			continue
		}
		_ = d.decode(d.keyNames[i], key.Field, key.Shift) // A fault in a key has been counted, and has left it null.
	}
	return d.decoded
}

func (d *recordDetails) values() ([]namedValue, error) {
	d.reset()
	view := d.views[d.side]
	if view == nil {
		d.texts = d.record.AppendTail(d.texts, nil)
		return append(d.decoded, namedValue{"text", recfile.Value{Kind: recfile.TextValue, Text: d.texts}}), nil
	}
	presence, err := view.Presence(d.record)
	if err != nil {
		return nil, err
	}
	for i, column := range view.Columns {
		if presence != nil && presence[i] != recfile.Present {
			continue
		}
		err := d.decode(column.Name, column.Field, column.Shift)
		if err != nil && d.faults.Policy != recfile.Null {
			return d.decoded, err
		}
	}
	return d.decoded, nil
}

func (d *recordDetails) object() ([]byte, error) {
	d.json.Reset()
	printer := d.printers[d.side]
	if printer == nil {
		values, err := d.values()
		return appendJSONObject(d.json.AvailableBuffer(), values), err
	}
	if err := printer.Print(d.record); err != nil {
		return nil, err
	}
	err := printer.Flush()
	return bytes.TrimSuffix(d.json.Bytes(), []byte{'\n'}), err
}
