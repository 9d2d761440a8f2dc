package recfile

import (
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/remedy"
)

// Some copybooks describe the record's header as their first fields. This file tells such a layout from one that
// starts behind the header.

const headerSetting remedy.Setting = "header in layout"

func (r *Reader) headerDoubt(chosen HeaderPlace) error {
	how := "its first field is read from behind that header"
	if chosen == HeaderInLayout {
		how = "its first field is read from that header"
	}
	return remedy.Errorf("%s: the layout may or may not describe each record's header, and %s: say which with %s or %s",
		r.name, how, headerSetting.To(HeaderInLayout), headerSetting.To(HeaderApart))
}

// doubtBlockHeader warns of a layout that describes the header of a block, which no record holds.
func (r *Reader) doubtBlockHeader() {
	if r.layout.isPartialOrNil() || !r.format.Framing.framed().HasBlocks() {
		return
	}
	if first := r.layout.firstField(); slices.Contains(first.nameWords(), "BDW") {
		r.doubt(fmt.Errorf("%s: %s seems to be the block descriptor word, which is no part of a record: %w", r.name, first.Label(), remedy.ErrWrongLayout))
	}
}

func (r *Reader) isHeaderInLayout(framing Framing, body []byte) bool {
	inLayout, _ := r.placeOfHeader(framing, body)
	return inLayout || r.format.Header == HeaderInLayout
}

// placeOfHeader tells whether the layout's first fields are the record's header, by reading the file both ways.
func (r *Reader) placeOfHeader(framing Framing, body []byte) (inLayout, isSure bool) {
	size := framing.framed().HeaderSize()
	if r.layout.isPartialOrNil() || !r.layout.mayHoldHeader(size) || r.isUTF16() {
		return false, true
	}
	format := r.withFraming(framing)
	format.Header = HeaderApart
	apart := r.try(format, body)
	if apart.records == 0 || apart.cuts.Longest+size > r.layout.Size {
		return false, true
	}
	format.Header = HeaderInLayout
	inside := r.try(format, body)
	isNamed := r.layout.firstField().isNamedLikeHeader()
	switch {
	case inside.garbled*4 > inside.records, apart.garbled < inside.garbled, apart.exact > inside.exact:
		return false, true
	case inside.garbled < apart.garbled && (inside.exact > 0 || isNamed || apart.garbled*2 > apart.records):
		return true, true
	case isNamed:
		return true, inside.exact > apart.exact
	}
	// A filler that is just as long as the header is most likely there to pass over it.
	first := r.layout.firstField()
	return false, inside.exact == apart.exact && (!first.isFiller() || first.Size != size || apart.exact > 0)
}

// mayHoldHeader reports whether binary or short text fields fill just the layout's first columns.
func (l *Layout) mayHoldHeader(size int) bool {
	first := l.firstField()
	return (first.Kind == Binary || first.Kind == Text) && first.Size <= size && l.Root.contains(func(f *Field) bool { return f.Offset == size })
}

func (l *Layout) firstField() *Field {
	f := l.Root
	for len(f.Children) > 0 {
		f = f.Children[0]
	}
	return f
}

// startsWithBinary reports whether a packed or binary field lies where a header would.
func (l *Layout) startsWithBinary() bool {
	return l.Root.contains(func(f *Field) bool { return f.Offset < headerSize && f.isRaw() })
}

// startsRaw reports whether the layout's first bytes may be anything, and so may look like a header.
func (l *Layout) startsRaw() bool {
	return l.Root.contains(func(f *Field) bool { return f.Offset == 0 && (f.isRaw() || f.Kind == Text && f.Size <= headerSize) })
}

// isNamedLikeHeader reports whether a short field or its group has a name that programmers give to a record's header.
func (f *Field) isNamedLikeHeader() bool {
	for ; f != nil && f.Size <= headerSize; f = f.Parent {
		words := f.nameWords()
		for i, word := range words {
			isRecordLength := (word == "LEN" || word == "LENGTH") && (i == 0 || words[i-1] == "REC" || words[i-1] == "RECORD")
			if slices.Contains([]string{"RDW", "LL", "ZZ", "LLZZ", "LLBB", "RECLEN", "LRECL"}, word) || isRecordLength && f.Kind == Binary {
				return true
			}
		}
	}
	return false
}

func (f *Field) nameWords() []string {
	return strings.FieldsFunc(strings.ToUpper(f.Name), func(r rune) bool { return r == '-' || r == '_' })
}
