package recfile

// Mover copies groups between records, as COBOL moves a group. The zero Mover is ready for use.
type Mover struct{ scratch Record }

// Move stores the columns of src's field from in dst's field to, cut or padded with blanks. Where the records
// differ in encoding, packed fields and signs keep their values: those of from if it is a group, else those of to.
// A dst that is overwritten altogether takes the encoding of src instead. Only dst need own its cells.
func (m *Mover) Move(dst *Record, to *Field, toShift int, src *Record, from *Field, fromShift int) error {
	if to.Size == len(dst.cells) && !src.codec.bytewise {
		dst.codec = src.codec
		dst.file = src.file
		dst.Number = src.Number
		dst.Offset = src.Offset + int64(from.Offset+fromShift)
	}
	switch {
	case dst.codec == src.codec:
	case from.Kind == Group:
		m.scratch.CopyFrom(src)
		m.scratch.codec = dst.codec
		if err := m.scratch.translate(src, from, fromShift); err != nil {
			return err
		}
		src = &m.scratch
	default:
		m.scratch.CopyFrom(dst)
		m.scratch.codec = src.codec
		m.scratch.copyCells(to.Offset+toShift, to.Size, src, from.Offset+fromShift, from.Size)
		return dst.translate(&m.scratch, to, toShift)
	}
	dst.copyCells(to.Offset+toShift, to.Size, src, from.Offset+fromShift, from.Size)
	return nil
}

// translate gives one occurrence of f the values that it has in src, which has another codec.
func (r *Record) translate(src *Record, f *Field, shift int) error {
	start := f.Offset + shift
	r.narrow(start, f.Size)
	for column := start; column < start+f.Size; column++ {
		r.setRune(column, src.runeAt(column))
	}
	return r.convertField(src, f, shift)
}

// copyCells copies between records of one codec, which may be the same record.
func (r *Record) copyCells(offset, size int, src *Record, srcOffset, srcSize int) {
	n := copy(r.cells[offset:offset+size], src.cells[srcOffset:srcOffset+srcSize])
	if len(src.wide) > 0 {
		r.widen()
		copy(r.wide[offset:offset+n], src.wide[srcOffset:])
	} else {
		r.narrow(offset, n)
	}
	r.blankOut(offset+n, size-n)
}
