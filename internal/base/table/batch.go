package table

import (
	"encoding/binary"
	"math/bits"
)

// batchBytes keeps a batch within the processor's cache.
const batchBytes = 256 << 10

// kindBits is the room for a cell's kind, below its length, in the number that starts the cell.
const kindBits = 2

// Row is the cells of one row, one after the other. It can be stored and read back as plain bytes.
type Row []byte

// Next returns the first cell, which borrows the row's bytes, and the rest of the row. Past the end all cells are null.
func (r Row) Next() (Cell, Row) {
	if len(r) == 0 {
		return Cell{}, nil
	}
	head, start := uint64(r[0]), 1
	if head >= 0x80 {
		head, start = binary.Uvarint(r)
	}
	end := start + int(head>>kindBits)
	return Cell{Kind: Kind(head & (1<<kindBits - 1)), Data: r[start:end:end]}, r[end:]
}

// Append returns the row with one more cell.
func (r Row) Append(kind Kind, data []byte) Row {
	r = binary.AppendUvarint(r, uint64(len(data))<<kindBits|uint64(kind))
	return append(r, data...)
}

// Batch is a run of rows. The zero Batch is empty and ready for use.
type Batch struct {
	data Row
	ends []int
	// lines is empty, or says on which line of a text each row starts.
	lines []int64
}

// Reset empties the batch, and keeps its memory.
func (b *Batch) Reset() {
	b.data = b.data[:0]
	b.ends = b.ends[:0]
	b.lines = b.lines[:0]
}

// Add appends a cell to the row that is being made.
func (b *Batch) Add(kind Kind, data []byte) { b.data = b.data.Append(kind, data) }

// AddTexts appends the pieces of a line between its separators as cells of text, and returns them. It does so only if
// all are short, because the number that starts a cell then takes just the place of a separator.
func (b *Batch) AddTexts(line []byte, separator byte) (cells Row, ok bool) {
	const ones, longest = 0x0101010101010101, 0x7F >> kindBits
	start := len(b.data)
	// The padding lets the last bytes be read as a word, and its first byte ends the last cell.
	data := append(append(append(b.data, 0), line...), separator, 0, 0, 0, 0, 0, 0, 0)
	end := start + 1 + len(line)
	head, lengths := start, 0
	for at := start + 1; at <= end; at += 8 {
		word := binary.LittleEndian.Uint64(data[at:]) ^ uint64(separator)*ones
		found := ^(word&(0x7F*ones) + 0x7F*ones | word) & (0x80 * ones)
		for ; found != 0; found &= found - 1 {
			next := at + bits.TrailingZeros64(found)/8
			length := next - head - 1
			lengths |= length
			data[head] = byte(length<<kindBits) | byte(Text)
			head = next
		}
	}
	if lengths > longest {
		b.data = data[:start]
		return nil, false
	}
	b.data = data[:end]
	return data[start:end], true
}

// EndRow finishes the row that is being made.
func (b *Batch) EndRow() { b.ends = append(b.ends, len(b.data)) }

// AddRow appends a finished row. No other row may be in the making.
func (b *Batch) AddRow(row Row) {
	b.data = append(b.data, row...)
	b.EndRow()
}

// AddRows appends the rows of another batch, without their lines. Neither batch may have a row in the making.
func (b *Batch) AddRows(other *Batch) {
	start := len(b.data)
	b.data = append(b.data, other.data...)
	for _, end := range other.ends {
		b.ends = append(b.ends, start+end)
	}
}

// EndRowAt is EndRow for the rows of a text, all of which have a line.
func (b *Batch) EndRowAt(line int64) {
	b.EndRow()
	b.lines = append(b.lines, line)
}

// DropRow forgets the cells of the row that is being made.
func (b *Batch) DropRow() {
	end := 0
	if len(b.ends) > 0 {
		end = b.ends[len(b.ends)-1]
	}
	b.data = b.data[:end]
}

// Line returns the line on which row i starts, or 0 if the rows are not from a text.
func (b *Batch) Line(i int) int64 {
	if i >= len(b.lines) {
		return 0
	}
	return b.lines[i]
}

// Bytes returns all rows, one after the other.
func (b *Batch) Bytes() []byte { return b.data }

// Full reports whether the batch is worth handing on.
func (b *Batch) Full() bool { return len(b.data) >= batchBytes }

// Len returns the number of finished rows.
func (b *Batch) Len() int { return len(b.ends) }

// Row returns row i, which lasts until the batch is reset.
func (b *Batch) Row(i int) Row {
	start := 0
	if i > 0 {
		start = b.ends[i-1]
	}
	return b.data[start:b.ends[i]:b.ends[i]]
}
