package interp

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"amt/internal/base/decimal"
	"amt/recfile"
	"amt/script/internal/restart"
)

// keptVariable is a variable that a restart point holds.
type keptVariable struct {
	name string
	typ  *dataType
	find func() *slot
	slot *slot // set for a whole variable
	// counts tells whether it is saved at this moment. It is nil for one that always is.
	counts func() bool
}

// keepVariable adds a variable to the restart points, under a name that no other has there.
func (c *compiler) keepVariable(v *keptVariable) {
	state, name := &c.m.restart, v.name
	isTaken := func(other *keptVariable) bool { return other.name == v.name }
	for n := 2; slices.ContainsFunc(state.kept, isTaken); n++ {
		v.name = fmt.Sprintf("%s#%d", name, n)
	}
	state.kept = append(state.kept, v)
}

// keepStatus keeps what the statement before an SRN has told the one after it.
func (c *compiler) keepStatus() {
	c.keepVariable(&keptVariable{name: "resok", typ: boolType, find: at(&c.m.resok).find})
	c.keepVariable(&keptVariable{name: "si-fileid", typ: stringType, find: at(&c.m.fileID).find})
}

func (c *compiler) keepRecoveryVariable() {
	if c.options.recovery == nil {
		return
	}
	var e *expr
	c.within(position{module: c.report, scope: c.report.scope}, func() { e = c.owner(c.options.recovery) })
	switch {
	case e.loose != nil:
		c.keepParts(e.loose.parts)
	case e.isBad() || e.place == nil:
	case e.place.variable == nil:
		c.errorf(e.at, "RECOVERY names a whole variable or structure, not a part of one")
	case !isStorable(e.typ):
		c.errorf(e.at, "SRN cannot save %s, which is %s; it saves text, numbers, booleans, structures, and arrays and lists of those", e.name(), e.typ)
	default:
		c.keepWhole(e.place.variable, nil)
	}
}

func (c *compiler) keepParts(parts *scope) {
	for _, key := range slices.Sorted(maps.Keys(parts.variables)) {
		if v := parts.variables[key]; v.parts != nil {
			c.keepParts(v.parts)
		} else {
			c.keepWhole(v, nil)
		}
	}
}

func (c *compiler) keepWhole(v *variable, counts func() bool) {
	c.keepVariable(&keptVariable{name: v.name.Key, typ: v.typ, find: at(v.slot).find, slot: v.slot, counts: counts})
}

func isStorable(t *dataType) bool {
	if t.kind == kindArray || t.kind == kindList {
		return isStorable(t.elem)
	}
	return t.isPlain() || t.kind == kindStructure
}

// recordArea is a variable that a file id is read into.
type recordArea struct {
	file *file
	slot *slot
}

// keepRecord keeps a variable that a file is read into. The record that was read last belongs to the file's position:
// it would be lost if the report had yet to deal with it.
func (c *compiler) keepRecord(f *file, target *expr) {
	if f == nil || target.place == nil {
		return
	}
	place, r := target.place, c.routine
	c.ifRestartable(func() {
		v := place.variable
		if place.field != nil {
			v = place.field.owner
		}
		isWhole := v != nil && v.slot != nil && !v.byRef && (place.field == nil || place.fixed != nil)
		switch {
		case !isWhole && r == c.report.main:
			c.warnf(target.at, "a restart does not restore %s, so the record in it may be lost; read into a variable of its own", target.name())
		case !isWhole:
		case r != c.report.main && (slices.Contains(r.locals, v) || slices.Contains(r.params, v)):
			// It has no value at an SRN.
		default:
			areas := shared(c, func() *[]recordArea { return new([]recordArea) })
			if area := (recordArea{f, v.slot}); !slices.Contains(*areas, area) {
				*areas = append(*areas, area)
				c.keepWhole(v, f.IsBeingRead)
			}
		}
	})
}

// saveValue returns the content of a slot of that type.
func saveValue(typ *dataType, s *slot) (value restart.Value) {
	if record, ok := s.ref.(*recfile.Record); ok {
		state := record.State()
		return restart.Value{Record: &state}
	}
	switch typ.kind {
	case kindArray, kindList:
		items := s.ref.(*elements).items
		for i := range items {
			value.Items = append(value.Items, saveValue(typ.elem, &items[i]))
		}
	case kindNumber:
		value.Text = restart.Text(s.number(typ.scale).String())
	case kindBool:
		if s.n != 0 {
			value.Text = "true"
		}
	default:
		value.Text = restart.Text(s.text)
	}
	return value
}

var errDamagedPoint = errors.New("the restart point does not fit the program")

// restoreValue is the reverse of saveValue, for a slot that has its first value.
func restoreValue(typ *dataType, s *slot, value restart.Value) error {
	if record, ok := s.ref.(*recfile.Record); ok {
		if value.Record == nil {
			return errDamagedPoint
		}
		return record.SetState(*value.Record)
	}
	switch typ.kind {
	case kindArray, kindList:
		return restoreItems(typ, s.ref.(*elements), value.Items)
	case kindNumber:
		number, err := decimal.Parse([]byte(value.Text))
		if err != nil {
			return errDamagedPoint
		}
		s.setNumber(number.Trunc(typ.scale))
	case kindBool:
		s.setBool(value.Text != "")
	default:
		s.setString(string(value.Text))
	}
	return nil
}

func restoreItems(typ *dataType, target *elements, values []restart.Value) error {
	if typ.kind == kindList {
		target.items = make([]slot, len(values))
	}
	if len(target.items) != len(values) {
		return errDamagedPoint
	}
	for i, value := range values {
		if err := restoreValue(typ.elem, &target.items[i], value); err != nil {
			return err
		}
	}
	return nil
}
