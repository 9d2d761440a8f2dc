package recfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"amt/internal/base/charset"
	"amt/internal/base/safefile"
	"amt/recfile/internal/frame"
	"amt/recfile/internal/lock"
)

// changes is what has been done to a file since its last commit. The file itself is not touched until the next.
type changes struct {
	end   int64 // where tail begins, once a record has been added
	tail  spool
	added []extent

	edits  map[int64]edit // by the record's offset
	edited spool

	// An undo has the ID of the change that it takes back. If it removes records, the file is cut at end and gets oldEnd.
	undoes  string
	removed []location
	oldEnd  []byte

	recordLocks lock.RecordCheck

	toldOfDeleted bool

	fresh, framed []byte
	old, next     Record
}

func (c *changes) isEmpty() bool { return len(c.added)+len(c.edits)+len(c.removed) == 0 }

type extent struct {
	offset int64
	length int
}

// edit is a record, and where its new bytes lie among the edited ones.
type edit struct {
	location
	start int64
	size  int
}

// Begin starts a change, so that no other writer comes between what is read next and what is then changed.
// With create, a missing file is made; it goes again unless a record is committed to it.
func (f *File) Begin(create bool) error {
	if f.changes != nil {
		return nil
	}
	shared := f.shared
	if f.depth > 0 {
		return errors.New("a file cannot be changed while it is held for reading")
	}
	if err := shared.CommitChange(); err != nil {
		return err
	}
	take := shared.Take
	if create {
		take = shared.TakeOrCreate
	}
	stamp, err := take(lock.Writing)
	if err == nil && !shared.files.DryRun {
		err = shared.CheckWritable()
	}
	if err == nil {
		err = f.catchUp(stamp)
	}
	if err != nil {
		shared.Release()
		return err
	}
	f.changes = &changes{}
	shared.BeginChange(f.Commit)
	if err = f.openAllIndexes(); err != nil {
		f.Rollback()
	}
	return err
}

// Rollback drops the changes since the last commit.
func (f *File) Rollback() {
	if shared := f.shared; f.changes != nil && shared.IsNew() && f.stamp.Size == 0 && !shared.IsOwned() {
		for _, ix := range f.indexes {
			if ix.isNew {
				ix.close()                   // Windows cannot remove a file that is mapped into memory.
				_ = safefile.Remove(ix.path) // it does no harm if it stays
			}
		}
		if info, err := shared.Handle().Stat(); err == nil && info.Size() == 0 {
			_ = safefile.Remove(shared.Path)
		}
	}
	f.endChange()
}

func (f *File) endChange() {
	c, shared := f.changes, f.shared
	if c == nil {
		return
	}
	c.tail.close()
	c.edited.close()
	c.recordLocks.Close()
	f.closeIndexes()
	f.indexes = slices.DeleteFunc(f.indexes, func(ix *Index) bool { return !ix.declared })
	if len(c.added) > 0 {
		f.generation++
	}
	f.changes = nil
	f.ahead = readAhead{}
	shared.EndChange()
}

func (f *File) encoder() *Writer {
	if f.writer == nil {
		f.writer, _ = NewWriter(nil, f.layout, f.probe.formatForChanges()) // Open has tried the format
	}
	return f.writer
}

// encode returns a record's bytes, which last until the next change. Old is the record that it replaces, or nil;
// what that has past the end of the layout is kept.
func (f *File) encode(rec *Record, layout *Layout, old *Record) ([]byte, error) {
	w, c := f.encoder(), f.changes
	if w.lengthRule != nil {
		var err error
		if rec, err = w.withLength(rec, layout); err != nil {
			return nil, err
		}
	}
	usual := w.format.Occurs
	w.format.Occurs = cmp.Or(f.storageOf(old), usual)
	raw, err := w.encode(rec, layout)
	w.format.Occurs = usual
	if err != nil {
		return nil, err
	}
	if !isDeleted(raw) && !charset.IsASCII(raw) {
		if f.probe.isUnsettled() && !f.ascii {
			if err := f.settle(); err != nil {
				return nil, err
			}
		}
		f.adopt(w.codec.set, cmp.Or(f.given.Width, Chars))
		f.ascii = false
		if f.writer == nil {
			return f.encode(rec, layout, old)
		}
	}
	c.fresh = append(c.fresh[:0], raw...)
	k := &f.probe.cutter
	if from := max(rec.columnCount(), f.layout.Size); old != nil && old.columnCount() > from && !isDeleted(raw) && !k.Framing.HasHeaders() {
		tail, _ := old.Stored(from, old.columnCount()-from)
		c.fresh = append(append(c.fresh, bytes.Repeat(w.blank(), from-rec.columnCount())...), tail...)
	}
	if isDeleted(raw) && !c.toldOfDeleted {
		c.toldOfDeleted = true
		f.shared.files.warn("%s: %v", f.shared.Name, errWrittenAsDeleted)
	}
	switch {
	case k.KeepsHeader:
		w.packer.Stamp(c.fresh)
	case w.lengthRule != nil:
		raw, err = w.cutToStatedLength(rec, c.fresh, layout)
		c.fresh = append(c.fresh[:0], raw...)
	case k.Framing == frame.Fixed && k.Measure == nil || k.ByStride:
		raw, err = w.fitted(rec, c.fresh, layout)
		c.fresh = append(c.fresh[:0], raw...)
	case k.Framing.IsLines() && old != nil && len(c.fresh) > len(old.Raw) && (!k.Charset.IsUnicode() || k.Charset.IsUTF16() || charset.IsASCII(c.fresh)):
		// A short line stays short if it can. In UTF-8 only full lines show whether columns are bytes or characters.
		if rest := c.fresh[len(old.Raw):]; bytes.Count(rest, w.blank())*k.Unit() == len(rest) && !k.IsBlankLine(c.fresh[:len(old.Raw)]) {
			c.fresh = c.fresh[:len(old.Raw)]
		}
	}
	return c.fresh, err
}

// storageOf returns how a record stores its tables, if it can differ from the file's other records in that and shows it.
func (f *File) storageOf(rec *Record) Storage {
	if rec == nil || f.probe.decoder.Load().occurs != "" {
		return ""
	}
	if len(rec.holes) > 0 {
		return Short
	}
	var storage Storage
	_ = rec.findHoles(f.layout.Root, 0, func(int) {}, func(hole) { storage = Full }) // a bad count shows nothing
	return storage
}

// Add adds a record, which has that layout, at the end of the file. After an error nothing has changed.
func (f *File) Add(rec *Record, layout *Layout) error {
	if err := f.Begin(true); err != nil {
		return err
	}
	c := f.changes
	raw, err := f.encode(rec, layout, nil)
	if err == nil && len(c.added) == 0 {
		err = f.startTail()
	}
	if err != nil {
		return err
	}
	var lead int
	if c.framed, lead, err = f.appendFramed(c.framed[:0], raw); err != nil {
		return err
	}
	at := location{f.numbering.count + int64(len(c.added)) + 1, c.end + c.tail.size() + int64(lead), len(raw)}
	if err := f.prepareEntries(at, nil, raw); err != nil {
		return err
	}
	if _, err := c.tail.Write(c.framed); err != nil {
		return err
	}
	c.added = append(c.added, extent{at.offset, at.length})
	f.applyEntries()
	return nil
}

func (f *File) startTail() (err error) {
	if f.given.TrailerBytes > 0 {
		return fmt.Errorf("%s: no record can be added to a file with a trailer", f.shared.Name)
	}
	c, set := f.changes, f.encoder().codec.set
	var lead []byte
	c.end, lead, err = f.findEnd()
	if f.stamp.Size == 0 && (f.given.BOM || set.IsUTF16()) {
		lead = []byte(set.BOM())
	}
	c.tail.recent = append(c.tail.recent[:0], lead...)
	return err
}

// appendFramed appends a record with what stands around it. In a file of blocks it starts a block of its own.
func (f *File) appendFramed(dst, raw []byte) (_ []byte, lead int, err error) {
	w := f.encoder()
	if !w.hasHeaders {
		return append(append(dst, raw...), w.lineEnd...), 0, nil
	}
	dst, err = w.packer.Append(dst, raw)
	w.packer.Close(dst)
	return dst, w.packer.Lead(), adviseOnLength(err)
}

// rewrite gives the record at a place other bytes: those of rec, or if that is nil those of a deleted record.
func (f *File) rewrite(at location, rec *Record, layout *Layout) error {
	c := f.changes
	if err := f.checkUnlocked(at.number); err != nil {
		return err
	}
	old, err := f.raw(at)
	if err != nil {
		return err
	}
	c.framed = append(c.framed[:0], old...)
	old = c.framed
	var raw []byte
	if rec == nil {
		raw, err = f.deletedBytes(at, old)
	} else if err = f.decode(&c.old, old, at); err == nil {
		raw, err = f.encode(rec, layout, &c.old)
	}
	if err != nil || bytes.Equal(raw, old) {
		return err
	}
	return f.replaceBytes(at, old, raw)
}

// replaceBytes gives the record at a place other bytes. Old are those by which the indexes know it.
func (f *File) replaceBytes(at location, old, raw []byte) error {
	c := f.changes
	if err := f.checkNewLength(at, len(raw)); err != nil {
		return err
	}
	if err := f.prepareEntries(at, old, raw); err != nil {
		return err
	}
	start := c.edited.size()
	if _, err := c.edited.Write(raw); err != nil {
		return err
	}
	if c.edits == nil {
		c.edits = map[int64]edit{}
	}
	c.edits[at.offset] = edit{at, start, len(raw)}
	f.applyEntries()
	return nil
}

func (f *File) deletedBytes(at location, old []byte) ([]byte, error) {
	c, k := f.changes, &f.probe.cutter
	length := at.length
	switch {
	case k.Measure != nil || k.KeepsHeader || length == 0:
		return nil, fmt.Errorf("%s: record %d cannot be deleted, since a record of 0xFF would not show its length", f.shared.Name, at.number)
	case k.Framing == frame.Fixed && f.needsSettling(old):
		if err := f.settle(); err != nil {
			return nil, err
		}
		return f.deletedBytes(at, nil)
	case k.Framing == frame.Fixed:
		length = k.Length * k.Unit()
	}
	c.fresh = slices.Grow(c.fresh[:0], length)[:length]
	fill(c.fresh, deletedByte)
	return c.fresh, nil
}
