package interp

import (
	"slices"

	"amt/internal/base/decimal"
	"amt/recfile"
	"amt/script/internal/syntax"
)

// isCoded reports whether a field holds signs or bytes, which do not go from one encoding to another as text does.
func isCoded(f *recfile.Field) bool {
	return f.Kind >= recfile.Packed || f.Kind == recfile.Zoned && f.Signed || slices.ContainsFunc(f.Children, isCoded)
}

// plainCopy is a record of one structure alone, in the encoding that structures start with. The text of a
// structure goes through it, so that it is the same whatever file the record came from.
type plainCopy struct {
	record *recfile.Record
	whole  *recfile.Field
	mover  recfile.Mover
}

// plainCopy returns old, or makes one for f if that is nil.
func (m *machine) plainCopy(old *plainCopy, f *recfile.Field, pos syntax.Pos) *plainCopy {
	if old != nil {
		return old
	}
	// One column more keeps a move from handing the record the encoding of its source.
	layout, err := recfile.NewLayout("", []*recfile.Field{{Kind: recfile.Text, Size: f.Size}, {Kind: recfile.Text, Size: 1}})
	m.check(pos, err)
	return &plainCopy{record: recfile.NewRecord(layout, m.Signs), whole: layout.Root.Children[0]}
}

func (c *compiler) structureText(structure *member, locate locator, pos syntax.Pos) func() []byte {
	f := structure.field
	m := c.m
	coded := isCoded(structure.field)
	var buf []byte
	var plain *plainCopy
	return func() []byte {
		record, shift := locate()
		offset := f.Offset + shift
		if coded {
			plain = m.plainCopy(plain, f, pos)
			m.check(pos, plain.mover.Move(plain.record, plain.whole, 0, record, f, shift))
			record, offset = plain.record, 0
		}
		buf = record.AppendColumns(buf[:0], offset, f.Size)
		return trimBlanks(buf)
	}
}

// storeField returns the statement that converts value and stores it in a member of a record.
func (c *compiler) storeField(target, value *expr) stmt {
	ref, m := target.place.field, c.m
	f, locate := ref.member.field, ref.locator(target.place.location)
	switch target.typ.kind {
	case kindArray:
		return c.refuseWholeArray(target)
	case kindNumber:
		return c.storeNumberField(target, value, locate)
	case kindBool:
		truth := c.convert(value, target).truth
		return func() flow {
			b := truth()
			record, shift := locate()
			record.SetBool(f, shift, b)
			return flowNext
		}
	default:
	}
	if from := value.place; from != nil && from.field != nil && movesAsGroup(target, value) {
		source := from.field.member.field
		locateSource := from.field.locator(from.location)
		mover := new(recfile.Mover)
		return func() flow {
			sourceRecord, sourceShift := locateSource()
			record, shift := locate()
			m.check(target.at, mover.Move(record, f, shift, sourceRecord, source, sourceShift))
			return flowNext
		}
	}
	text := c.display(value).text
	if target.typ.kind == kindStructure && isCoded(f) {
		var plain *plainCopy
		return func() flow {
			t := text()
			plain = m.plainCopy(plain, f, target.at)
			plain.record.SetColumns(0, f.Size, t)
			record, shift := locate()
			m.check(target.at, plain.mover.Move(record, f, shift, plain.record, plain.whole, 0))
			return flowNext
		}
	}
	return func() flow {
		t := text()
		record, shift := locate()
		_ = record.SetText(f, shift, t) // a text that is too long loses its end
		return flowNext
	}
}

// movesAsGroup reports whether one member goes into another column by column.
func movesAsGroup(target, value *expr) bool {
	plain := func(e *expr) bool {
		f := e.place.field.member.field
		return e.typ.isTextual() && e.typ.picture == nil && f.Kind != recfile.National && !f.Justified
	}
	return plain(target) && plain(value) && (target.typ.kind == kindStructure || value.typ.kind == kindStructure)
}

func (c *compiler) refuseWholeArray(e *expr) stmt {
	c.errorf(e.at, "%s is an array within a structure or a REDEFINES; assign its elements, or the structure around it", e.name())
	return nothing
}

func (c *compiler) storeNumberField(target, value *expr, locate locator) stmt {
	f, m := target.place.field.member.field, c.m
	set := func(d decimal.Decimal) {
		if f.Scale < 0 {
			d = d.Shift(f.Scale).Trunc(0).Shift(-f.Scale)
		}
		record, shift := locate()
		if err := record.SetValue(f, shift, d); err != nil {
			m.fail(target.at, "%s: %w", target.name(), err)
		}
	}
	if f.Kind == recfile.Float {
		number := c.want(value, kindNumber).asDecimal()
		return func() flow { set(number()); return flowNext }
	}
	fit := c.fit(target, value)
	if fit == nil {
		return nothing
	}
	coef, low, high := fit.coef, fit.low, fit.high
	if f.Scale < 0 || f.FullRange || f.Kind == recfile.Edited {
		low, high = 1, 0
	}
	return func() flow {
		if n := coef(); low <= n && n <= high {
			record, shift := locate()
			m.check(target.at, record.SetInt(f, shift, n))
		} else {
			set(fit.slow(n))
		}
		return flowNext
	}
}
