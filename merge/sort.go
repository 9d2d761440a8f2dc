package merge

import (
	"errors"
	"io"

	"amt/internal/base/extsort"
	"amt/recfile"
)

// SortOptions are the options of Sort, Merge and Check.
type SortOptions struct {
	Options
	// Unique keeps only the first record of each key.
	Unique bool
	// Duplicates, if set, gets the records that Unique drops, and is flushed. It must have the format of the output.
	Duplicates *recfile.Writer
}

// drop disposes of a record that repeats a key.
func (o SortOptions) drop(raw []byte) error {
	if o.Duplicates == nil {
		return nil
	}
	return o.Duplicates.WriteBytes(raw)
}

// Sort writes the records of all inputs in key order, and flushes. Equal keys keep their order. Nothing is
// written before all input is read.
func Sort(out *recfile.Writer, inputs []Input, o SortOptions) error {
	var size int64
	for _, in := range inputs {
		size += in.Reader.Size()
	}
	sorter := extsort.New(o.memory(), size)
	defer sorter.Close()
	sorter.Progress = o.Progress
	for _, in := range inputs {
		err := o.stream(in).each(func(key []byte, rec *recfile.Record) error {
			raw, err := out.Bytes(rec)
			if err != nil {
				return err
			}
			return sorter.Add(key, raw)
		})
		if err != nil {
			return err
		}
	}
	var last lastKey
	cancel := cancelCheck{ctx: o.context()}
	for {
		if err := cancel.check(); err != nil {
			return err
		}
		key, raw, err := sorter.Next()
		switch {
		case err != nil:
			return o.finish(out, err)
		case o.Unique && last.step(key) == 0:
			err = o.drop(raw)
		default:
			err = out.WriteBytes(raw)
		}
		if err != nil {
			return err
		}
	}
}

// finish flushes the outputs if err says that the input has ended.
func (o SortOptions) finish(out *recfile.Writer, err error) error {
	if !errors.Is(err, io.EOF) {
		return err
	}
	if o.Duplicates != nil {
		if err := o.Duplicates.Flush(); err != nil {
			return err
		}
	}
	return out.Flush()
}

// Merge writes the records of inputs that are each in key order as one such file, and flushes. Among equal keys,
// earlier inputs go first. The first record out of order is an OrderError.
func Merge(out *recfile.Writer, inputs []Input, o SortOptions) error {
	streams := make([]*stream, len(inputs))
	for i, in := range inputs {
		streams[i] = o.stream(in)
		defer streams[i].close()
	}
	merger := extsort.NewMerger(streams)
	var last lastKey
	for {
		s, key, err := merger.Next()
		if err != nil {
			return o.finish(out, err)
		}
		// A key that drops in its own file is at once the lowest of all, so one check covers every input.
		order := last.step(key)
		if order < 0 {
			return &OrderError{File: s.input.Reader.Name(), Record: s.record().Number}
		}
		isDropped := order == 0 && o.Unique
		if isDropped && o.Duplicates == nil {
			continue
		}
		raw, err := out.Bytes(s.record())
		switch {
		case err != nil:
		case isDropped:
			err = o.drop(raw)
		default:
			err = out.WriteBytes(raw)
		}
		if err != nil {
			return err
		}
	}
}

// Check returns an OrderError unless the inputs, one after another, are as Sort would leave them.
func Check(inputs []Input, o SortOptions) error {
	var last lastKey
	for _, in := range inputs {
		err := o.stream(in).each(func(key []byte, rec *recfile.Record) error {
			if order := last.step(key); order < 0 || order == 0 && o.Unique {
				return &OrderError{File: rec.File(), Record: rec.Number, Repeated: order == 0}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
