package recfile

import (
	"strings"
	"unicode/utf8"

	"amt/internal/base/decimal"
)

// setInitial stores the VALUE clauses of a field and its members, in every occurrence.
func (r *Record) setInitial(f *Field, shift int) {
	for i := range max(f.Occurs, 1) {
		at := shift + i*f.Size
		for _, member := range f.Children {
			if member.Redefines == nil {
				r.setInitial(member, at)
			}
		}
		// A number that starts as SPACES or LOW-VALUES stays zero, since those may not read back as a number.
		if f.Value != nil && (f.Value.IsNumber || !f.Value.IsBytes && !f.Value.Repeated || !f.IsNumber() || f.Kind == Edited) {
			r.SetInitial(f, at)
		}
	}
}

// SetInitial gives one occurrence of a field the VALUE of its copybook. One that does not fit is passed over.
// As in COBOL, text is stored as it is written: it is neither edited nor justified.
func (r *Record) SetInitial(f *Field, shift int) {
	if f.Value == nil || f.Value.Text == "" {
		return
	}
	offset := f.Offset + shift
	text := f.Value.Text
	number, err := decimal.Parse(text)
	if err == nil && f.IsNumber() && (f.Value.IsNumber || f.Kind != Edited && !f.Value.IsBytes && !f.Value.Repeated) {
		_ = r.SetValue(f, shift, number)
		return
	}
	if f.Value.Repeated {
		text = strings.Repeat(text, f.Size/utf8.RuneCountInString(text)+1)
	}
	switch {
	case f.Value.IsBytes:
		r.blankOut(offset, f.Size)
		copy(r.cells[offset:][:f.Size], text)
	case f.IsNumber() && f.Kind != Edited && !f.Value.Repeated:
	case f.Kind == National:
		_ = r.SetText(f, shift, []byte(text))
	default:
		r.SetColumns(offset, f.Size, []byte(text))
	}
}
