package recfile

// convert makes r, which owns its cells, hold the values of src under another codec. Text is translated,
// packed and binary bytes are kept, and signs are punched anew. A nil layout is all text.
func (r *Record) convert(src *Record, layout *Layout, to *codec) error {
	r.CopyFrom(src)
	r.codec = to
	r.wide = r.wide[:0]
	byField := src.codec.convertsByField(to)
	if layout == nil && byField {
		text := src.AppendColumns(nil, 0, len(src.cells))
		if err := src.checkAssigned(Columns(1, len(src.cells)), 0, text); err != nil {
			return err
		}
		length := to.cellsFor(text)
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
		r.cells = append(r.cells[:layout.Size], make([]byte, max(len(tail), to.cellsFor(tail), len(r.cells)-layout.Size))...)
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
	case f.Kind != Group && src.codec.convertsByField(r.codec):
		if err := r.convertText(src, f, shift); err != nil {
			return err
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

func (r *Record) convertText(src *Record, f *Field, shift int) error {
	var buffer [128]byte
	start := f.Offset + shift
	text := src.AppendColumns(buffer[:0], start, f.Size)
	if src.codec.set.HasGaps() {
		if err := src.checkAssigned(f, shift, text); err != nil {
			return err
		}
	}
	switch {
	case r.SetColumns(start, f.Size, text):
		return nil
	case r.codec.set.HasShifts():
		return src.fault(f, shift, "with its shift codes the text takes more bytes than the field has", "give the field more room")
	}
	return src.fault(f, shift, "in UTF-8 the text takes more bytes than the field has", "write a one-byte encoding such as cp1252")
}
