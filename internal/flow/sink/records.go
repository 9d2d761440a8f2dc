package sink

import (
	"amt/internal/base/remedy"
	"amt/recfile"
)

func openRecords(target Target, selection Selection) (*Output, error) {
	if target.Reshaping != nil {
		return openReshaped(target, selection)
	}
	if len(selection.Fields) > 0 || selection.Numbered {
		return nil, remedy.Errorf("a record file holds whole records, so fields cannot be picked or numbers added; %s names a new layout", toLayoutSetting)
	}
	if selection.Layout.IsTable() {
		target.Storage = recfile.Format{} // The Writer then says what is missing, instead of writing another table.
	}
	out, err := recfile.NewWriter(target.Writer, selection.Layout, target.Storage)
	if err != nil {
		return nil, err
	}
	out.OnGuess(target.Advise)
	for f := range selection.Layout.Fields() {
		if f.IsComputed() && target.Advise != nil {
			target.Advise(remedy.Errorf("%s is not written, because the layout has no such field; %s names a layout that has", f.Label(), toLayoutSetting))
		}
	}
	output := &Output{NewPrinter: func() Printer { return copier{out} }, Close: out.Flush}
	if target.Around == nil {
		return output, nil
	}
	output.Close = func() error { return out.WriteTrailer(target.Around) }
	return output, out.WriteHeader(target.Around)
}

// copier prints records as records.
type copier struct{ out *recfile.Writer }

func (c copier) Print(rec *recfile.Record) error { return c.out.Write(rec) }

func (copier) Flush() error { return nil }
