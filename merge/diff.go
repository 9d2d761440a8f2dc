package merge

import (
	"bytes"
	"fmt"
	"slices"

	"amt/internal/base/decimal"
	"amt/internal/base/sortkey"
	"amt/recfile"
)

// Change is a field whose values differ.
type Change struct {
	Field       string
	Left, Right recfile.Value
}

// The names of what is compared outside any field.
const (
	tailName = "(past the layout)"
	textName = "text"
)

// differ finds what differs between two records. It serves one goroutine.
type differ struct {
	*fields
	faults *recfile.Faults
	// trialFaults takes the bad values that are not to be counted. It is nil unless bad values become null.
	trialFaults *recfile.Faults
	encoder     *recfile.KeyEncoder
	// readAlike says that both sides have the same fields in the same places, so equal bytes are equal values.
	readAlike bool

	changes []Change
	texts   []byte
	content []byte
}

func newDiffer(inputs [2]Input, o CompareOptions) (*differ, error) {
	f, err := newFields(inputs, o.Matching)
	if err != nil {
		return nil, err
	}
	d := &differ{fields: f, faults: o.Faults, encoder: recfile.NewKeyEncoder(nil, o.Collation)}
	if o.policy() == recfile.Null {
		f.watchKeys()
		d.trialFaults = &recfile.Faults{Policy: recfile.Null}
	}
	d.readAlike = f.layouts[0] == f.layouts[1]
	for _, p := range f.pairs {
		d.readAlike = d.readAlike && p.keys[0] == p.keys[1] && !p.isTranslated()
	}
	d.readAlike = d.readAlike || f.haveAlikeColumns(inputs)
	return d, nil
}

// diff returns the changes between two records, which last until the next call. Exact says that there are none
// even without tolerance.
func (d *differ) diff(left, right *recfile.Record) (changes []Change, exact bool, err error) {
	if d.readAlike && left.SameAs(right) {
		return nil, true, nil
	}
	d.changes = d.changes[:0]
	d.texts = d.texts[:0]
	exact = true
	records := [2]*recfile.Record{left, right}
	var presence [2][]recfile.Presence
	for side := 0; side < 2 && len(d.pairs) > 0; side++ {
		if presence[side], err = d.views[side].Presence(records[side]); err != nil {
			return nil, false, err
		}
	}
	for i := range d.pairs {
		p := &d.pairs[i]
		has := [2]bool{isPresent(presence[0], p.columns[0]), isPresent(presence[1], p.columns[1])}
		if has[0] == has[1] && (!has[0] || d.surelyEqual(p, left, right)) {
			continue
		}
		mark := len(d.texts)
		var values [2]recfile.Value
		var isBad [2]bool
		for side := range 2 {
			if !has[side] {
				continue
			}
			if values[side], isBad[side], err = d.value(records[side], p.keys[side]); err != nil {
				return nil, false, err
			}
		}
		normal := values
		if p.spelling != nil {
			if normal, err = d.normals(p, records, values, &isBad); err != nil {
				return nil, false, err
			}
		}
		equal, within := p.compare(normal[0], normal[1])
		if equal && (isBad[0] || isBad[1]) {
			equal = d.showStored(&values, isBad, p, records)
			within = equal
		}
		if p.onlyIfBad && !isBad[0] && !isBad[1] {
			continue
		}
		exact = exact && equal
		if within {
			d.texts = d.texts[:mark]
		} else {
			d.changes = append(d.changes, Change{p.name, values[0], values[1]})
		}
	}
	if d.tails {
		d.diffTails(left, right)
	}
	return d.changes, exact && len(d.changes) == 0, nil
}

// isExact is diff for a caller that will compare the records again unless they are exactly equal. Their bad values are
// therefore counted only if they are.
func (d *differ) isExact(left, right *recfile.Record) (bool, error) {
	if d.trialFaults == nil {
		_, exact, err := d.diff(left, right)
		return exact, err
	}
	counted := d.faults
	_, before, _ := d.trialFaults.Passed()
	d.faults = d.trialFaults
	_, exact, err := d.diff(left, right)
	d.faults = counted
	if _, after, _ := d.trialFaults.Passed(); exact && after > before {
		_, exact, err = d.diff(left, right)
	}
	return exact, err
}

func isPresent(presence []recfile.Presence, column int) bool {
	return presence == nil || column == noColumn || presence[column] == recfile.Present
}

// surelyEqual is the quick test that spares most fields their decoding.
func (d *differ) surelyEqual(p *pair, left, right *recfile.Record) bool {
	a, b := &p.keys[0], &p.keys[1]
	if d.readAlike && left.SameField(right, a.Field, a.Shift) {
		return true
	}
	m, ok := left.Int(a.Field, a.Shift)
	if !ok || a.Field.Scale != b.Field.Scale || p.spelling != nil {
		return false
	}
	n, ok := right.Int(b.Field, b.Shift)
	return ok && m == n
}

// value decodes a field. One that cannot be read, where the policy allows that, is bad and has no value.
func (d *differ) value(rec *recfile.Record, key recfile.Key) (_ recfile.Value, isBad bool, _ error) {
	value, err := d.decode(rec, key)
	if err != nil && d.faults.NullsValue(err) {
		return value, true, nil
	}
	return value, err != nil, err
}

func (d *differ) decode(rec *recfile.Record, key recfile.Key) (recfile.Value, error) {
	start := len(d.texts)
	texts, kind, err := appendValue(d.texts, rec, key)
	if err != nil {
		return recfile.Value{}, err
	}
	d.texts = texts
	return recfile.Value{Kind: kind, Text: slices.Clip(texts[start:])}, nil
}

func appendValue(dst []byte, rec *recfile.Record, key recfile.Key) ([]byte, recfile.ValueKind, error) {
	if key.Field.IsColumn() {
		return appendCell(dst, rec, key)
	}
	return rec.AppendValue(dst, key.Field, key.Shift)
}

// showStored replaces bad values by what their records hold, and reports whether both are bad in the same way.
// That neither can be read does not make two values equal.
func (d *differ) showStored(values *[2]recfile.Value, isBad [2]bool, p *pair, records [2]*recfile.Record) bool {
	for side, rec := range records {
		if isBad[side] {
			start := len(d.texts)
			d.texts = appendStored(d.texts, rec, p.keys[side])
			values[side] = recfile.Value{Kind: recfile.TextValue, Text: slices.Clip(d.texts[start:])}
		}
	}
	return isBad[0] == isBad[1] && bytes.Equal(values[0].Text, values[1].Text)
}

// appendStored appends what a field holds: its characters if it is made of them, so that the encoding does not
// count, and otherwise its bytes as X'12AB'.
func appendStored(dst []byte, rec *recfile.Record, key recfile.Key) []byte {
	field := key.Field
	if field.IsColumn() {
		return append(dst, rec.Cell(field).Data...)
	}
	if field.Kind == recfile.Zoned || field.Kind == recfile.Edited || field.Kind == recfile.Boolean || field.Kind == recfile.Text {
		return rec.AppendColumns(dst, field.Offset+key.Shift, field.Size)
	}
	stored, _ := rec.Stored(field.Offset+key.Shift, field.Size)
	return fmt.Appendf(dst, "X'%X'", stored)
}

// compare reports whether two values are equal, and whether they are at least within the tolerance.
func (p *pair) compare(left, right recfile.Value) (equal, within bool) {
	if (len(left.Text) == 0 || len(right.Text) == 0) && p.hasColumn() {
		return p.compareNull(left, right)
	}
	if left.Kind == recfile.NoValue || right.Kind == recfile.NoValue {
		return left.Kind == right.Kind, left.Kind == right.Kind
	}
	if bytes.Equal(left.Text, right.Text) {
		return true, true
	}
	if left.Kind != recfile.NumberValue && right.Kind != recfile.NumberValue && !p.tolerant && !p.mixed {
		return false, false
	}
	a, err := decimal.Parse(bytes.TrimSpace(left.Text))
	b, otherErr := decimal.Parse(bytes.TrimSpace(right.Text))
	if err != nil || otherErr != nil {
		return false, false
	}
	distance := a.Sub(b).Abs()
	return distance.IsZero(), p.tolerance.allows(a, distance)
}

func (d *differ) diffTails(left, right *recfile.Record) {
	start := len(d.texts)
	d.texts = left.AppendTail(d.texts, d.layouts[0])
	middle := len(d.texts)
	d.texts = right.AppendTail(d.texts, d.layouts[1])
	a, b := d.texts[start:middle], d.texts[middle:]
	if !bytes.Equal(a, b) {
		name := tailName
		if d.layouts[0] == nil {
			name = textName
		}
		d.changes = append(d.changes, Change{name, recfile.Value{Kind: recfile.TextValue, Text: a}, recfile.Value{Kind: recfile.TextValue, Text: b}})
	}
}

// appendContent appends a key that is equal for records with no changes: first the values that must be equal and
// then, if tolerant, those that have a tolerance. Like any key it is complete even when a value cannot be read.
func (d *differ) appendContent(dst []byte, side int, rec *recfile.Record, tolerant bool) (_ []byte, failed error) {
	var presence []recfile.Presence
	if len(d.pairs) > 0 {
		var err error
		if presence, err = d.views[side].Presence(rec); err != nil {
			return dst, err
		}
	}
	appendParts := func(tolerant bool) {
		for i := range d.pairs {
			p := &d.pairs[i]
			if p.tolerant != tolerant || p.onlyIfBad {
				continue
			}
			var err error
			dst, err = d.appendPart(dst, p, side, rec, isPresent(presence, p.columns[side]))
			if failed == nil {
				failed = err
			}
		}
	}
	appendParts(false)
	if d.tails {
		dst = d.encoder.AppendTail(dst, rec, d.layouts[side])
	}
	if tolerant {
		appendParts(true)
	}
	return dst, failed
}

func (d *differ) appendPart(dst []byte, p *pair, side int, rec *recfile.Record, present bool) ([]byte, error) {
	if !present && p.hasColumn() && p.spelling == nil {
		return p.appendNull(dst), nil
	}
	if !present {
		return sortkey.AppendAbsent(dst), nil
	}
	if p.spelling != nil {
		return d.appendSpelled(dst, p, side, rec)
	}
	key := p.keys[side]
	part, err := d.encoder.AppendPart(dst, rec, &key)
	if err != nil && key.Field.IsColumn() {
		return sortkey.AppendText(sortkey.AppendHighest(dst), rec.Cell(key.Field).Data, nil), nil
	}
	if err != nil && key.AsNumber {
		key.AsNumber = false
		return d.encoder.AppendPart(sortkey.AppendHighest(dst), rec, &key)
	}
	if err != nil {
		part = sortkey.AppendText(part, appendStored(nil, rec, key), nil)
	}
	return part, err
}

// check decodes all that would be compared.
func (d *differ) check(side int, rec *recfile.Record) (err error) {
	d.content, err = d.appendContent(d.content[:0], side, rec, true)
	return err
}
