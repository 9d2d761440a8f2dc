package frame

import (
	"errors"
	"io"
)

// Segment is a part of a spanned record. Offset is its place in the file, and Start its place in the record.
type Segment struct {
	Offset        int64
	Start, Length int
}

// StartsSpanned reports whether a record descriptor word begins a spanned record.
func StartsSpanned(header []byte) bool { return segment(header[2]) == firstSegment }

// HeaderBefore returns the bytes of header that lie before a record's Span.
func (k *Cutter) HeaderBefore() int {
	if k.KeepsHeader {
		return 0
	}
	return k.Framing.HeaderSize()
}

// Segments returns the parts of the record that Cut found at an offset, without their headers.
func (k *Cutter) Segments(file io.ReaderAt, offset int64) ([]Segment, error) {
	var segments []Segment
	var word [wordSize]byte
	start := wordSize - k.HeaderBefore()
	for at := offset - int64(k.HeaderBefore()); ; {
		if _, err := file.ReadAt(word[:], at); err != nil {
			return nil, err
		}
		at += wordSize
		length, part, err := k.Framing.header().read(word[:])
		// Among the segments of a record, only the header of a block has no segment code.
		isExtendedBlock := word[0] >= 0x80
		if len(segments) > 0 && k.Framing.HasBlocks() && (part == wholeRecord || isExtendedBlock) {
			continue
		}
		if err != nil {
			return nil, err
		}
		segments = append(segments, Segment{at, start, length})
		if part == wholeRecord || part == lastSegment {
			return segments, nil
		}
		at += int64(length)
		start += length
	}
}

// Gather fills record with the segments of the record that Cut found at an offset.
func (k *Cutter) Gather(file io.ReaderAt, offset int64, record []byte) error {
	segments, err := k.Segments(file, offset)
	if err != nil {
		return err
	}
	if last := segments[len(segments)-1]; last.Start+last.Length != len(record) {
		return errors.New("the segments of a spanned record do not have the length that they had")
	}
	for _, s := range segments {
		if _, err := file.ReadAt(record[s.Start:][:s.Length], s.Offset); err != nil {
			return err
		}
	}
	if k.KeepsHeader {
		h := k.Framing.header()
		h.put(record, min(len(record)-h.size, h.most()), wholeRecord)
	}
	return nil
}
