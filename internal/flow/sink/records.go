package sink

import (
	"errors"

	"amt/recfile"
)

func openRecords(target Target, selection Selection) (*Output, error) {
	if len(selection.Fields) > 0 || selection.Numbered {
		return nil, errors.New("a record file holds whole records, so fields cannot be picked or numbers added; for a new layout, pipe JSON lines into amt write")
	}
	if selection.Layout.IsTable() {
		target.Storage = recfile.Format{} // The Writer then says what is missing, instead of writing another table.
	}
	out, err := recfile.NewWriter(target.Writer, selection.Layout, target.Storage)
	if err != nil {
		return nil, err
	}
	out.OnGuess(target.Advise)
	return &Output{NewPrinter: func() Printer { return copier{out} }, Close: out.Flush}, nil
}

// copier prints records as records.
type copier struct{ out *recfile.Writer }

func (c copier) Print(rec *recfile.Record) error { return c.out.Write(rec) }

func (copier) Flush() error { return nil }
