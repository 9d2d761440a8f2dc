package merge

import (
	"cmp"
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
	// stop, once closed, ends the goroutine but leaves the stream open.
	stop chan struct{}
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
type pick struct {
	record, keyStart, keyEnd uint32
	// isKeyBad says that a part of the key could not be read, and was taken for null.
	isKeyBad bool
}

func (b *keyedBatch) key(p pick) []byte { return b.keys[p.keyStart:p.keyEnd] }

const batchesAhead = 4

func (o Options) stream(in Input) *stream {
	return o.streamBy(in, recfile.NewKeyEncoder(in.Keys, o.Collation))
}

func (o Options) streamBy(in Input, maker keyMaker) *stream {
	s := &stream{input: in, maker: maker, faults: o.Faults, batch: new(keyedBatch)}
	s.ctx, s.cancel = context.WithCancel(o.context())
	s.full = make(chan *keyedBatch, batchesAhead)
	s.stop = make(chan struct{})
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
		case <-s.stop:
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
		picks = append(picks, pick{uint32(i), uint32(start), uint32(len(keys)), err != nil})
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

// eachHere is each for a job that keeps all cores busy. It takes over the reading, so that the records need not travel
// between cores and are loaded only once. A file of unknown size keeps its goroutine, which may have to wait for a pipe.
func (s *stream) eachHere(visit func(key []byte, rec *recfile.Record) error) error {
	if s.input.Reader.Size() == 0 {
		return s.each(visit)
	}
	defer s.close()
	close(s.stop)
	s.wait()
	err := s.visitReadAhead(visit)
	for err == nil {
		err = s.visitNextBatch(visit)
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// visitReadAhead visits the records that the goroutine had read when it ended.
func (s *stream) visitReadAhead(visit func(key []byte, rec *recfile.Record) error) error {
	for {
		for s.next < len(s.batch.picks) {
			key, _ := s.Advance() // It fails only at the end of a batch.
			if err := visit(key, s.record()); err != nil {
				return err
			}
		}
		if s.batch.err != nil || len(s.full) == 0 {
			return s.batch.err
		}
		s.batch = <-s.full
		s.next = 0
	}
}

func (s *stream) visitNextBatch(visit func(key []byte, rec *recfile.Record) error) error {
	if err := cmp.Or(s.ctx.Err(), s.input.Reader.ReadBatch(&s.batch.records)); err != nil {
		return err
	}
	key := s.batch.keys
	wanted := filter.Filter{Match: s.input.Filter, Faults: s.faults}
	return wanted.Each(&s.batch.records, &s.current, func(_ int, rec *recfile.Record) (err error) {
		key, err = s.maker.Append(key[:0], rec)
		if err != nil && !wanted.Faults.NullsValue(err) {
			return err
		}
		return visit(key, rec)
	})
}

// close stops the goroutine and waits for it. One that is waiting for a pipe ends as soon as its read does,
// without looking at what it got.
func (s *stream) close() {
	s.cancel()
	s.wait()
}

func (s *stream) wait() {
	s.busy.Lock()
	defer s.busy.Unlock()
}
