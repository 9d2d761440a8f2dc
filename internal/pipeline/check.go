package pipeline

import (
	"cmp"
	"context"
	"io"
	"slices"

	"amt/internal/flow/sink"
	"amt/internal/flow/source"
	"amt/internal/record/filter"
	"amt/recfile"
)

// Checking reads every value of every record, and goes on past the bad ones.
type Checking struct {
	// Selection names the fields to check. Its Layout is filled in from the file.
	Selection sink.Selection
	// Where, if set, is given the file's layout. Its result is called once for each goroutine, and returns what picks the records.
	Where func(*recfile.Layout) (newMatch func() filter.Match, err error)
	// Target, if set, is a layout into whose fields the columns of a table must fit.
	Target *recfile.Layout
	// Examples is how many bad values of each field are kept.
	Examples int
	// Rejects, if set, gets the records that have a bad value, unaltered and in file order.
	Rejects io.Writer
}

// Health is what a check has found in a file.
type Health struct {
	Records, BadRecords int64
	// Fields has a profile for each field, in the order of the layout. A table counts as one field.
	Fields []*Profile
	// Whole counts the records that could not be taken apart into fields at all.
	Whole Faults
	// Shifts says where the layout parts from the data, if moving its fields would make them fit.
	Shifts []Shift
	// Shortest and Longest are the lengths of records, in bytes.
	Shortest, Longest int
}

// Check reads the records of a file. Bad values are its findings, and not errors.
func (c Checking) Check(ctx context.Context, records *source.Records) (*Health, error) {
	c.Selection.Layout = records.Layout()
	newMatch := func() filter.Match { return nil }
	if c.Where != nil {
		var err error
		if newMatch, err = c.Where(records.Layout()); err != nil {
			return nil, err
		}
	}
	var rejects *recfile.Writer
	if c.Rejects != nil {
		var err error
		if rejects, err = recfile.NewWriter(c.Rejects, records.Layout().Stored(), records.Format()); err != nil {
			return nil, err
		}
	}
	checkers := make([]*checker, WorkerCount())
	workers := make([]Worker, len(checkers))
	for i := range checkers {
		checker, err := c.newChecker()
		if err != nil {
			return nil, err
		}
		checkers[i] = checker
		workers[i] = Worker{Match: newMatch(), Visit: checker.visit, OnUnreadable: checker.reject}
		if rejects != nil {
			workers[i].Deliver = func() error { return checker.deliver(records.Reader, rejects) }
		}
	}
	if err := Scan(ctx, records, nil, workers); err != nil {
		return nil, err
	}
	if rejects != nil {
		if err := rejects.Flush(); err != nil {
			return nil, err
		}
	}
	for _, other := range checkers[1:] {
		checkers[0].absorb(other)
	}
	return checkers[0].finish(records.Format()), nil
}

// checker is one goroutine's part of a check.
type checker struct {
	Health
	Checking
	// view is nil for records without a layout. Each of its columns has an entry in profiles.
	view     *recfile.View
	profiles []*Profile
	// sample holds the first records, on which moved fields are tried.
	sample []*recfile.Record

	// rejected are the bad records since the last delivery. Their bytes lie in rejectedBytes.
	rejected      []rejectedRecord
	rejectedBytes []byte
	scratch       []byte
}

type rejectedRecord struct {
	number, offset int64
	size           int
}

func (c Checking) newChecker() (*checker, error) {
	k := &checker{Checking: c}
	if c.Selection.Layout == nil {
		return k, nil
	}
	var err error
	k.view, err = c.Selection.View()
	if err != nil {
		return nil, err
	}
	byField := map[*recfile.Field]*Profile{}
	for _, column := range k.view.Columns {
		if byField[column.Field] == nil {
			byField[column.Field] = &Profile{Field: column.Field, fitting: fittingOf(column.Field, c.Target)}
			k.Fields = append(k.Fields, byField[column.Field])
		}
		k.profiles = append(k.profiles, byField[column.Field])
	}
	return k, nil
}

func (k *checker) count(rec *recfile.Record) {
	if k.Records == 0 {
		k.Shortest = len(rec.Raw)
	}
	k.Records++
	k.Shortest = min(k.Shortest, len(rec.Raw))
	k.Longest = max(k.Longest, len(rec.Raw))
}

func (k *checker) visit(rec *recfile.Record) error {
	if k.view == nil {
		k.count(rec)
		return nil
	}
	if len(k.sample) < sampleSize(k.view) && !rec.IsDeleted() && !k.Selection.Layout.IsTable() {
		k.sample = append(k.sample, rec.Clone())
	}
	presence, err := k.view.Presence(rec)
	if err != nil {
		return err
	}
	k.count(rec)
	isBad := false
	for i := range k.view.Columns {
		if presence != nil && presence[i] != recfile.Present {
			continue
		}
		if err := k.profiles[i].add(rec, k.view.Columns[i].Shift, &k.scratch); err != nil {
			k.profiles[i].Bad.add(err, k.Examples)
			isBad = true
		}
	}
	if isBad {
		k.setAside(rec)
	}
	return nil
}

// reject counts a record whose text, table count or condition cannot be read, so that its fields are not known.
func (k *checker) reject(rec *recfile.Record, fault *recfile.DataError) {
	k.count(rec)
	k.setAside(rec)
	k.Whole.add(fault, k.Examples)
}

func (k *checker) setAside(rec *recfile.Record) {
	k.BadRecords++
	if k.Rejects != nil {
		k.rejected = append(k.rejected, rejectedRecord{rec.Number, rec.Offset, len(rec.Raw)})
		k.rejectedBytes = append(k.rejectedBytes, rec.Raw...)
	}
}

func (k *checker) deliver(reader *recfile.Reader, out *recfile.Writer) error {
	var rec recfile.Record
	rest := k.rejectedBytes
	for _, rejected := range k.rejected {
		raw := rest[:rejected.size]
		rest = rest[rejected.size:]
		var err error
		if reader.Decode(&rec, raw, rejected.number, rejected.offset) == nil {
			err = out.Write(&rec)
		} else {
			err = out.WriteBytes(raw)
		}
		if err != nil {
			return err
		}
	}
	k.rejected = k.rejected[:0]
	k.rejectedBytes = k.rejectedBytes[:0]
	return nil
}

func (k *checker) absorb(other *checker) {
	if other.Records == 0 {
		return
	}
	if k.Records == 0 || other.Shortest < k.Shortest {
		k.Shortest = other.Shortest
	}
	k.Longest = max(k.Longest, other.Longest)
	k.Records += other.Records
	k.BadRecords += other.BadRecords
	k.Whole.absorb(other.Whole, k.Examples)
	for i, profile := range k.Fields {
		profile.absorb(other.Fields[i], k.Examples)
	}
	k.sample = append(k.sample, other.sample...)
}

func (k *checker) finish(format recfile.Format) *Health {
	if k.view != nil && !k.Selection.Layout.IsTable() {
		// The sample must not depend on which goroutine got which records.
		slices.SortFunc(k.sample, func(a, b *recfile.Record) int { return cmp.Compare(a.Number, b.Number) })
		sample := k.sample[:min(len(k.sample), sampleSize(k.view))]
		if view := k.storedView(); view != nil {
			k.Shifts = findShifts(k.Selection.Layout.Stored(), view, sample, k.surplus(format))
		}
	}
	return &k.Health
}

// surplus returns how much longer than the layout the records are, if they all have one length.
func (k *checker) surplus(format recfile.Format) int {
	const enoughRecords = 10
	layout := k.Selection.Layout
	isEven := k.Records >= enoughRecords && k.Shortest == k.Longest
	switch {
	case layout.IsPartial():
		return 0
	case format.RecordLength > 0:
		return format.RecordLength - layout.Size
	case isEven && k.Longest > layout.Size && k.Longest <= layout.Size+farthestShift:
		return k.Longest - layout.Size
	}
	return 0
}

// storedView returns the checked columns as the records store them, or nil if all are computed.
func (k *checker) storedView() *recfile.View {
	stored := k.Selection
	stored.Layout = stored.Layout.Stored()
	stored.Fields = slices.DeleteFunc(slices.Clone(stored.Fields), func(name string) bool {
		f, err := k.Selection.Layout.Lookup(name)
		return err == nil && f.IsComputed()
	})
	if len(stored.Fields) == 0 && len(k.Selection.Fields) > 0 {
		return nil
	}
	view, _ := stored.View() // The same names have made k.view.
	return view
}

// FirstFault returns the bad value that comes first in the file, or nil.
func (h *Health) FirstFault() *recfile.DataError {
	all := slices.Clone(h.Whole.First)
	for _, profile := range h.Fields {
		all = append(all, profile.Bad.First...)
	}
	if len(all) == 0 {
		return nil
	}
	return slices.MinFunc(all, inFileOrder)
}
