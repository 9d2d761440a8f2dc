package parquet

import (
	"encoding/binary"
	"io"
	"math"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"amt/internal/base/table"
)

// groupBytes is about how much data a row group holds. A whole group is kept in memory, compressed.
const groupBytes = 32 << 20

// fileWriter gathers pages into row groups, and ends the file with their description.
type fileWriter struct {
	out io.Writer
	// written is the size of the file so far.
	written     int64
	columns     []table.Column
	chunks      []chunk
	description format.FileMetaData
}

// chunk is the pages of one column in the row group that is being gathered.
type chunk struct {
	pages                  []byte
	rows, nulls, plainSize int64
	bounds                 bounds
}

func (c *chunk) reset() {
	*c = chunk{pages: c.pages[:0]}
	c.bounds.reset()
}

func newFileWriter(out io.Writer, columns []table.Column) *fileWriter {
	f := &fileWriter{out: out, columns: columns, chunks: make([]chunk, len(columns))}
	f.description = format.FileMetaData{Version: 1, Schema: schemaOf(columns), CreatedBy: "amt"}
	for i := range f.chunks {
		f.chunks[i].reset()
		f.description.ColumnOrders = append(f.description.ColumnOrders, format.ColumnOrder{Value: new(format.TypeDefinedOrder)})
	}
	return f
}

// add takes one page of each column.
func (f *fileWriter) add(pages []page) error {
	var groupSize int64
	for i := range pages {
		p, c := &pages[i], &f.chunks[i]
		c.pages = append(append(c.pages, p.header...), p.compressed...)
		c.rows += int64(p.rows)
		c.nulls += int64(len(p.nullRows))
		c.plainSize += int64(len(p.header) + p.plainSize)
		c.bounds.absorb(&p.bounds)
		groupSize += c.plainSize
	}
	if groupSize < groupBytes {
		return nil
	}
	return f.endGroup()
}

func (f *fileWriter) write(data []byte) error {
	n, err := f.out.Write(data)
	f.written += int64(n)
	return err
}

// endGroup writes the pages that have been gathered, if there are any. It also starts the file.
func (f *fileWriter) endGroup() error {
	if f.written == 0 {
		if err := f.write([]byte(Magic)); err != nil {
			return err
		}
	}
	if len(f.chunks) == 0 || f.chunks[0].rows == 0 {
		return nil
	}
	ordinal := int16(min(len(f.description.RowGroups), math.MaxInt16)) // It matters only in an encrypted file.
	group := format.RowGroup{NumRows: f.chunks[0].rows, FileOffset: f.written, Ordinal: ordinal}
	for i := range f.chunks {
		c := &f.chunks[i]
		group.Columns = append(group.Columns, c.describe(&f.columns[i], f.written))
		group.TotalByteSize += c.plainSize
		group.TotalCompressedSize += int64(len(c.pages))
		if err := f.write(c.pages); err != nil {
			return err
		}
		c.reset()
	}
	f.description.RowGroups = append(f.description.RowGroups, group)
	f.description.NumRows += group.NumRows
	return nil
}

func (c *chunk) describe(column *table.Column, offset int64) format.ColumnChunk {
	storage := storageOf(column)
	lowest, highest := c.bounds.stored(storage)
	return format.ColumnChunk{MetaData: format.ColumnMetaData{
		Type:                  storage,
		Encoding:              []format.Encoding{format.Plain, format.RLE},
		PathInSchema:          []string{column.Name},
		Codec:                 format.Snappy,
		NumValues:             c.rows,
		TotalUncompressedSize: c.plainSize,
		TotalCompressedSize:   int64(len(c.pages)),
		DataPageOffset:        offset,
		Statistics:            format.Statistics{NullCount: c.nulls, MinValue: lowest, MaxValue: highest},
	}}
}

func (f *fileWriter) close() error {
	if err := f.endGroup(); err != nil {
		return err
	}
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &f.description)
	if err != nil {
		return err
	}
	footer = binary.LittleEndian.AppendUint32(footer, uint32(len(footer)))
	return f.write(append(footer, Magic...))
}
