package source

import (
	"context"
	"io"

	"amt/internal/base/remedy"
	"amt/internal/base/table"
	"amt/internal/flow/database"
)

// These are the settings behind TableOptions.Selection.
const (
	tableSetting remedy.Setting = "table"
	querySetting remedy.Setting = "query"
)

// openDatabase starts reading a table or a query. Its Stream has no content, and is only there to be closed.
func openDatabase(address string, d Description) (*Records, error) {
	name := database.Name(address)
	if err := d.checkKindOfFirst(name, true); err != nil {
		return nil, err
	}
	selection := d.Table.Selection
	switch {
	case selection.Table == "" && selection.Query == "":
		return nil, remedy.Errorf("%s is a database: say what to read with %s or %s", name, tableSetting, querySetting)
	case selection.Table != "" && selection.Query != "":
		return nil, remedy.Errorf("%s: give %s or %s, not both", name, tableSetting, querySetting)
	}
	ctx, cancel := context.WithCancel(context.Background())
	decoder, err := database.Read(ctx, address, selection)
	if err != nil {
		cancel()
		return nil, err
	}
	stream := NewStream(Stored{Reader: io.MultiReader(), Name: name, Size: UnknownSize})
	stream.interrupt = cancel
	guarded := &guardedDecoder{Decoder: withKinds(decoder), cancel: cancel}
	return stream.tableRecords(&openTable{Decoder: guarded, format: Database}, d)
}

// kindedDecoder gives each column that declares no type the kind of its first values, if they agree. SQLite declares none
// for what a query computes, and such numbers must not be ordered as text. A later value still brings its own kind.
type kindedDecoder struct {
	table.Decoder
	columns []table.Column
	// first is nil once it has been handed over.
	first    *table.Batch
	firstErr error
}

func withKinds(decoder table.Decoder) table.Decoder {
	d := &kindedDecoder{Decoder: decoder, columns: decoder.Columns(), first: new(table.Batch)}
	d.firstErr = decoder.Read(d.first)
	seen := make([]table.KindsSeen, len(d.columns))
	for i := range d.first.Len() {
		row := d.first.Row(i)
		for j := range seen {
			var cell table.Cell
			cell, row = row.Next()
			seen[j].Add(cell.Kind)
		}
	}
	for i := range d.columns {
		if d.columns[i].Kind == table.Null {
			d.columns[i].Kind = seen[i].Common()
		}
	}
	return d
}

func (d *kindedDecoder) Columns() []table.Column { return d.columns }

func (d *kindedDecoder) Read(batch *table.Batch) error {
	if d.first == nil {
		return d.Decoder.Read(batch)
	}
	*batch = *d.first
	d.first = nil
	return d.firstErr
}
