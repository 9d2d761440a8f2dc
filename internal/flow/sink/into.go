package sink

import (
	"context"

	"amt/internal/base/table"
	"amt/internal/flow/database"
)

// Into is a table of a database as a target. The rows are committed when the output is closed. Defer Discard.
type Into struct {
	Context        context.Context
	Address, Table string

	loader *database.Loader
}

func (into *Into) open(columns []table.Column) (table.Encoder, error) {
	loader, err := database.Load(into.Context, into.Address, into.Table, columns)
	if err != nil {
		return nil, err
	}
	into.loader = loader
	return loader, nil
}

// Rows returns how many rows the table has been given.
func (into *Into) Rows() int64 {
	if into.loader == nil {
		return 0
	}
	return into.loader.Rows()
}

// Discard ends the connection, and takes back the rows unless the output was closed.
func (into *Into) Discard() {
	if into.loader != nil {
		into.loader.Discard()
	}
}
