package database

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"amt/internal/base/table"
)

const copyChunk = 64 << 10

// postgresCopy adds rows through one COPY statement, which runs in a goroutine and reads them from a pipe.
type postgresCopy struct {
	conn    *postgresConn
	columns []Column
	pipe    *io.PipeWriter
	buffer  []byte
	rows    int64
	// done is closed when the statement has ended with that outcome.
	done    chan struct{}
	outcome error
}

func (c *postgresConn) insertInto(t *Table, columns []Column) (inserter, error) {
	reader, writer := io.Pipe()
	load := &postgresCopy{conn: c, columns: columns, pipe: writer, done: make(chan struct{})}
	go func() {
		defer close(load.done)
		_, err := c.db.CopyFrom(c.ctx, reader, fmt.Sprintf("copy %s (%s) from stdin", t.SQL, quotedNames(columns)))
		load.outcome = c.fail(err)
		_ = reader.Close() // it frees a writer that waits
	}()
	return load, nil
}

func (p *postgresCopy) insert(cells []table.Cell) error {
	p.rows++
	for i, cell := range cells {
		if bytes.IndexByte(cell.Data, 0) >= 0 {
			return fmt.Errorf("%s: row %d, column %s: PostgreSQL cannot store the character NUL", p.conn.name, p.rows, p.columns[i].Name)
		}
		p.buffer = appendCopyValue(p.buffer, cell)
		p.buffer = append(p.buffer, '\t')
	}
	p.buffer[len(p.buffer)-1] = '\n'
	if len(p.buffer) < copyChunk {
		return nil
	}
	return p.flush()
}

func appendCopyValue(dst []byte, cell table.Cell) []byte {
	if cell.Kind == table.Null {
		return append(dst, `\N`...)
	}
	for _, b := range cell.Data {
		switch b {
		case '\\':
			dst = append(dst, `\\`...)
		case '\t':
			dst = append(dst, `\t`...)
		case '\n':
			dst = append(dst, `\n`...)
		case '\r':
			dst = append(dst, `\r`...)
		default:
			dst = append(dst, b)
		}
	}
	return dst
}

func (p *postgresCopy) flush() error {
	_, err := p.pipe.Write(p.buffer)
	p.buffer = p.buffer[:0]
	if err == nil {
		return nil
	}
	<-p.done
	if p.outcome != nil {
		return p.outcome
	}
	return err
}

func (p *postgresCopy) finish() error {
	if err := p.flush(); err != nil {
		return err
	}
	_ = p.pipe.Close() // closing a pipe cannot fail
	<-p.done
	return p.outcome
}

func (p *postgresCopy) abandon() {
	_ = p.pipe.CloseWithError(errors.New("the load was given up")) // closing a pipe cannot fail
	<-p.done
}
