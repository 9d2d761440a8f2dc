package pipeline

import (
	"context"

	"amt/internal/flow/source"
	"amt/internal/flow/totals"
	"amt/internal/record/filter"
	"amt/recfile"
)

// Totalling adds up the records of one file after another.
type Totalling struct {
	// Table holds the totals. The caller must close it.
	Table     *totals.Table
	faults    *recfile.Faults
	workers   []Worker
	gatherers []*totals.Gatherer
}

// NewTotalling prepares totals of records of a layout. It calls newMatch once for each goroutine, to pick the records.
func NewTotalling(layout *recfile.Layout, query totals.Query, newMatch func() filter.Match) (*Totalling, error) {
	table, err := totals.New(layout, query)
	if err != nil {
		return nil, err
	}
	t := &Totalling{Table: table, faults: query.Faults}
	for range WorkerCount() {
		gatherer := table.NewGatherer()
		t.gatherers = append(t.gatherers, gatherer)
		t.workers = append(t.workers, Worker{Match: newMatch(), Visit: gatherer.Add, Deliver: gatherer.Deliver})
	}
	return t, nil
}

// Add takes in the records of one more file.
func (t *Totalling) Add(ctx context.Context, records *source.Records) error {
	if err := Scan(ctx, records, t.faults, t.workers); err != nil {
		return err
	}
	for _, gatherer := range t.gatherers {
		if err := gatherer.Flush(); err != nil {
			return err
		}
	}
	return nil
}
