package recfile

import (
	"bytes"
	"fmt"
	"slices"
	"sync/atomic"

	"amt/internal/base/charset"
	"amt/internal/base/decimal"
	"amt/internal/base/sortkey"
)

// Collation is an order of text. The nil Collation orders by code point.
type Collation struct {
	set atomic.Pointer[charset.Charset]
	// native is the file whose encoding will set the order, once text that is not ASCII comes up.
	native *Reader
}

// NewCollation returns the order of an encoding's bytes. That of "utf-8" is by code point.
func NewCollation(encoding string) (*Collation, error) {
	set, err := charset.Lookup(encoding)
	if err != nil {
		return nil, err
	}
	c := new(Collation)
	c.set.Store(set)
	return c, nil
}

// Collation returns the order of the file's own encoding.
func (r *Reader) Collation() *Collation {
	c := &Collation{native: r}
	if r.set != nil {
		c.set.Store(r.set)
	}
	return c
}

// order returns the encoding whose bytes order some text of a record; nil for code points.
func (c *Collation) order(rec *Record, text []byte) *charset.Charset {
	if c == nil {
		return nil
	}
	if c.set.Load() == nil && !charset.IsASCII(text) {
		set := c.native.decoder.Load().codec.set
		if set.IsUnicode() && rec.file == c.native.name && !rec.codec.ebcdic {
			set = rec.codec.set
		}
		c.set.CompareAndSwap(nil, set)
	}
	return c.set.Load()
}

// Key is one part of a sort key. A group stands for its named fields, by their first REDEFINES branch.
type Key struct {
	Field      *Field
	Shift      int
	Descending bool
	// AsNumber orders a text field by the number that it spells, to match a number in another layout.
	AsNumber bool
	// AsBoolean orders a Table's column by the true or false that it spells, to match a boolean field.
	AsBoolean bool
}

// Name returns the field's label, with subscripts.
func (k Key) Name() string { return k.Field.labelAt(k.Shift) }

// Columns returns a text field over some columns, counted from 1, that any record has: those past its end are blank.
func Columns(first, last int) *Field {
	name := fmt.Sprintf("%d-%d", first, last)
	return &Field{Name: name, qualified: name, Kind: Text, Offset: first - 1, Size: last - first + 1}
}

// Leaves returns the key, or for a group or table one key for each of its values.
func (k Key) Leaves() []Key {
	var leaves []Key
	for _, member := range k.Field.Children {
		for i := 0; i < max(member.Occurs, 1) && member.Redefines == nil && (member.Name != "" || member.Kind == Group); i++ {
			leaves = append(leaves, Key{Field: member, Shift: k.Shift + i*member.Size, Descending: k.Descending}.Leaves()...)
		}
	}
	if leaves == nil && (k.Field.Name != "" || k.Field.Parent == nil) {
		return []Key{k}
	}
	return leaves
}

// KeyEncoder makes the keys of records: bytes that compare as the values do, whatever the type, width or encoding
// of their fields. It serves one goroutine.
type KeyEncoder struct {
	parts     []keyPart
	collation *Collation
	scratch   []byte
}

type keyPart struct {
	Key
	// mayBeAbsent is set if a DEPENDING ON or a variant says whether a record has it.
	mayBeAbsent bool
	// start and end are the columns of the commonest kind of key, a rising one of plain digits; otherwise 0.
	start, end int
}

// NewKeyEncoder returns an encoder of those keys. With none, the record's whole text is its key.
func NewKeyEncoder(keys []Key, collation *Collation) *KeyEncoder {
	e := &KeyEncoder{collation: collation}
	if len(keys) == 0 {
		keys = []Key{{Field: Columns(1, MaxRecordSize)}}
	}
	for _, key := range keys {
		for _, leaf := range key.Leaves() {
			counted := slices.ContainsFunc(leaf.Field.tables(), func(table *Field) bool { return table.DependsOn != nil })
			part := keyPart{Key: leaf, mayBeAbsent: counted || leaf.Field.IsConditional()}
			if f := leaf.Field; f.isPlainZoned() && f.Scale == 0 && !leaf.Descending && !part.mayBeAbsent {
				part.start = f.Offset + leaf.Shift
				part.end = f.Offset + leaf.Shift + f.Size
			}
			e.parts = append(e.parts, part)
		}
	}
	return e
}

// Append appends a record's key. A value that cannot be read is an error; the key is then complete all the same,
// with that part lowest, as is an occurrence that is not in use and a field of another variant's branch.
func (e *KeyEncoder) Append(dst []byte, rec *Record) (key []byte, err error) {
	for i := range e.parts {
		part := &e.parts[i]
		start, end := part.start, part.end
		if end > start && end <= rec.stored {
			if n, ok := rec.codec.plainZoned(rec.cells[start:end], false); ok {
				dst = sortkey.AppendWhole(dst, uint64(n))
				continue
			}
		}
		var failed error
		if part.mayBeAbsent && !rec.deleted {
			dst, failed = e.appendIfPresent(dst, rec, &part.Key)
		} else {
			dst, failed = e.AppendPart(dst, rec, &part.Key)
		}
		if err == nil {
			err = failed
		}
	}
	return dst, err
}

func (e *KeyEncoder) appendIfPresent(dst []byte, rec *Record, key *Key) ([]byte, error) {
	used, err := rec.Uses(key.Field)
	if used {
		used, _, err = rec.inUse(key.Field, key.Shift)
	}
	if used {
		return e.AppendPart(dst, rec, key)
	}
	start := len(dst)
	dst = sortkey.AppendAbsent(dst)
	if key.Descending {
		sortkey.Reverse(dst[start:])
	}
	return dst, err
}

// AppendPart is Append for one key, which is not a group's.
func (e *KeyEncoder) AppendPart(dst []byte, rec *Record, key *Key) (_ []byte, err error) {
	start := len(dst)
	if n, ok := rec.Int(key.Field, key.Shift); ok {
		dst = sortkey.AppendInt(dst, n, key.Field.Scale)
	} else if dst, err = e.appendValue(dst, rec, key); err != nil {
		dst = sortkey.AppendNull(dst[:start])
	}
	if key.Descending {
		sortkey.Reverse(dst[start:])
	}
	return dst, err
}

// AppendTail appends the text that lies past a layout's end as a part. A nil layout leaves all of it.
func (e *KeyEncoder) AppendTail(dst []byte, rec *Record, layout *Layout) []byte {
	e.scratch = rec.AppendTail(e.scratch[:0], layout)
	return sortkey.AppendText(dst, e.scratch, e.collation.order(rec, e.scratch))
}

func (e *KeyEncoder) appendValue(dst []byte, rec *Record, key *Key) ([]byte, error) {
	f, shift := key.Field, key.Shift
	switch {
	case rec.codec.table != nil, f.column != nil:
		return e.appendCellKey(dst, rec, key)
	case rec.deleted:
		return sortkey.AppendHighest(dst), nil
	case f.IsNumber() && !rec.Has(f, shift):
		return sortkey.AppendNull(dst), nil
	case f.IsNumber():
		value, err := rec.Value(f, shift)
		return sortkey.AppendNumber(dst, value), err
	case f.Kind == Boolean:
		if value, err := rec.Bool(f, shift); !value {
			return sortkey.AppendInt(dst, 0, 0), err
		}
		return sortkey.AppendInt(dst, 1, 0), nil
	}
	cells, offset := rec.significantOf(f, shift)
	c := rec.codec
	if f.Kind != National && !f.Justified && !key.AsNumber && len(rec.wide) == 0 {
		order := e.collation.order(rec, cells)
		if order == c.set && !order.IsUnicode() && !order.HasShifts() || !c.ebcdic && (order == nil || order.Family != charset.EBCDIC) && charset.IsASCII(cells) {
			return sortkey.AppendWeights(dst, cells, c.blank), nil
		}
	}
	var err error
	if f.Kind == National || key.AsNumber && f.Parent != nil {
		e.scratch, err = rec.AppendText(e.scratch[:0], f, shift)
	} else {
		e.scratch = rec.AppendColumns(e.scratch[:0], offset, len(cells))
	}
	if !key.AsNumber {
		return sortkey.AppendText(dst, e.scratch, e.collation.order(rec, e.scratch)), err
	}
	value, err := decimal.Parse(bytes.TrimSpace(e.scratch))
	if err != nil {
		return dst, rec.fault(f, shift, fmt.Sprintf("%q is not a number, which the key must be", e.scratch), "")
	}
	return sortkey.AppendNumber(dst, value), nil
}
