package totals

import (
	"bytes"
	"slices"

	"amt/internal/record/sum"
	"amt/recfile"
)

// Gatherer adds up a run of records for one goroutine, and then delivers the run's totals to its table.
type Gatherer struct {
	table   *Table
	view    *recfile.View
	inputs  []input
	encoder *recfile.KeyEncoder
	run     run
	// delivered is how many of the run's groups the table has been told of.
	delivered int
	// current is the index of the last record's group, which the next record often shares.
	current int
	key     []byte
	// keyStarts says where each field to group by starts in key.
	keyStarts []int
	scratch   []byte
}

// input is one column that goes into a measure, and its value in the record at hand.
type input struct {
	recfile.Key
	measure, column int
	// place is the measure's index among the sums, or among the other measures.
	place int
	isSum bool

	absent  bool
	term    sum.Term
	sortKey []byte
	// watch is set for the lowest or highest value of a column that is taken as text.
	watch *numberWatch
}

// NewGatherer returns a Gatherer with no records.
func (t *Table) NewGatherer() *Gatherer {
	view, _ := t.newView() // New has checked the names.
	g := &Gatherer{table: t, view: view, inputs: slices.Clone(t.inputs), encoder: recfile.NewKeyEncoder(nil, t.query.Order)}
	g.run = t.newRun()
	g.keyStarts = make([]int, len(t.By))
	for i := range g.inputs {
		if in := &g.inputs[i]; t.watches[in.measure] != nil {
			in.watch = new(numberWatch)
		}
	}
	return g
}

// Add takes in a record. After an error none of it has been taken in.
func (g *Gatherer) Add(rec *recfile.Record) error {
	presence, err := g.view.Presence(rec)
	if err != nil {
		return err
	}
	for i := range g.inputs {
		in := &g.inputs[i]
		in.absent = !isPresent(presence, in.column)
		if in.absent || in.isSum && in.term.ReadPlain(rec, in.Field, in.Shift) {
			continue
		}
		if err := g.read(in, rec); err != nil {
			if !g.table.query.Faults.NullsValue(err) {
				return err
			}
			in.absent = true
		}
	}
	if len(g.keyStarts) > 0 || len(g.run.groups) == 0 {
		if err := g.findGroup(rec, presence); err != nil {
			return err
		}
	}
	g.run.groups[g.current].count++
	for i := range g.inputs {
		switch in := &g.inputs[i]; {
		case in.absent:
		case in.isSum:
			g.run.sumsOf(g.current)[in.place].Add(&in.term)
		default:
			g.challenge(&g.run.extremesOf(g.current)[in.place], in, rec)
		}
	}
	return nil
}

// challenge holds the value at hand against the lowest or highest so far.
func (g *Gatherer) challenge(best *extreme, in *input, rec *recfile.Record) {
	if in.watch != nil {
		in.watch.note(rec.Cell(in.Field).Data, in.sortKey, best)
	}
	if best.isBeatenBy(in.sortKey, g.table.Measures[in.measure].Function) {
		best.sortKey = append(best.sortKey[:0], in.sortKey...)
		best.Value, _ = valueOf(best.Text[:0], rec, in.Key) // It can be read, because its sort key was made.
	}
}

// Deliver tells the table of the groups that are new since the last call. Gatherers must deliver one at a time. Where
// equal values are spelled differently, as 1.5 and 1.50 are, the table keeps the spelling that it gets first.
// While the groups are few, the gatherer keeps them, and what it adds to them later waits for Flush.
func (g *Gatherer) Deliver() error {
	if !g.run.isWorthKeeping(g.table.keptGroups) {
		return g.Flush()
	}
	err := g.handOver(g.delivered)
	g.delivered = len(g.run.groups)
	return err
}

// Flush gives the table all that the gatherer has, and starts a new run.
func (g *Gatherer) Flush() error {
	for i := range g.inputs {
		if in := &g.inputs[i]; in.watch != nil {
			g.table.watches[in.measure].absorb(*in.watch)
		}
	}
	err := g.handOver(0)
	g.run.reset()
	g.delivered = 0
	return err
}

// handOver moves the totals of the groups from an index on to the table.
func (g *Gatherer) handOver(from int) error {
	t, groups := g.table, g.run.groups
	for i := from; i < len(groups); i++ {
		if (i-from)%warmGroups == 0 {
			t.store.warmUp(groups[i:min(i+warmGroups, len(groups))])
		}
		if groups[i].count == 0 {
			continue
		}
		g.scratch = t.appendState(g.scratch[:0], &g.run, i)
		g.run.zero(i)
		if err := t.add(groups[i].hash, g.run.key(&groups[i]), g.scratch); err != nil {
			return err
		}
	}
	return nil
}

// valueOf returns what a record holds in a key, using the room of dst.
func valueOf(dst []byte, rec *recfile.Record, key recfile.Key) (recfile.Value, error) {
	if !key.AsNumber {
		text, kind, err := rec.AppendValue(dst, key.Field, key.Shift)
		return recfile.Value{Kind: kind, Text: text}, err
	}
	if !rec.Has(key.Field, key.Shift) {
		return recfile.Value{}, nil
	}
	var term sum.Term
	err := term.Read(rec, key.Field, key.Shift)
	return recfile.Value{Kind: recfile.NumberValue, Text: term.Value().Append(dst)}, err
}

func isPresent(presence []recfile.Presence, column int) bool {
	return presence == nil || presence[column] == recfile.Present
}

func (g *Gatherer) read(in *input, rec *recfile.Record) (err error) {
	switch {
	case (in.Field.IsNumber() || in.Field.IsColumn()) && !rec.Has(in.Field, in.Shift):
		in.absent = true
	case in.isSum:
		err = in.term.Read(rec, in.Field, in.Shift)
	default:
		in.sortKey, err = g.encoder.AppendPart(in.sortKey[:0], rec, &in.Key)
	}
	return err
}

// findGroup makes the record's group the current one.
func (g *Gatherer) findGroup(rec *recfile.Record, presence []recfile.Presence) error {
	if err := g.makeKey(rec, presence); err != nil {
		return err
	}
	if len(g.run.groups) > 0 && bytes.Equal(g.key, g.run.key(&g.run.groups[g.current])) {
		return nil
	}
	known := len(g.run.groups)
	g.current = g.run.find(g.table.hash(g.key), g.key)
	if g.current == known {
		g.noteValues(rec, presence)
	}
	return nil
}

func (g *Gatherer) makeKey(rec *recfile.Record, presence []recfile.Presence) (err error) {
	const absent, present = 0, 1
	g.key = g.key[:0]
	for i := range g.keyStarts {
		g.keyStarts[i] = len(g.key) + 1
		if !isPresent(presence, i) {
			g.key = append(g.key, absent)
			continue
		}
		g.key, err = g.encoder.AppendPart(append(g.key, present), rec, &g.table.By[i])
		if err != nil && !g.table.query.Faults.NullsValue(err) {
			return err
		}
	}
	return nil
}

// noteValues gives a new group the values that its row will show.
func (g *Gatherer) noteValues(rec *recfile.Record, presence []recfile.Presence) {
	for i, key := range g.table.By {
		var shown recfile.Value
		if isPresent(presence, i) {
			value, err := valueOf(g.scratch[:0], rec, key)
			if err == nil {
				shown = value
				g.scratch = value.Text
			}
		}
		g.run.show(shown, g.keyStarts[i])
	}
}
