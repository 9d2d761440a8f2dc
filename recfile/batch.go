package recfile

import (
	"amt/internal/base/table"
	"amt/recfile/internal/frame"
)

// Batch is a run of a file's records that one goroutine can work on while the Reader goes on.
type Batch struct {
	data    []byte
	spans   []frame.Span
	offset  int64 // of data in the file
	number  int64 // of the record before the batch
	decoder *decoder
	// plain says that the bytes of each record are its cells, and that none is deleted or has tables stored short.
	plain bool
	// rows owns the data if the records are those of a Table.
	rows table.Batch
}

// Len returns the number of records.
func (b *Batch) Len() int { return len(b.spans) }

// Load makes rec the batch's record i. It lasts until the batch is filled again.
func (b *Batch) Load(i int, rec *Record) error {
	s, d := b.spans[i], b.decoder
	raw := s.In(b.data)
	rec.Number = b.number + int64(s.Number)
	rec.Offset = b.offset + int64(s.Start)
	if !b.plain || len(raw) < d.size {
		if d.codec.table != nil {
			rec.Offset = b.rows.Line(int(s.Number) - 1)
		}
		return d.load(rec, raw)
	}
	rec.Raw = raw
	rec.cells = raw
	rec.stored = len(raw)
	rec.deleted = false
	rec.isLine = d.padded
	rec.codec = d.codec
	rec.file = d.file
	rec.wide = rec.wide[:0]
	rec.holes = rec.holes[:0]
	rec.results = rec.results[:0]
	return nil
}

// Same reports whether the batch's record i certainly holds the same values as record j of another, when both
// are read by one layout. It is SameAs for those that need not be loaded.
func (b *Batch) Same(i int, other *Batch, j int) bool {
	return b.plain && other.plain && b.decoder.codec == other.decoder.codec && b.decoder.padded == other.decoder.padded &&
		string(b.raw(b.spans[i])) == string(other.raw(other.spans[j]))
}

func (b *Batch) raw(s frame.Span) []byte { return b.data[s.Start:s.End] }
