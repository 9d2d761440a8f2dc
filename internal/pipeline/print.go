package pipeline

import (
	"context"

	"amt/internal/flow/sink"
	"amt/internal/flow/source"
	"amt/internal/record/filter"
	"amt/recfile"
)

// NoLimit is the Count of a Printing that prints all the records it finds.
const NoLimit = -1

// Printing prints the records of one file after another.
type Printing struct {
	Output *sink.Output
	Faults *recfile.Faults
	// NewMatch, if set, is called once for each goroutine, and returns what picks the records.
	NewMatch func() filter.Match
	// Start is the number of the first record to look at in each file.
	Start int64
	// Count is how many more records may be printed, or NoLimit.
	Count int64
}

// Add prints the records of one more file.
func (p *Printing) Add(ctx context.Context, records *source.Records) error {
	if p.Count == 0 {
		return nil
	}
	workers := make([]Worker, 1)
	if p.Output.Parallel && p.Count == NoLimit {
		workers = make([]Worker, WorkerCount())
	}
	for i := range workers {
		printer := p.Output.NewPrinter()
		workers[i] = Worker{Match: p.match(), Visit: p.counted(printer.Print), Deliver: printer.Flush}
	}
	return Scan(ctx, records, p.Faults, workers)
}

func (p *Printing) match() filter.Match {
	var match filter.Match
	if p.NewMatch != nil {
		match = p.NewMatch()
	}
	if p.Start <= 1 {
		return match
	}
	hasStarted := func(rec *recfile.Record) (bool, error) { return rec.Number >= p.Start, nil }
	return filter.All(hasStarted, match)
}

func (p *Printing) counted(visit func(*recfile.Record) error) func(*recfile.Record) error {
	if p.Count == NoLimit {
		return visit
	}
	return func(rec *recfile.Record) error {
		if err := visit(rec); err != nil {
			return err
		}
		p.Count--
		if p.Count == 0 {
			return ErrEnough
		}
		return nil
	}
}
