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
	// Unique keeps only the first record of each key. It drops no record whose key is bad or in a branch that it lacks.
	Unique bool
	// Duplicates, if set, gets the records that Unique drops, and is flushed. It must have the format of the output.
	Duplicates *recfile.Writer
}

// write writes a record to the output or, if it is dropped, to the duplicates.
func (o SortOptions) write(out *recfile.Writer, raw []byte, isDropped bool) error {
	switch {
	case !isDropped:
		return out.WriteBytes(raw)
	case o.Duplicates != nil:
		return o.Duplicates.WriteBytes(raw)
	}
	return nil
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
		if err := o.addAll(sorter, o.uniqueStream(in), out); err != nil {
			return err
		}
	}
	var keys repeats
	cancel := cancelCheck{ctx: o.context()}
	for {
		if err := cancel.check(); err != nil {
			return err
		}
		key, raw, err := sorter.Next()
		if err != nil {
			return o.finish(out, err)
		}
		isRepeat := false
		if o.Unique {
			_, isRepeat = keys.step(key, raw[0] == wholeKey)
			raw = raw[1:]
		}
		if err := o.write(out, raw, isRepeat); err != nil {
			return err
		}
	}
}

// In a sort for unique keys, one of these stands before the bytes of each record.
const (
	partialKey = iota
	wholeKey
)

// addAll adds the records of a stream to a sorter, as out will write them.
func (o SortOptions) addAll(sorter *extsort.Sorter, from uniqueStream, out *recfile.Writer) error {
	var marked []byte
	return from.each(func(key []byte, rec *recfile.Record) error {
		raw, err := out.Bytes(rec)
		if err != nil {
			return err
		}
		if !o.Unique {
			return sorter.Add(key, raw)
		}
		mark := byte(partialKey)
		if from.isKeyWhole() {
			mark = wholeKey
		}
		marked = append(marked[:0], mark)
		marked = append(marked, raw...)
		return sorter.Add(key, marked)
	})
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
	streams := make([]uniqueStream, len(inputs))
	for i, in := range inputs {
		streams[i] = o.uniqueStream(in)
		defer streams[i].close()
	}
	merger := extsort.NewMerger(streams)
	var keys repeats
	for {
		s, key, err := merger.Next()
		if err != nil {
			return o.finish(out, err)
		}
		// A key that drops in its own file is at once the lowest of all, so one check covers every input.
		order, isDropped := keys.step(key, o.Unique && s.isKeyWhole())
		if order < 0 {
			return &OrderError{File: s.input.Reader.Name(), Record: s.record().Number}
		}
		if isDropped && o.Duplicates == nil {
			continue
		}
		raw, err := out.Bytes(s.record())
		if err != nil {
			return err
		}
		if err := o.write(out, raw, isDropped); err != nil {
			return err
		}
	}
}

// Check returns an OrderError unless the inputs, one after another, are as Sort would leave them.
func Check(inputs []Input, o SortOptions) error {
	var keys repeats
	for _, in := range inputs {
		s := o.uniqueStream(in)
		err := s.each(func(key []byte, rec *recfile.Record) error {
			order, isRepeat := keys.step(key, o.Unique && s.isKeyWhole())
			if order < 0 || isRepeat {
				return &OrderError{File: rec.File(), Record: rec.Number, Repeated: isRepeat}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
