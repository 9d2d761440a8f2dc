package pipeline

import (
	"cmp"
	"context"
	"errors"
	"io"

	"amt/internal/flow/sink"
	"amt/merge"
	"amt/recfile"
)

// Joining prints the pairs of a join.
type Joining struct {
	Output *sink.PairOutput
	// KeepsUnpaired says, for the left and the right file, whether a record without a partner is printed too.
	KeepsUnpaired [2]bool
	// Unpaired, where they are not nil, get the records without a partner.
	Unpaired [2]*recfile.Writer
	// Inputs are closed as soon as they have been sorted, so that the rows can go into the database that they came from.
	Inputs *Inputs
}

// Run prints all pairs, and ends the outputs. Several goroutines print, but the rows keep the join's order.
func (j *Joining) Run(left, right merge.Input, options merge.JoinOptions) error {
	ctx, cancel := context.WithCancel(cmp.Or(options.Context, context.Background()))
	defer cancel()
	options.Context = ctx
	join, err := merge.NewJoin(left, right, options)
	if err != nil {
		return err
	}
	defer join.Close()
	if !options.Sorted {
		j.Inputs.Close()
	}
	workers := make([]turnTaker, WorkerCount())
	for i := range workers {
		pairs := new(merge.Pairs)
		printer := j.Output.NewPrinter()
		workers[i] = turnTaker{
			read:    func() error { return join.Read(pairs) },
			work:    func() error { return j.print(printer, pairs, options.Faults) },
			deliver: func() error { return j.deliver(printer, pairs) },
		}
	}
	if err := takeTurns(ctx, workers, cancel); !errors.Is(err, io.EOF) {
		return err
	}
	for _, out := range j.Unpaired {
		if out == nil {
			continue
		}
		if err := out.Flush(); err != nil {
			return err
		}
	}
	return j.Output.Close()
}

func (j *Joining) print(printer *sink.PairPrinter, pairs *merge.Pairs, faults *recfile.Faults) error {
	for i := range pairs.Len() {
		lead := pairs.Lead(i)
		if lead != merge.Both && !j.KeepsUnpaired[lead-merge.Left] {
			continue
		}
		err := printer.Print(pairs.Load(i))
		if err != nil && !faults.SkipsRecord(err) {
			return err
		}
	}
	return nil
}

func (j *Joining) deliver(printer *sink.PairPrinter, pairs *merge.Pairs) error {
	for i := range pairs.Len() {
		lead := pairs.Lead(i)
		if lead == merge.Both || j.Unpaired[lead-merge.Left] == nil {
			continue
		}
		left, right := pairs.Load(i)
		side := lead - merge.Left
		if err := j.Unpaired[side].Write([2]*recfile.Record{left, right}[side]); err != nil {
			return err
		}
	}
	return printer.Flush()
}
