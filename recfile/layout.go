package recfile

import (
	"errors"
	"fmt"
	"iter"
	"math/big"

	"amt/internal/base/decimal"
)

// MaxRecordSize is the most columns that a layout, and the most bytes that a record, may have.
const MaxRecordSize = 16 << 20

// Layout describes the fields of a record.
type Layout struct {
	// Root is the group of all fields, under the record's name.
	Root *Field
	// Size is the record's columns, with every table full.
	Size int

	partial  bool // made with @: it describes only some of the columns
	hasRaw   bool
	shrinks  bool // a table may be stored short
	byName   map[string][]*Field
	hasSigns bool
	variants []Variant
	columns  *columnNames    // set in the layout of a Table
	computed *computedFields // set by With

	// overlaysRecords is set if the root's members are the several 01 levels of a copybook, sharing their storage.
	overlaysRecords bool
	// fileRecordSize is that of the longest record of the same file description (FD), if that is longer than Size.
	fileRecordSize int
	// longestRecordSize is the same among the 01 levels of a copybook that lie in no file description.
	longestRecordSize int
	doubts            *doubtLog
	renames           []*Field
	badRenames        map[string]error
}

// placementError is a field that cannot be placed, for the reader of its source to locate.
type placementError struct {
	field *Field
	cause error
}

func (e *placementError) Error() string {
	if e.field.Name == "" {
		return e.cause.Error()
	}
	return e.field.Name + " " + e.cause.Error()
}

var errTooLarge = fmt.Errorf("makes the record longer than the limit of %d columns", MaxRecordSize)

// NewLayout places the fields one after another, and keeps them.
func NewLayout(name string, fields []*Field) (*Layout, error) {
	if len(fields) == 0 {
		return nil, errors.New("the layout has no fields")
	}
	l := &Layout{Root: &Field{Name: name, Kind: Group, Children: fields}, doubts: new(doubtLog)}
	if err := place(l.Root, 0); err != nil {
		return nil, err
	}
	l.Size = l.Root.Size
	for f := range l.Root.each {
		l.partial = l.partial || f.At > 0
		if f.IsNumber() && f.Kind != Edited {
			f.doubts = &fieldDoubts{log: l.doubts}
		}
		l.hasRaw = l.hasRaw || f.isRaw()
		l.hasSigns = l.hasSigns || f.Kind == Zoned && f.Signed
		l.shrinks = l.shrinks || f.DependsOn != nil && !f.overlaid()
	}
	l.indexNames()
	return l, nil
}

// Fields yields every field below the root, groups before their members.
func (l *Layout) Fields() iter.Seq[*Field] {
	return func(yield func(*Field) bool) {
		goesOn := true
		l.Root.each(func(f *Field) bool {
			goesOn = f == l.Root || yield(f)
			return goesOn
		})
		for _, f := range l.addedFields() {
			goesOn = goesOn && yield(f)
		}
	}
}

// IsPartial reports whether the layout, made with @, describes only some columns of its records.
func (l *Layout) IsPartial() bool { return l.partial }

// overlaid reports whether the field shares its storage through REDEFINES.
func (f *Field) overlaid() bool {
	return f != nil && (f.Redefines != nil || len(f.branches) > 0 || f.Parent.overlaid())
}

func place(f *Field, offset int) error {
	f.Offset = offset
	f.branches = nil
	if f.Kind == Group {
		if err := placeMembers(f); err != nil {
			return err
		}
	} else if f.Size == 0 {
		f.Size = storageSize(f)
	}
	switch {
	case f.Digits > decimal.MaxDigits:
		return &placementError{f, fmt.Errorf("has %d digits; the most is %d", f.Digits, decimal.MaxDigits)}
	case f.Size <= 0:
		return &placementError{f, errors.New("has no length")}
	case f.Size > MaxRecordSize || f.Occurs > MaxRecordSize || offset+f.Extent() > MaxRecordSize:
		return &placementError{f, errTooLarge}
	}
	return nil
}

func placeMembers(group *Field) error {
	next, end := group.Offset, group.Offset
	for _, member := range group.Children {
		member.Parent = group
		offset := alignedOffset(member, next)
		if member.At > 0 {
			offset = member.At - 1
			next = 0
		}
		if original := member.Redefines; original != nil {
			for original.Redefines != nil {
				original = original.Redefines
			}
			member.Redefines = original
			offset = original.Offset
			original.branches = append(original.branches, member)
		}
		if err := place(member, offset); err != nil {
			return err
		}
		next = max(next, offset+member.Extent())
		end = max(end, next)
	}
	group.Size = end - group.Offset
	if group.Occurs > 0 {
		padOccurrence(group)
	}
	return nil
}

func storageSize(f *Field) int {
	switch {
	case f.Kind == Boolean:
		return 1
	case f.Digits <= 0 || f.Digits > decimal.MaxDigits:
		return 0
	case f.Kind == Packed && f.noSignNibble:
		return (f.Digits + 1) / 2
	case f.Kind == Packed:
		return f.Digits/2 + 1
	case f.Kind == Binary:
		return binarySize(f.Digits)
	}
	size := f.Digits
	if f.signSeparate {
		size++
	}
	if f.point {
		size++
	}
	return size
}

func binarySize(digits int) int {
	switch {
	case digits <= 4:
		return 2
	case digits <= 9:
		return 4
	case digits <= decimal.SmallDigits:
		return 8
	}
	return fewestBytes(digits, true)
}

func fewestBytes(digits int, signed bool) int {
	bits := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(min(digits, decimal.MaxDigits))), nil).BitLen()
	if signed {
		bits++
	}
	return (bits + 7) / 8
}
