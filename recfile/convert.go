package recfile

import (
	"unicode/utf8"
)

// convert makes r, which owns its cells, hold the values of src under another codec. Text is translated,
// packed and binary bytes are kept, and signs are punched anew. A nil layout is all text.
func (r *Record) convert(src *Record, layout *Layout, to *codec) error {
	r.CopyFrom(src)
	r.codec = to
	r.wide = r.wide[:0]
	byField := src.codec.bytewise || to.bytewise
	if layout == nil && byField {
		text := src.AppendColumns(nil, 0, len(src.cells))
		length := len(text)
		if !to.bytewise {
			length = utf8.RuneCount(text)
		}
		r.cells = append(r.cells[:0], make([]byte, length)...)
		r.stored = length
		r.SetColumns(0, length, text)
		return nil
	}
	for column := range r.cells {
		r.setRune(column, src.runeAt(column))
	}
	if layout == nil || !byField && !layout.hasRaw && !layout.hasSigns {
		return nil
	}
	if tail := src.AppendTail(nil, layout); byField && len(tail) > 0 {
		r.cells = append(r.cells[:layout.Size], make([]byte, max(len(tail), len(r.cells)-layout.Size))...)
		r.wide = append(r.wide, make([]rune, min(len(r.wide), 1)*(len(r.cells)-len(r.wide)))...)
		r.stored = len(r.cells)
		r.SetColumns(layout.Size, len(r.cells)-layout.Size, tail)
	}
	return r.convertField(src, layout.Root, 0)
}

func (r *Record) convertField(src *Record, f *Field, shift int) error {
	start := f.Offset + shift
	switch {
	case f.doubleByte:
		return r.convertDoubleByte(src, f, shift)
	case f.isRaw():
		r.narrow(start, f.Size)
		copy(r.cells[start:start+f.Size], src.cells[start:])
	case f.Kind == Zoned && f.Signed && !f.signSeparate:
		for column := start; column < start+f.Size; column++ {
			if cell := src.cells[column]; cell^src.codec.zero > 9 && src.codec.overpunch[cell] != notADigit {
				punched := src.codec.overpunch[cell]
				r.narrow(column, 1)
				r.cells[column] = r.codec.punched[punched/negativeDigit][punched&0xF]
			}
		}
	case f.Kind != Group && (src.codec.bytewise || r.codec.bytewise):
		var buffer [128]byte
		if !r.SetColumns(start, f.Size, src.AppendColumns(buffer[:0], start, f.Size)) {
			return src.fault(f, shift, "in UTF-8 the text takes more bytes than the field has", "write a one-byte encoding such as cp1252")
		}
	}
	for _, member := range f.Children {
		if member.Redefines != nil {
			continue
		}
		if err := r.convertOverlay(src, member, shift); err != nil {
			return err
		}
	}
	return nil
}
