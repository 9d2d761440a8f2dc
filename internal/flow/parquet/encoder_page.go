package parquet

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"github.com/klauspost/compress/s2"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"amt/internal/base/table"
)

// page is one column of a run of rows. It becomes a data page of the first version, which every reader knows, with
// plain values and Snappy compression. The library's writer took twice as long for this, and used one core.
type page struct {
	column  *table.Column
	storage format.Type
	rows    int
	// nullRows lists the rows, from 0, that have no value.
	nullRows []int
	// values starts with levelsRoom unused bytes. Until the page is finished, a boolean takes a byte.
	values []byte
	bounds bounds

	// header and compressed are the finished page, and plainSize is what compressed unpacks to.
	header, compressed []byte
	plainSize          int
}

// levelsRoom is enough for the definition levels of a page without nulls, which then need no copy of the values.
const levelsRoom = 16

func (p *page) reset() {
	p.rows = 0
	p.nullRows = p.nullRows[:0]
	p.values = slices.Grow(p.values[:0], levelsRoom)[:levelsRoom]
	p.bounds.reset()
}

func (p *page) add(cell table.Cell) error {
	p.rows++
	switch {
	case cell.Kind == table.Null:
		p.nullRows = append(p.nullRows, p.rows-1)
	case p.storage == format.ByteArray:
		p.values = append(binary.LittleEndian.AppendUint32(p.values, uint32(len(cell.Data))), cell.Data...)
		p.bounds.addText(cell.Data)
	case cell.Kind != p.column.Kind:
		return fmt.Errorf("%.60q is not of the column's type", cell.Data)
	case p.storage == format.Boolean && string(cell.Data) == "true":
		p.values = append(p.values, 1)
	case p.storage == format.Boolean:
		p.values = append(p.values, 0)
	default:
		return p.addNumber(cell.Data)
	}
	return nil
}

// absorb appends the rows of another page of the same column.
func (p *page) absorb(other *page) {
	for _, row := range other.nullRows {
		p.nullRows = append(p.nullRows, p.rows+row)
	}
	p.rows += other.rows
	p.values = append(p.values, other.values[levelsRoom:]...)
	p.bounds.absorb(&other.bounds)
}

// packBits turns the bytes of booleans into a bit each.
func (p *page) packBits() {
	bools := p.values[levelsRoom:]
	for i, value := range bools {
		bools[i] = 0
		bools[i/8] |= value << (i % 8)
	}
	p.values = p.values[:levelsRoom+(len(bools)+7)/8]
}

// appendLevels appends the definition levels, which say which rows have a value: their length, and then one run.
// That either repeats the level 1, or has a bit for each row.
func (p *page) appendLevels(dst []byte) []byte {
	const lengthSize = 4
	dst = append(dst, make([]byte, lengthSize)...)
	start := len(dst)
	if len(p.nullRows) == 0 {
		dst = append(binary.AppendUvarint(dst, uint64(p.rows)<<1), 1)
	} else {
		size := (p.rows + 7) / 8
		dst = binary.AppendUvarint(dst, uint64(size)<<1|1)
		dst = append(dst, slices.Repeat([]byte{0xFF}, size)...)
		bits := dst[len(dst)-size:]
		for _, row := range p.nullRows {
			bits[row/8] &^= 1 << (row % 8)
		}
	}
	binary.LittleEndian.PutUint32(dst[start-lengthSize:], uint32(len(dst)-start))
	return dst
}

// plain returns the levels and the values as one slice.
func (p *page) plain() []byte {
	if p.storage == format.Boolean {
		p.packBits()
	}
	levels := p.appendLevels(nil)
	if len(levels) > levelsRoom {
		p.values = slices.Replace(p.values, 0, levelsRoom, levels...)
		return p.values
	}
	plain := p.values[levelsRoom-len(levels):]
	copy(plain, levels)
	return plain
}

func (p *page) finish() (err error) {
	plain := p.plain()
	if len(plain) > math.MaxInt32/2 {
		return fmt.Errorf("column %s of the Parquet output has a value of more than the limit of 1 GB", p.column.Name)
	}
	p.plainSize = len(plain)
	p.compressed = s2.EncodeSnappy(slices.Grow(p.compressed[:0], s2.MaxEncodedLen(len(plain))), plain)
	p.header, err = thrift.Marshal(new(thrift.CompactProtocol), &format.PageHeader{
		Type:                 format.DataPage,
		UncompressedPageSize: int32(len(plain)),
		CompressedPageSize:   int32(len(p.compressed)),
		CRC:                  int32(crc32.ChecksumIEEE(p.compressed)),
		DataPageHeader: thrift.New(format.DataPageHeader{
			NumValues: int32(p.rows), Encoding: format.Plain,
			DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE,
			Statistics: format.Statistics{NullCount: int64(len(p.nullRows))},
		}),
	})
	return err
}
