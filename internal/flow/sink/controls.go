package sink

import (
	"bytes"
	"fmt"
	"slices"
	"unicode"
	"unicode/utf8"

	"amt/recfile"
)

// controlMap returns what puts the selection's replacement in place of each control character, or nil if it has none.
func (s Selection) controlMap() (func(rune) rune, error) {
	if s.ReplaceControls == nil {
		return nil, nil
	}
	text := *s.ReplaceControls
	if utf8.RuneCountInString(text) > 1 || !utf8.ValidString(text) {
		return nil, fmt.Errorf("a control character is replaced by one character or by none, not by %q", text)
	}
	replacement, _ := utf8.DecodeRuneInString(text)
	if text == "" {
		replacement = -1 // This makes bytes.Map drop the character.
	}
	return func(character rune) rune {
		if unicode.IsControl(character) {
			return replacement
		}
		return character
	}, nil
}

// replacingControls makes an output's printers put the selection's replacement in place of each control character.
func replacingControls(out *Output, selection Selection, isRecords bool) (*Output, error) {
	replace, err := selection.controlMap()
	if err != nil || selection.Layout.IsTable() {
		return out, err // A table's rows cannot be changed, so their printer replaces the characters.
	}
	view, err := selection.View()
	if err != nil {
		return nil, err
	}
	others := view.Columns
	if isRecords {
		if others, err = allColumns(selection.Layout); err != nil {
			return nil, err
		}
	}
	replacing := *out
	replacing.NewPrinter = func() Printer {
		return &controlReplacer{Printer: out.NewPrinter(), view: selection.anotherView(), others: others, replace: replace}
	}
	return &replacing, nil
}

func allColumns(layout *recfile.Layout) ([]recfile.Column, error) {
	view, err := recfile.NewView(layout, recfile.ViewOptions{AllBranches: true})
	if err != nil {
		return nil, err
	}
	err = view.AddAll()
	return view.Columns, err
}

// controlReplacer prints a copy of each record whose text has control characters.
type controlReplacer struct {
	Printer
	view *recfile.View
	// others are the columns that reach the output, and so must keep their values.
	others  []recfile.Column
	replace func(rune) rune
	cleaned recfile.Record
	scratch []byte
}

func (p *controlReplacer) Print(rec *recfile.Record) error {
	presence, err := p.view.Presence(rec)
	if err != nil {
		return err
	}
	printed := rec
	for i, c := range p.view.Columns {
		if !isText(c.Field) || c.Field.IsColumn() || presence != nil && presence[i] != recfile.Present {
			continue
		}
		// Text that cannot be read is left for the printer to report.
		text, err := rec.Text(c.Field, c.Shift, &p.scratch)
		if err != nil || !bytes.ContainsFunc(text, unicode.IsControl) || p.mayBeNumber(rec, c) {
			continue
		}
		if printed == rec {
			p.cleaned.CopyFrom(rec)
			printed = &p.cleaned
		}
		if err := printed.SetText(c.Field, c.Shift, bytes.Map(p.replace, text)); err != nil {
			return &recfile.DataError{
				File: rec.File(), Record: rec.Number, Field: c.Name, Offset: rec.Offset,
				Cause: "the text does not fit its field once its control characters are replaced", Cure: "replace them by an ASCII character",
			}
		}
	}
	return p.Printer.Print(printed)
}

// mayBeNumber reports whether some of a text's bytes may be a number of another REDEFINES branch.
func (p *controlReplacer) mayBeNumber(rec *recfile.Record, text recfile.Column) bool {
	start := text.Field.Offset + text.Shift
	return slices.ContainsFunc(p.others, func(other recfile.Column) bool {
		otherStart := other.Field.Offset + other.Shift
		if isText(other.Field) || otherStart >= start+text.Field.Size || start >= otherStart+other.Field.Size {
			return false
		}
		uses, err := rec.Uses(other.Field)
		return uses || err != nil
	})
}

func isText(f *recfile.Field) bool { return f.Kind == recfile.Text || f.Kind == recfile.National }
