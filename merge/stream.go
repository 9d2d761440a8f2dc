package merge

import (
	"context"
	"errors"
	"io"
	"sync"

	"amt/internal/record/filter"
	"amt/recfile"
)

// keyMaker appends a record's key. Like a KeyEncoder, it completes the key even when it fails.
type keyMaker interface {
	Append(dst []byte, rec *recfile.Record) ([]byte, error)
}

// side is a Side whose current record can be had.
type side interface {
	Side
	record() *recfile.Record
}

// stream reads a file and makes its keys in a goroutine, a few batches ahead of its user.
type stream struct {
	input  Input
	maker  keyMaker
	faults *recfile.Faults

	ctx        context.Context
	cancel     context.CancelFunc
	full, free chan *keyedBatch
	// busy is held by the goroutine for as long as it runs, except while it waits for a pipe.
	busy sync.Mutex

	batch   *keyedBatch
	next    int
	current recfile.Record
}

type keyedBatch struct {
	records recfile.Batch
	keys    []byte
	picks   []pick
	err     error // It follows the picks.
}

// pick is a record that passed the filter, and where its key lies.
type pick struct{ record, keyStart, keyEnd uint32 }

func (b *keyedBatch) key(p pick) []byte { return b.keys[p.keyStart:p.keyEnd] }

const batchesAhead = 4

func (o Options) stream(in Input) *stream {
	return o.streamBy(in, recfile.NewKeyEncoder(in.Keys, o.Collation))
}

func (o Options) streamBy(in Input, maker keyMaker) *stream {
	s := &stream{input: in, maker: maker, faults: o.Faults, batch: new(keyedBatch)}
	s.ctx, s.cancel = context.WithCancel(o.context())
	s.full = make(chan *keyedBatch, batchesAhead)
	s.free = make(chan *keyedBatch, batchesAhead)
	for range batchesAhead - 1 {
		s.free <- new(keyedBatch)
	}
	s.busy.Lock()
	go s.produce()
	return s
}

// produce fills the free batches until the file ends or the stream is closed.
func (s *stream) produce() {
	defer s.busy.Unlock()
	var rec recfile.Record
	for {
		var batch *keyedBatch
		select {
		case <-s.ctx.Done():
			return
		case batch = <-s.free:
		}
		err := s.fill(batch, &rec)
		batch.err = err
		s.full <- batch
		if err != nil {
			return
		}
	}
}

// read reads a batch. A file of unknown size may be a pipe that stays silent for ever, and nothing can interrupt
// that read, so close does not wait for it.
func (s *stream) read(batch *recfile.Batch) error {
	if s.input.Reader.Size() == 0 {
		s.busy.Unlock()
		defer s.busy.Lock()
	}
	return s.input.Reader.ReadBatch(batch)
}

func (s *stream) fill(b *keyedBatch, rec *recfile.Record) error {
	b.keys = b.keys[:0]
	b.picks = b.picks[:0]
	if err := s.read(&b.records); err != nil {
		return err
	}
	if err := s.ctx.Err(); err != nil {
		return err
	}
	// Local copies keep this loop from writing to memory that lies beside what the user of the stream reads.
	keys, picks := b.keys, b.picks
	defer func() { b.keys, b.picks = keys, picks }()
	maker := s.maker
	wanted := filter.Filter{Match: s.input.Filter, Faults: s.faults}
	return wanted.Each(&b.records, rec, func(i int, rec *recfile.Record) (err error) {
		start := len(keys)
		keys, err = maker.Append(keys, rec)
		if err != nil && !wanted.Faults.NullsValue(err) {
			return err
		}
		picks = append(picks, pick{uint32(i), uint32(start), uint32(len(keys))})
		return nil
	})
}

func (s *stream) Advance() ([]byte, error) {
	for s.next == len(s.batch.picks) {
		if err := s.nextBatch(); err != nil {
			return nil, err
		}
	}
	s.next++
	return s.batch.key(s.batch.picks[s.next-1]), nil
}

func (s *stream) nextBatch() error {
	if s.batch.err != nil {
		return s.batch.err
	}
	s.free <- s.batch
	s.next = 0
	select {
	case s.batch = <-s.full:
	case <-s.ctx.Done():
		s.batch = &keyedBatch{err: s.ctx.Err()}
	}
	return nil
}

func (s *stream) record() *recfile.Record {
	_ = s.batch.records.Load(int(s.batch.picks[s.next-1].record), &s.current) // It loaded when its key was made.
	return &s.current
}

// each visits all records of the stream, and closes it.
func (s *stream) each(visit func(key []byte, rec *recfile.Record) error) error {
	defer s.close()
	for {
		key, err := s.Advance()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := visit(key, s.record()); err != nil {
			return err
		}
	}
}

// close stops the goroutine and waits for it. One that is waiting for a pipe ends as soon as its read does,
// without looking at what it got.
func (s *stream) close() {
	s.cancel()
	s.busy.Lock()
	defer s.busy.Unlock()
}
