package recfile

import (
	"bytes"
	"fmt"

	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

// warnedOf holds which warnings a Reader has given, since it gives each only once.
type warnedOf struct{ tail, controlZ bool }

// warnOfOddRecords tells of the records in a batch that can be read, but probably not as they were meant.
func (r *Reader) warnOfOddRecords(b *Batch, c frame.Cuts) {
	if r.layout == nil || r.format.MixedLayouts || len(b.spans) == 0 {
		return
	}
	isLines := r.format.Framing.isLines()
	if c.AnyOdd && isLines && !r.warned.controlZ && !r.layout.hasRaw && !r.isEBCDIC() {
		r.warnOfControlZ(b)
	}
	if c.Longest > max(r.layout.Size, r.layout.fileRecordSize) && !r.warned.tail && !r.layout.partial {
		r.warnOfTail(b)
	}
	last := len(b.spans) - 1
	if r.spent && isLines && int(b.spans[last].End) == len(r.body(b.data)) {
		r.warnOfCutOff(b, last)
	}
	if r.guesses.expectsNoLineEnd {
		r.warnOfLineEnd(b)
	}
}

// warnOfControlZ tells of the mark that closes a DOS file, where another file has been appended to it.
func (r *Reader) warnOfControlZ(b *Batch) {
	for _, s := range b.spans {
		if raw := b.raw(s); len(raw) > 0 && raw[0] == frame.ControlZ {
			r.warn(fmt.Errorf("%s: record %d starts with a Ctrl-Z, which moves its fields by one column: remove it, if files were joined there",
				r.name, b.number+int64(s.Number)))
			r.warned.controlZ = true
			return
		}
	}
}

// warnOfLineEnd tells of a line end in a file that was taken for fixed records because its start has none.
func (r *Reader) warnOfLineEnd(b *Batch) {
	if bytes.IndexByte(b.data[:b.spans[len(b.spans)-1].End], '\n') < 0 {
		return
	}
	for _, s := range b.spans {
		if bytes.IndexByte(b.raw(s), '\n') >= 0 {
			r.warn(remedy.Errorf("%s is read as fixed records, but record %d holds a line end: check the file from there on, or add %s if that is right",
				r.name, b.number+int64(s.Number), remedy.Framing.To(Fixed)))
			r.guesses.expectsNoLineEnd = false
			return
		}
	}
}

func (r *Reader) warnOfTail(b *Batch) {
	var rec Record
	size := r.layout.Size
	for i, s := range b.spans {
		if len(b.raw(s)) > size && b.Load(i, &rec) == nil && len(rec.trimmed(size, rec.columnCount()-size)) > 0 {
			warning := fmt.Errorf("%s: record %d has %d columns, but the layout ends at %d", r.name, rec.Number, rec.columnCount(), size)
			if r.format.mixedEnds && r.format.Framing.isLines() && rec.columnCount() > 2*size && !r.spent {
				warning = remedy.Errorf("%w; if these are fixed records whose text holds line ends, add %s", warning, remedy.Framing.To(Fixed))
			}
			r.warn(warning)
			r.warned.tail = true
			return
		}
	}
}

// warnOfCutOff tells of a last line that has no line end and stops inside a number. Padded like any short line,
// 0012345 cut to 00123 would pass for a smaller amount.
func (r *Reader) warnOfCutOff(b *Batch, last int) {
	var rec Record
	if b.Load(last, &rec) != nil || len(rec.holes) > 0 || rec.deleted {
		return
	}
	for f := range r.layout.Fields() {
		if f.Kind != Zoned {
			continue
		}
		if stored, _ := rec.Stored(f.Offset, f.Size); len(stored) > 0 && len(stored) < f.Size*r.cutter.Unit() {
			r.warn(fmt.Errorf("%s: the file ends inside %s of record %d, with no line end: check that it is complete", r.name, f.Label(), rec.Number))
			return
		}
	}
}
