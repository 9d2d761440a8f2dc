package merge

import (
	"fmt"
	"sync"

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
	// Progress, if set, is told now and then how many records have left a sort, once all input is read.
	Progress func(done, total int64)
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

// keyMaker appends a record's key. Like a KeyEncoder, it completes the key even when it fails.
type keyMaker interface {
	Append(dst []byte, rec *recfile.Record) ([]byte, error)
}

// side is a Side whose current record can be had.
type side interface {
	Side
	record() *recfile.Record
}

// stream reads a file and makes its keys in the background, a batch ahead of its user.
type stream struct {
	name       string
	full, free chan *keyedBatch
	stop       chan struct{}
	closing    sync.Once

	batch   *keyedBatch
	next    int
	current recfile.Record
}

type keyedBatch struct {
	records recfile.Batch
	keys    []byte
	picks   []pick
	err     error // what follows the picks
}

// pick is a record that passed the filter, and where its key lies.
type pick struct{ record, keyStart, keyEnd uint32 }

const batchesAhead = 4

func (o Options) stream(in Input) *stream {
	return o.streamBy(in, recfile.NewKeyEncoder(in.Keys, o.Collation))
}

func (o Options) streamBy(in Input, maker keyMaker) *stream {
	s := &stream{
		name: in.Reader.Name(), full: make(chan *keyedBatch, batchesAhead), free: make(chan *keyedBatch, batchesAhead),
		stop: make(chan struct{}), batch: new(keyedBatch),
	}
	for range batchesAhead - 1 {
		s.free <- new(keyedBatch)
	}
	go func() {
		var rec recfile.Record
		for {
			select {
			case <-s.stop:
				return
			case b := <-s.free:
				err := b.fill(in, maker, o.Faults, &rec)
				b.err = err
				if s.full <- b; err != nil {
					return
				}
			}
		}
	}()
	return s
}

func (b *keyedBatch) fill(in Input, maker keyMaker, faults *recfile.Faults, rec *recfile.Record) error {
	keys, picks := b.keys[:0], b.picks[:0]
	defer func() { b.keys, b.picks = keys, picks }()
	if err := in.Reader.ReadBatch(&b.records); err != nil {
		return err
	}
	for i := range b.records.Len() {
		wanted, start := true, len(keys)
		err := b.records.Load(i, rec)
		if err == nil && in.Filter != nil {
			wanted, err = in.Filter(rec)
		}
		if err == nil && wanted {
			if keys, err = maker.Append(keys, rec); err == nil || faults.NullsValue(err) {
				picks = append(picks, pick{uint32(i), uint32(start), uint32(len(keys))})
				continue
			}
		}
		if err != nil && !faults.SkipsRecord(err) {
			return err
		}
	}
	return nil
}

func (s *stream) Advance() ([]byte, error) {
	for s.next == len(s.batch.picks) {
		if s.batch.err != nil {
			return nil, s.batch.err
		}
		s.free <- s.batch
		s.batch, s.next = <-s.full, 0
	}
	s.next++
	return s.batch.key(s.batch.picks[s.next-1]), nil
}

func (b *keyedBatch) key(p pick) []byte { return b.keys[p.keyStart:p.keyEnd] }

func (s *stream) record() *recfile.Record {
	_ = s.batch.records.Load(int(s.batch.picks[s.next-1].record), &s.current) // it loaded when its key was made
	return &s.current
}

// close lets the goroutine end. One that is waiting for a pipe ends when its read does.
func (s *stream) close() { s.closing.Do(func() { close(s.stop) }) }
