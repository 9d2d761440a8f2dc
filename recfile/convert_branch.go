package recfile

import (
	"bytes"
	"unicode"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
)

// convertOverlay converts the storage that a field shares with those that redefine it, if any do.
func (r *Record) convertOverlay(src *Record, first *Field, shift int) error {
	if len(first.branches) == 0 {
		return r.convertOccurrences(src, first, shift)
	}
	chosen, err := src.chosenBranch(first.variants)
	if err != nil {
		return err
	}
	if chosen != nil {
		return r.convertOccurrences(src, chosen, shift)
	}
	var room [8]*Field
	candidates := append(room[:0], first)
	for _, branch := range first.branches {
		if isLeftOpen(first.variants, branch) {
			candidates = append(candidates, branch)
		}
	}
	likely := src.likelyBranch(candidates, shift)
	if likely == nil {
		advice := remedy.Errorf("say which records use which branch with %s", remedy.Variant)
		return src.advisedFault(first, shift, "no REDEFINES branch fits these bytes, so they cannot be put in another encoding", advice)
	}
	if r.onGuess != nil {
		r.checkGuess(src, likely, candidates, shift)
	}
	return r.convertOccurrences(src, likely, shift)
}

func (r *Record) convertOccurrences(src *Record, f *Field, shift int) error {
	for i := range max(f.Occurs, 1) {
		if err := r.convertField(src, f, shift+i*f.Size); err != nil {
			return err
		}
	}
	return nil
}

// isCoded reports whether a branch has fields that are not converted as text is.
func isCoded(branch *Field) bool {
	return branch.contains(func(f *Field) bool { return f.isRaw() || f.Kind == Zoned && f.Signed })
}

// likelyBranch returns the first of the candidates that the record's bytes fit, or nil. A branch with decimal numbers
// goes before one of text, since any bytes may pass for text.
func (r *Record) likelyBranch(candidates []*Field, shift int) *Field {
	anyCoded := false
	for _, branch := range candidates {
		anyCoded = anyCoded || isCoded(branch)
	}
	if len(candidates) == 1 || !anyCoded {
		return candidates[0]
	}
	isDecimal := func(f *Field) bool { return f.Kind == Packed || f.Kind == Zoned }
	var textual *Field
	for _, branch := range candidates {
		coded := isCoded(branch)
		switch {
		case !r.plausible(branch, shift):
		case coded && (textual == nil || branch.contains(isDecimal)):
			return branch
		case !coded && textual == nil:
			textual = branch
		}
	}
	return textual
}

// checkGuess warns once if another candidate fits the record as well as the likely one, and would give other bytes.
func (r *Record) checkGuess(src *Record, likely *Field, candidates []*Field, shift int) {
	for _, other := range candidates {
		if other == likely || !isCoded(likely) && !isCoded(other) || !src.plausible(other, shift) {
			continue
		}
		ours := r.Clone()
		theirs := r.Clone()
		bothConvert := ours.convertOccurrences(src, likely, shift) == nil && theirs.convertOccurrences(src, other, shift) == nil
		if bothConvert && !bytes.Equal(ours.cells, theirs.cells) {
			r.onGuess(remedy.Errorf("%s: record %d fits both %s and %s, which are converted differently, and %s was taken; "+
				"say which records use which branch with %s", src.file, src.Number, likely.Label(), other.Label(), likely.Label(), remedy.Variant))
			r.onGuess = nil
			return
		}
	}
}

func (r *Record) plausible(f *Field, shift int) bool {
	for i := range max(f.Occurs, 1) {
		at := shift + i*f.Size
		if f.IsNumber() {
			value, err := r.decode(f, at)
			if err != nil || f.Kind == Binary && !f.FullRange && !value.Shift(f.Scale).Fits(f.Digits) {
				return false
			}
		}
		if f.Kind == Text && f.Name != "" && !r.codec.bytewise {
			for column := range len(r.trimmed(f.Offset+at, f.Size)) {
				cell := r.cells[f.Offset+at+column]
				isShift := r.codec.set.HasShifts() && (cell == charset.ShiftOut || cell == charset.ShiftIn)
				if !isShift && unicode.IsControl(r.runeAt(f.Offset+at+column)) {
					return false
				}
			}
		}
		for _, member := range f.Children {
			if member.Redefines == nil && len(member.branches) == 0 && !r.plausible(member, at) {
				return false
			}
		}
	}
	return true
}
