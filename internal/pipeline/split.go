package pipeline

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"amt/internal/base/extsort"
	"amt/internal/flow/outfile"
	"amt/internal/flow/source"
	"amt/internal/record/filter"
	"amt/recfile"
)

const (
	// openParts is how many files are written while the input is read. The records of further ones wait in a sort, so
	// that neither memory nor open files grow with the number of values.
	openParts     = 32
	waitingMemory = 32 << 20
	maxParts      = 100_000
)

// Split shares the records of a file among new files, which store them in the same way.
type Split struct {
	// By are the columns whose values choose a record's file. Without any, each file gets Count records.
	By    *recfile.View
	Count int64
	Names PartNames

	Filter filter.Filter
	// Outputs gets the files. The caller commits it, or discards it.
	Outputs *outfile.Set
	Advise  func(warning error)
}

// Part is one of the files of a Split.
type Part struct {
	Path    string
	Records int64

	out *recfile.Writer // It is nil unless the file is open.
}

// splitting is one run of a Split.
type splitting struct {
	*Split
	reader  *recfile.Reader
	namer   *partNamer
	parts   []Part
	byValue map[string]int // positions in parts
	// encoder gives the bytes of each record. It is the first file's writer, which settles their encoding for all.
	encoder *recfile.Writer
	waiting *extsort.Sorter

	value, text, sortKey []byte
}

// Run writes the files, and returns them in the order of their first records.
func (s *Split) Run(ctx context.Context, records *source.Records) ([]Part, error) {
	namer, err := s.Names.namer()
	if err != nil {
		return nil, err
	}
	run := &splitting{Split: s, reader: records.Reader, namer: namer, byValue: map[string]int{}, waiting: extsort.New(waitingMemory, 0)}
	defer run.waiting.Close()
	visit := run.addByValue
	if s.By == nil {
		visit = run.addByCount
	}
	if err := Scan(ctx, records, s.Filter.Faults, []Worker{{Match: s.Filter.Match, Visit: visit}}); err != nil {
		return nil, err
	}
	for i := range run.parts {
		if err := run.finish(&run.parts[i]); err != nil {
			return nil, err
		}
	}
	return run.parts, run.writeWaiting(ctx)
}

func (s *splitting) addByCount(rec *recfile.Record) error {
	last := len(s.parts) - 1
	if last >= 0 && s.parts[last].Records < s.Count {
		return s.add(last, rec)
	}
	if last >= 0 {
		if err := s.finish(&s.parts[last]); err != nil {
			return err
		}
	}
	if err := s.newPart(s.namer.ofNumber(len(s.parts)+1), true); err != nil {
		return err
	}
	return s.add(last+1, rec)
}

func (s *splitting) addByValue(rec *recfile.Record) error {
	if err := s.spellValue(rec); err != nil {
		return err
	}
	position, isKnown := s.byValue[string(s.value)]
	if !isKnown {
		position = len(s.parts)
		if err := s.newPart(string(s.value), position < openParts); err != nil {
			return err
		}
		s.byValue[string(s.value)] = position
	}
	return s.add(position, rec)
}

// spellValue puts a record's values into the form that they have in the name of its file.
func (s *splitting) spellValue(rec *recfile.Record) error {
	presence, err := s.By.Presence(rec)
	if err != nil {
		return err
	}
	s.value = s.value[:0]
	for i, column := range s.By.Columns {
		kind := recfile.NoValue
		if presence == nil || presence[i] == recfile.Present {
			s.text, kind, err = rec.AppendValue(s.text[:0], column.Field, column.Shift)
		}
		if err != nil && !s.Filter.Faults.NullsValue(err) {
			return err
		}
		if i > 0 {
			s.value = append(s.value, valueSeparator)
		}
		if err != nil || kind == recfile.NoValue {
			s.value = append(s.value, nullName...)
		} else {
			s.value = appendSpelling(s.value, s.text)
		}
		err = nil
	}
	return nil
}

func (s *splitting) newPart(name string, opensNow bool) error {
	if len(s.parts) == maxParts {
		return fmt.Errorf("%s would make more than the limit of %d files", s.reader.Name(), maxParts)
	}
	path, err := s.namer.pathOf(name, s.Outputs)
	if err != nil {
		return err
	}
	s.parts = append(s.parts, Part{Path: path})
	if !opensNow {
		return nil
	}
	return s.open(&s.parts[len(s.parts)-1])
}

func (s *splitting) open(part *Part) error {
	file, err := s.Outputs.Create(part.Path)
	if err != nil {
		return err
	}
	part.out, err = recfile.NewWriter(file, s.reader.Layout(), s.reader.Format())
	if err == nil && s.encoder == nil {
		s.encoder = part.out
		s.encoder.OnGuess(s.Advise)
	}
	return err
}

func (s *splitting) add(position int, rec *recfile.Record) error {
	raw, err := s.encoder.Bytes(rec)
	if err != nil {
		return err
	}
	part := &s.parts[position]
	part.Records++
	if part.out != nil {
		return part.out.WriteBytes(raw)
	}
	s.sortKey = binary.BigEndian.AppendUint32(s.sortKey[:0], uint32(position))
	return s.waiting.Add(s.sortKey, raw)
}

// finish closes a part's file, if that is open.
func (s *splitting) finish(part *Part) error {
	if part == nil || part.out == nil {
		return nil
	}
	if err := part.out.Flush(); err != nil {
		return err
	}
	part.out = nil
	return s.Outputs.Finish(part.Path)
}

// writeWaiting writes the files whose records have waited, one after the other.
func (s *splitting) writeWaiting(ctx context.Context) error {
	var current *Part
	for {
		key, raw, err := s.waiting.Next()
		if errors.Is(err, io.EOF) {
			return s.finish(current)
		}
		if err != nil {
			return err
		}
		part := &s.parts[binary.BigEndian.Uint32(key)]
		if part != current {
			if err := errors.Join(ctx.Err(), s.finish(current)); err != nil {
				return err
			}
			if err := s.open(part); err != nil {
				return err
			}
			current = part
		}
		if err := part.out.WriteBytes(raw); err != nil {
			return err
		}
	}
}
