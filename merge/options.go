package merge

import (
	"cmp"
	"context"
	"fmt"

	"amt/internal/base/extsort"
	"amt/recfile"
)

// Input is a file to sort, merge or compare.
type Input struct {
	Reader *recfile.Reader
	// Keys order the records. With none, their whole text does.
	Keys []recfile.Key
	// Filter, if set, picks the records to use. It is called from a goroutine of its own.
	Filter func(*recfile.Record) (bool, error)
	// Variants, if set, makes the choices among REDEFINES branches for Compare. Each goroutine calls it for its own.
	Variants func() []recfile.Variant
}

// Options are what all jobs have in common.
type Options struct {
	// Collation orders text; nil is by code point.
	Collation *recfile.Collation
	// Memory caps a sort, in bytes; 0 is 256 MiB.
	Memory int64
	// Faults says what becomes of records that cannot be read; with nil they end the job.
	Faults *recfile.Faults
	// Progress, if set, is told now and then how many records have been dealt with, once all input is read.
	Progress func(done, total int64)
	// Context, if set, ends the job with its error once it is cancelled.
	Context context.Context
}

func (o Options) memory() int64 { return cmp.Or(o.Memory, extsort.DefaultMemory) }

func (o Options) context() context.Context {
	if o.Context == nil {
		return context.Background()
	}
	return o.Context
}

func (o Options) policy() recfile.OnError {
	if o.Faults == nil {
		return recfile.Fail
	}
	return cmp.Or(o.Faults.Policy, recfile.Fail)
}

// cancelCheck lets a loop over records notice a cancelled context without asking it at every record.
type cancelCheck struct {
	ctx   context.Context
	calls uint
}

func (c *cancelCheck) check() error {
	c.calls++
	if c.calls%4096 != 0 {
		return nil
	}
	return c.ctx.Err()
}

// OrderError is a record whose key is lower than the one before it.
type OrderError struct {
	File   string
	Record int64
	// Repeated says that the key is equal, where keys must be unique.
	Repeated bool
}

func (e *OrderError) Error() string {
	if e.Repeated {
		return fmt.Sprintf("%s: record %d repeats the key of the record before it", e.File, e.Record)
	}
	return fmt.Sprintf("%s: record %d is out of order: its key belongs before that of the record before it", e.File, e.Record)
}
