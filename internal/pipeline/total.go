package pipeline

import (
	"context"

	"amt/internal/flow/source"
	"amt/internal/flow/totals"
	"amt/internal/record/filter"
	"amt/recfile"
)

// Totalling adds up the records of one file after another. Each goroutine has a table of its own until the end.
type Totalling struct {
	faults  *recfile.Faults
	tables  []*totals.Table
	workers []Worker
}

// NewTotalling prepares totals of records of a layout. It calls newMatch once for each goroutine, to pick the records.
func NewTotalling(layout *recfile.Layout, query totals.Query, newMatch func() filter.Match) (*Totalling, error) {
	t := &Totalling{faults: query.Faults}
	for range WorkerCount() {
		table, err := totals.New(layout, query)
		if err != nil {
			return nil, err
		}
		t.tables = append(t.tables, table)
		t.workers = append(t.workers, Worker{Match: newMatch(), Visit: table.Add})
	}
	return t, nil
}

// Add takes in the records of one more file.
func (t *Totalling) Add(ctx context.Context, records *source.Records) error {
	return Scan(ctx, records, t.faults, t.workers)
}

// Finish returns the totals of all files.
func (t *Totalling) Finish() *totals.Table {
	for _, other := range t.tables[1:] {
		t.tables[0].Absorb(other)
	}
	return t.tables[0]
}
