package tools

import (
	"bytes"

	"amt/internal/flow/rows"
	"amt/merge"
	"amt/recfile"
)

// outcomeValues decodes what the reporters show of an outcome besides its changes.
type outcomeValues struct {
	keys     [2][]recfile.Key
	keyNames []string
	views    [2]*recfile.View // nil without a layout
	faults   *recfile.Faults

	printers [2]*rowPrinter
	json     bytes.Buffer
	values   []namedValue
	texts    []byte
}

type namedValue struct {
	name string
	recfile.Value
}

func newOutcomeValues(inputs [2]merge.Input, faults *recfile.Faults) (*outcomeValues, error) {
	v := &outcomeValues{keys: [2][]recfile.Key{inputs[0].Keys, inputs[1].Keys}, faults: faults}
	for _, key := range inputs[0].Keys {
		v.keyNames = append(v.keyNames, key.Name())
	}
	for side, in := range inputs {
		if in.Reader.Layout() == nil {
			continue
		}
		view, err := recfile.NewView(in.Reader.Layout(), recfile.ViewOptions{Variants: in.Variants()})
		if err == nil {
			err = view.AddAll()
		}
		if err != nil {
			return nil, err
		}
		out := rows.NewWriter(&v.json, rows.JSONL, appendColumns(nil, view), rows.Options{})
		v.views[side] = view
		v.printers[side] = &rowPrinter{out: out, encoder: out.NewEncoder(), view: view, faults: faults, nested: true}
	}
	return v, nil
}

// subject returns the record that stands for an outcome, and its side.
func subject(o *merge.Outcome) (*recfile.Record, int) {
	if o.Left != nil {
		return o.Left, 0
	}
	return o.Right, 1
}

// key returns the values of an outcome's key, under A's names. Like all results here they last until the next call.
func (v *outcomeValues) key(o *merge.Outcome) []namedValue {
	rec, side := subject(o)
	v.values, v.texts = v.values[:0], v.texts[:0]
	for i, key := range v.keys[side] {
		if !rec.IsDeleted() && !rec.InUse(key.Field, key.Shift) {
			v.values = append(v.values, namedValue{name: v.keyNames[i]})
			continue
		}
		_ = v.add(v.keyNames[i], rec, key.Field, key.Shift) // a fault in a key has been counted, and left it null
	}
	return v.values
}

func (v *outcomeValues) add(name string, rec *recfile.Record, f *recfile.Field, shift int) error {
	start := len(v.texts)
	texts, kind, err := rec.AppendValue(v.texts, f, shift)
	if v.texts = texts; err != nil {
		kind = recfile.NoValue
	}
	v.values = append(v.values, namedValue{name, recfile.Value{Kind: kind, Text: texts[start:]}})
	return err
}

// fields returns all values of an outcome's record.
func (v *outcomeValues) fields(o *merge.Outcome) ([]namedValue, error) {
	rec, side := subject(o)
	v.values, v.texts = v.values[:0], v.texts[:0]
	view := v.views[side]
	if view == nil {
		v.texts = rec.AppendTail(v.texts, nil)
		return append(v.values, namedValue{"text", recfile.Value{Kind: recfile.TextValue, Text: v.texts}}), nil
	}
	presence, err := view.Presence(rec)
	for i := 0; i < len(view.Columns) && err == nil; i++ {
		if c := view.Columns[i]; presence == nil || presence[i] == recfile.Present {
			if err = v.add(c.Name, rec, c.Field, c.Shift); v.faults.NullsValue(err) {
				err = nil
			}
		}
	}
	return v.values, err
}

// object returns an outcome's record as JSON.
func (v *outcomeValues) object(o *merge.Outcome) ([]byte, error) {
	rec, side := subject(o)
	v.json.Reset()
	p := v.printers[side]
	if p == nil {
		values, _ := v.fields(o) // text cannot fail
		return appendJSONObject(v.json.AvailableBuffer(), values), nil
	}
	// The record has been counted, so it is shown even if skipping was asked for: its bad values are not compared.
	if p.faults = v.faults; v.faults.Policy == recfile.Skip {
		p.faults = &recfile.Faults{Policy: recfile.Null}
	}
	err := p.print(rec)
	if err == nil {
		err = p.flush()
	}
	return bytes.TrimSuffix(v.json.Bytes(), []byte{'\n'}), err
}

func appendJSONObject(dst []byte, values []namedValue) []byte {
	dst = append(dst, '{')
	for i, v := range values {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendJSONValue(append(rows.AppendJSONString(dst, v.name), ':'), v.Value)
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
