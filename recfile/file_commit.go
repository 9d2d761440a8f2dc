package recfile

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"amt/internal/base/safefile"
	"amt/recfile/internal/journal"
	"amt/recfile/internal/lock"
	"amt/recfile/internal/osfile"
)

// ErrNotChanged is the cause of every error for a commit that failed, and whose changes are therefore lost.
var ErrNotChanged = errors.New("is not changed")

// Commit puts all changes on disk, or none of them. Either way they are no longer pending.
func (f *File) Commit() error {
	c, shared := f.changes, f.shared
	if c == nil {
		return nil
	}
	if c.isEmpty() && !shared.IsNew() {
		f.endChange()
		return nil
	}
	before := f.stamp
	known, err := f.storeWithEntry()
	if err != nil {
		if shared.HasOpen(before.ID) {
			f.Rollback()
		}
		f.endChange()
		f.probe = nil
		if errors.Is(err, lock.ErrUnsynced) {
			return err
		}
		return fmt.Errorf("%s %w: %w", shared.Name, ErrNotChanged, shared.Named(err))
	}
	// The change is safe. An index that cannot follow keeps its old stamp, and so is built anew when it is next used.
	if err := f.updateIndexes(known); err != nil {
		f.probe = nil
		if !errors.Is(err, context.Canceled) {
			shared.files.warn("%s is changed, but its indexes will have to be built anew: %v", shared.Name, err)
		}
	}
	f.endChange()
	return nil
}

// store writes the changes to the file. It returns the stamp at which what is known of the file, with those changes,
// is true; zero if there is none.
func (f *File) store() (known osfile.Stamp, err error) {
	c, shared := f.changes, f.shared
	if err := shared.CheckWritable(); err != nil {
		return known, err
	}
	now, err := shared.Take(lock.Storing)
	if err == nil {
		err = journal.Unwritten(shared.Handle(), f.stamp)
	}
	if err != nil {
		return known, err
	}
	shared.RemoveLeftovers()
	edits := slices.SortedFunc(maps.Values(c.edits), func(a, b edit) int { return cmp.Compare(a.offset, b.offset) })
	edits, err = f.bySegment(edits)
	if err != nil {
		return known, err
	}
	size := f.stamp.Size
	if len(c.added) > 0 {
		size = c.end + c.tail.size()
	}
	if len(c.removed) > 0 {
		size = c.end
	}
	if size < f.stamp.Size || slices.ContainsFunc(edits, func(e edit) bool { return e.size != e.length }) {
		if err := f.announceStore(nil); err != nil {
			return known, err
		}
		return known, shared.Replace(func(w io.Writer) error {
			out := bufio.NewWriterSize(w, writeBufferSize)
			err := f.writeRange(out, 0, size, edits)
			_, _ = out.Write(c.oldEnd) // the writer keeps its error
			err = cmp.Or(err, out.Flush())
			if file, ok := w.(*safefile.File); ok && err == nil {
				err = file.Sync() // now, so that little time passes between the last look and the renaming
			}
			return cmp.Or(err, journal.Unwritten(shared.Handle(), f.stamp))
		})
	}
	if err := f.announceStore(func(w io.WriterAt) error { return f.plan(w, edits) }); err != nil {
		return known, err
	}
	var made *journal.Change
	plan := func(change *journal.Change) error {
		made = change
		return cmp.Or(f.plan(change, edits), journal.Unwritten(shared.Handle(), f.stamp))
	}
	err = shared.Write(func(data *os.File) error { return journal.Apply(shared.Path, data, shared.files.steps, plan) })
	// The bytes that an undo brings back may alter how the file reads, so nothing is known of it afterwards.
	if err == nil && c.undoes == "" && now == f.stamp && now.Size > 0 && made.Written().Size == size {
		known = made.Written()
	}
	return known, err
}

// plan lists the writes for edits that keep their length, and for the added records.
func (f *File) plan(change io.WriterAt, edits []edit) error {
	const nearby = 512 // edits that lie closer than this share a write
	c, out := f.changes, bufio.NewWriterSize(nil, journal.MaxWrite)
	write := func(from, to int64, edits []edit) error {
		out.Reset(io.NewOffsetWriter(change, from))
		return cmp.Or(f.writeRange(out, from, to, edits), out.Flush())
	}
	isOnDisk := func(i int) bool { return i < len(edits) && (len(c.added) == 0 || edits[i].offset < c.end) }
	for isOnDisk(0) {
		n := 1
		for isOnDisk(n) && edits[n].offset-edits[n-1].end() < nearby {
			n++
		}
		if err := write(edits[0].offset, edits[n-1].end(), edits[:n]); err != nil {
			return err
		}
		edits = edits[n:]
	}
	if len(c.added) == 0 {
		return nil
	}
	return write(c.end, c.end+c.tail.size(), edits)
}

func (p location) end() int64 { return p.offset + int64(p.length) }

// writeRange writes a part of the file as the edits in it and the added records make it.
func (f *File) writeRange(out *bufio.Writer, from, to int64, edits []edit) error {
	in := bufio.NewReaderSize(io.NewSectionReader(pendingContent{f}, from, to-from), int(min(to-from, writeBufferSize)))
	headerBefore := f.probe.cutter.HeaderBefore()
	for _, e := range edits {
		start := e.offset
		var header []byte
		if e.size != e.length && headerBefore > 0 {
			start -= int64(headerBefore)
			header = f.encoder().packer.AppendHeader(nil, e.size)
		}
		if err := pass(out, in, start-from); err != nil {
			return err
		}
		if _, err := in.Discard(int(e.end() - start)); err != nil {
			return err
		}
		f.buffer = slices.Grow(f.buffer[:0], e.size)[:e.size]
		if err := f.changes.edited.readAt(f.buffer, e.start); err != nil {
			return err
		}
		_, _ = out.Write(header) // the writer keeps its error
		_, _ = out.Write(f.buffer)
		from = e.end()
	}
	return pass(out, in, to-from)
}

// pass copies n bytes.
func pass(out *bufio.Writer, in *bufio.Reader, n int64) error {
	for n > 0 {
		data, err := in.Peek(int(min(n, int64(in.Size()))))
		if err == nil {
			_, err = out.Write(data)
		}
		if err != nil {
			return err
		}
		_, _ = in.Discard(len(data)) // they have been peeked at
		n -= int64(len(data))
	}
	return nil
}

type pendingContent struct{ f *File }

func (c pendingContent) ReadAt(p []byte, offset int64) (int, error) {
	if err := c.f.readAt(p, offset); err != nil {
		return 0, err
	}
	return len(p), nil
}

// updateIndexes brings the indexes, and what is known of the file, up to date with the changes that have been stored.
func (f *File) updateIndexes(known osfile.Stamp) error {
	stamp, err := osfile.StampOf(f.shared.Handle())
	if err != nil {
		return err
	}
	c, n := f.changes, &f.numbering
	if n.count >= 0 {
		n.count += int64(len(c.added))
	}
	c.added = nil
	c.edits = nil
	n.window.Clear()
	f.stamp = stamp
	f.ahead = readAhead{}
	if stamp != known {
		f.probe = nil
		if err := f.catchUp(stamp); err != nil {
			return err
		}
	}
	for _, ix := range f.indexes {
		if err := ix.save(); err != nil {
			return err
		}
	}
	return nil
}
