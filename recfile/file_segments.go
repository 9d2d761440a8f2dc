package recfile

import (
	"fmt"
	"slices"

	"amt/recfile/internal/frame"
)

// storedBehindHeader is stored for a framing in which a record may lie in several segments.
func (f *File) storedBehindHeader(at location) ([]byte, error) {
	k := &f.probe.cutter
	before := k.HeaderBefore()
	if at.length+before < k.Framing.HeaderSize() {
		return f.storedBytes(at) // It is a deleted record, which does not hold its header.
	}
	raw, err := f.storedBytes(location{at.number, at.offset - int64(before), at.length + before})
	if err != nil {
		return nil, err
	}
	if !frame.StartsSpanned(raw) {
		return raw[before:], nil
	}
	f.buffer = slices.Grow(f.buffer[:0], at.length)[:at.length]
	return f.buffer, k.Gather(pendingContent{f}, at.offset, f.buffer)
}

// checkNewLength refuses to give a record a length that its place in the file does not allow.
func (f *File) checkNewLength(at location, length int) error {
	k := &f.probe.cutter
	if length == at.length || !k.Framing.HasHeaders() {
		return nil
	}
	if k.Framing.HasBlocks() {
		return fmt.Errorf("%s: record %d cannot change its length, since it lies in a block; delete it and add another", f.shared.Name, at.number)
	}
	if k.Framing.MaySpan() {
		segments, err := k.Segments(pendingContent{f}, at.offset)
		if err != nil {
			return err
		}
		if len(segments) > 1 {
			return fmt.Errorf("%s: record %d cannot change its length, since it is spanned; delete it and add another", f.shared.Name, at.number)
		}
	}
	return adviseOnLength(f.encoder().packer.Check(length))
}

// bySegment splits each edit of a spanned record into one for each segment, so that the headers between them stay.
func (f *File) bySegment(edits []edit) ([]edit, error) {
	k := &f.probe.cutter
	if !k.Framing.MaySpan() {
		return edits, nil
	}
	var split []edit
	for _, e := range edits {
		segments, err := k.Segments(pendingContent{f}, e.offset)
		if err != nil {
			return nil, err
		}
		if len(segments) == 1 {
			split = append(split, e)
			continue
		}
		for _, s := range segments {
			split = append(split, edit{location{e.number, s.Offset, s.Length}, e.start + int64(s.Start), s.Length})
		}
	}
	return split, nil
}
