package merge

import (
	"bytes"
	"slices"
	"strconv"

	"amt/internal/base/decimal"
	"amt/internal/base/remedy"
	"amt/internal/base/sortkey"
	"amt/recfile"
)

// This file has what a comparison needs where a side is a table. Its columns can be null, and those of text take the
// type of their partners.

func (p *pair) hasColumn() bool { return p.keys[0].Field.IsColumn() || p.keys[1].Field.IsColumn() }

// pairLoosely pairs what is left of the columns with the values that their names find in the other layout. So the
// address.city of JSON pairs with CITY in the group ADDRESS, and lines[2].amount with AMOUNT[2].
func (f *fields) pairLoosely(whole [2][]recfile.Column, taken [2]map[place]bool) {
	for side, columns := range whole {
		other := 1 - side
		if !f.layouts[side].IsTable() && !f.layouts[other].IsTable() {
			return
		}
		indexes := map[place]int{}
		for i, c := range whole[other] {
			indexes[place{c.Field, c.Shift}] = i
		}
		for i, c := range columns {
			if taken[side][place{c.Field, c.Shift}] || c.Field.Name == "" {
				continue
			}
			partner, found := f.partnerOf(c.Name, other, indexes)
			if !found || taken[other][place{f.views[other].Columns[partner].Field, f.views[other].Columns[partner].Shift}] {
				continue
			}
			var both [2]int
			both[side], both[other] = i, partner
			p := f.add(both[0], both[1])
			taken[0][placeOf(p.keys[0])] = true
			taken[1][placeOf(p.keys[1])] = true
		}
	}
}

// partnerOf returns the column of a side's view that a name stands for.
func (f *fields) partnerOf(name string, side int, indexes map[place]int) (column int, found bool) {
	if isEmptyTable(f.layouts[side]) {
		column, err := f.views[side].Add(name)
		return column, err == nil
	}
	named, _ := f.layouts[side].Find(name)
	column, found = indexes[place{named.Field, named.Shift}]
	return column, found
}

// isEmptyTable reports whether a layout is that of a table which does not say what its columns are, as [] does not.
func isEmptyTable(layout *recfile.Layout) bool { return layout.IsTable() && layout.Size == 0 }

// matchBooleans lets a column that stands against a boolean spell one, and reports whether it did.
func matchBooleans(left, right *recfile.Key) bool {
	canSpell := func(f *recfile.Field) bool { return f.Kind == recfile.Boolean || f.IsColumn() }
	hasBoolean := left.Field.Kind == recfile.Boolean || right.Field.Kind == recfile.Boolean
	if !hasBoolean || !canSpell(left.Field) || !canSpell(right.Field) {
		return false
	}
	left.AsBoolean = left.Field.IsColumn()
	right.AsBoolean = right.Field.IsColumn()
	return left.AsBoolean || right.AsBoolean
}

// settleKinds is called once the pairs have their rules, which say more about what their text stands for.
func (f *fields) settleKinds(inputs [2]Input) {
	nullIsZero := slices.ContainsFunc(inputs[:], func(in Input) bool {
		table := in.Reader.Format().Table()
		return table != nil && table.NullIsZero
	})
	for _, pairs := range [...][]pair{f.pairs, f.keys} {
		for i := range pairs {
			p := &pairs[i]
			p.nullIsZero = nullIsZero && p.hasColumn()
			isNumericKey := func(key pair) bool { return key.mixed && key.places() == p.places() }
			p.settleKind(slices.ContainsFunc(f.keys, isNumericKey))
		}
	}
}

func (p *pair) places() [2]place { return [2]place{placeOf(p.keys[0]), placeOf(p.keys[1])} }

func (p *pair) settleKind(isNumericKey bool) {
	p.mixed = p.mixed || isNumericKey
	for side := range p.keys {
		key := &p.keys[side]
		switch {
		case key.Field.IsColumn() && p.spelling != nil && (p.spelling.isMoment || p.spelling.listed != nil):
			key.AsNumber = false
			key.AsBoolean = false
		case isNumericKey, p.tolerant && key.Field.IsColumn():
			key.AsNumber = !key.Field.IsNumber()
		}
	}
}

// haveAlikeColumns reports whether both sides are tables in which the same cells are the same values.
func (f *fields) haveAlikeColumns(inputs [2]Input) bool {
	left, right := inputs[0].Reader.Format().Table(), inputs[1].Reader.Format().Table()
	if left == nil || right == nil {
		return false
	}
	return !slices.ContainsFunc(f.pairs, func(p pair) bool {
		spellsNumbers := p.keys[0].AsNumber || p.keys[1].AsNumber
		isComputed := p.keys[0].Field.IsComputed() || p.keys[1].Field.IsComputed()
		return isComputed || p.keys[0].Field.Offset != p.keys[1].Field.Offset || p.isTranslated() || spellsNumbers && left.Notation != right.Notation
	})
}

// appendCell is AppendValue for a column. Text that spells no value of its partner's type stays text, and so differs.
func appendCell(dst []byte, rec *recfile.Record, key recfile.Key) ([]byte, recfile.ValueKind, error) {
	start := len(dst)
	dst, kind, err := rec.AppendValue(dst, key.Field, 0)
	if err != nil {
		return dst, kind, err
	}
	dst = dst[:start+len(bytes.TrimRight(dst[start:], " "))]
	wantsNumber := key.AsNumber || key.Field.IsNumber()
	switch {
	case !wantsNumber && !key.AsBoolean:
	case len(bytes.TrimRight(rec.Cell(key.Field).Data, " ")) == 0:
		return dst[:start], recfile.NoValue, nil
	case key.AsBoolean:
		if truth, err := rec.Bool(key.Field, 0); err == nil {
			return strconv.AppendBool(dst[:start], truth), recfile.BoolValue, nil
		}
	case kind == recfile.TextValue:
		number, err := rec.Value(key.Field, 0)
		if err == nil {
			return number.Append(dst[:start]), recfile.NumberValue, nil
		}
		if isAmbiguous := len(remedy.Choices(err)) > 0; isAmbiguous {
			return dst[:start], recfile.NoValue, err
		}
	}
	return dst, kind, nil
}

// compareNull is compare for a pair with a column, where one of the values is null or blank.
func (p *pair) compareNull(left, right recfile.Value) (equal, within bool) {
	if len(left.Text) == len(right.Text) {
		return true, true
	}
	if !p.nullIsZero {
		return false, false
	}
	zero := recfile.Value{Kind: recfile.NumberValue, Text: []byte("0")}
	if len(left.Text) == 0 {
		return p.compare(zero, right)
	}
	return p.compare(left, zero)
}

// appendNull appends the key that a null of the pair's column has, for a value that the other side's record lacks.
func (p *pair) appendNull(dst []byte) []byte {
	switch isNumeric := p.hasNumber() || p.mixed || p.tolerant; {
	case p.keys[0].AsBoolean || p.keys[1].AsBoolean, isNumeric && !p.nullIsZero:
		return sortkey.AppendNull(dst)
	case isNumeric:
		return sortkey.AppendNumber(dst, decimal.Decimal{})
	}
	return sortkey.AppendText(dst, nil, nil)
}
