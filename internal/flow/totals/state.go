package totals

import (
	"bytes"
	"encoding/binary"
	"math/big"

	"amt/internal/base/decimal"
	"amt/recfile"
)

// A state is the totals of a group as plain bytes, in which form the store and the sort hold them. It has the values
// of the fields to group by, the count, and then each measure. Numbers and lengths are varints. Any bytes may follow.

// appendState appends the state of one group of a run.
func (t *Table) appendState(dst []byte, r *run, index int) []byte {
	g := &r.groups[index]
	dst = appendBytes(dst, r.text[g.middle:g.end])
	dst = binary.AppendUvarint(dst, uint64(g.count))
	sums, extremes := r.sumsOf(index), r.extremesOf(index)
	for i := range t.Measures {
		if t.Measures[i].Function == Sum {
			dst = appendSum(dst, sums[0].Value(0))
			sums = sums[1:]
		} else {
			dst = appendExtreme(dst, &extremes[0])
			extremes = extremes[1:]
		}
	}
	return dst
}

// appendCombined appends the state of the records of two states. In a tie the earlier one wins.
func (t *Table) appendCombined(dst, earlier, later []byte) []byte {
	a, b := stateReader{data: earlier}, stateReader{data: later}
	dst = appendBytes(dst, a.bytes())
	b.bytes()
	dst = binary.AppendUvarint(dst, a.number()+b.number())
	for i := range t.Measures {
		function := t.Measures[i].Function
		if function == Sum {
			dst = appendSum(dst, a.sum().Add(b.sum()))
			continue
		}
		best, rival := a.extreme(), b.extreme()
		if t.watches[i] != nil && len(rival.sortKey) > 0 {
			t.watches[i].note(rival.Text, rival.sortKey, &best)
		}
		if best.isBeatenBy(rival.sortKey, function) {
			best = rival
		}
		dst = appendExtreme(dst, &best)
	}
	return dst
}

func appendBytes(dst, data []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(data))), data...)
}

// inKey is added to the kind of a value whose text is a part of the group's key, as that of most text is.
const inKey = 0x80

// appendByValue appends the value of a field to group by, whose part of the key begins at start.
func appendByValue(dst []byte, value recfile.Value, key []byte, start int) []byte {
	if !bytes.HasPrefix(key[start:], value.Text) {
		return appendBytes(append(dst, byte(value.Kind)), value.Text)
	}
	dst = append(dst, byte(value.Kind)+inKey)
	dst = binary.AppendUvarint(dst, uint64(start))
	return binary.AppendUvarint(dst, uint64(len(value.Text)))
}

// appendSum starts with twice the scale, plus one if the digits need more than 64 bits and follow as text.
func appendSum(dst []byte, sum decimal.Decimal) []byte {
	coefficient, isSmall := sum.Coefficient()
	if isSmall {
		return binary.AppendVarint(binary.AppendUvarint(dst, uint64(2*sum.Scale())), coefficient)
	}
	dst = binary.AppendUvarint(dst, uint64(2*sum.Scale()+1))
	return appendBytes(dst, sum.BigCoefficient().Append(nil, 16))
}

func appendExtreme(dst []byte, e *extreme) []byte {
	dst = appendBytes(dst, e.sortKey)
	if len(e.sortKey) == 0 {
		return dst
	}
	return appendBytes(append(dst, byte(e.Kind)), e.Text)
}

// stateReader takes a state apart. What it returns borrows the state's bytes.
type stateReader struct {
	data []byte
	at   int
}

func (r *stateReader) byte() byte {
	r.at++
	return r.data[r.at-1]
}

// number reads a varint. Unlike binary.Uvarint it trusts the bytes, and is small enough to be inlined.
func (r *stateReader) number() (n uint64) {
	for shift := uint(0); ; shift += 7 {
		b := r.byte()
		n |= uint64(b&0x7F) << (shift & 63)
		if b < 0x80 {
			return n
		}
	}
}

func (r *stateReader) bytes() []byte {
	length := int(r.number())
	r.at += length
	return r.data[r.at-length : r.at]
}

func (r *stateReader) byValue(key []byte) recfile.Value {
	kind := r.byte()
	if kind < inKey {
		return recfile.Value{Kind: recfile.ValueKind(kind), Text: r.bytes()}
	}
	text := key[r.number():]
	return recfile.Value{Kind: recfile.ValueKind(kind - inKey), Text: text[:r.number()]}
}

func (r *stateReader) sum() decimal.Decimal {
	head := r.number()
	scale := int(head / 2)
	if head%2 == 1 {
		coefficient, _ := new(big.Int).SetString(string(r.bytes()), 16)
		return decimal.FromBig(coefficient, scale)
	}
	zigzag := r.number()
	return decimal.New(int64(zigzag>>1)^-int64(zigzag&1), scale)
}

func (r *stateReader) extreme() extreme {
	e := extreme{sortKey: r.bytes()}
	if len(e.sortKey) > 0 {
		e.Kind = recfile.ValueKind(r.byte())
		e.Text = r.bytes()
	}
	return e
}
