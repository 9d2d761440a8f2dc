package database

import (
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/ncruces/go-sqlite3"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

type sqliteStatement struct {
	conn     *sqliteConn
	compiled *sqlite3.Stmt
	columns  []Column
	cells    []table.Cell
	// buffers hold the text of each cell, since SQLite's memory may move while it is asked for the next.
	buffers [][]byte
}

func newSQLiteStatement(conn *sqliteConn, compiled *sqlite3.Stmt) *sqliteStatement {
	count := compiled.ColumnCount()
	s := &sqliteStatement{conn: conn, compiled: compiled, cells: make([]table.Cell, count), buffers: make([][]byte, count)}
	for i := range count {
		s.columns = append(s.columns, sqliteColumn(compiled.ColumnName(i), compiled.ColumnDeclType(i)))
	}
	return s
}

func (s *sqliteStatement) Columns() []Column { return s.columns }

func (s *sqliteStatement) Exec(arguments []table.Cell) (int64, error) {
	if err := s.Query(arguments); err != nil {
		return 0, err
	}
	if err := s.compiled.Exec(); err != nil {
		return 0, s.conn.fail(err)
	}
	return s.conn.db.Changes(), nil
}

func (s *sqliteStatement) Query(arguments []table.Cell) error {
	_ = s.compiled.Reset() // it repeats the last run's failure
	if wanted := s.compiled.BindCount(); wanted != len(arguments) {
		return &Error{Database: s.conn.name, Message: fmt.Sprintf("the statement has %d parameters, but got %d", wanted, len(arguments))}
	}
	for i, argument := range arguments {
		if err := s.bind(i+1, argument); err != nil {
			return s.conn.fail(err)
		}
	}
	return nil
}

func (s *sqliteStatement) bind(parameter int, cell table.Cell) error {
	switch cell.Kind {
	case table.Null:
		return s.compiled.BindNull(parameter)
	case table.Bool:
		return s.compiled.BindBool(parameter, string(cell.Data) == "true")
	case table.Number:
		number, err := decimal.Parse(cell.Data)
		whole, fits := number.Coefficient()
		if err == nil && fits && number.Scale() == 0 {
			return s.compiled.BindInt64(parameter, whole)
		}
	}
	if len(cell.Data) == 0 {
		return s.compiled.BindText(parameter, "")
	}
	return s.compiled.BindRawText(parameter, cell.Data)
}

func (s *sqliteStatement) Next() ([]table.Cell, error) {
	if !s.compiled.Step() {
		if err := s.compiled.Err(); err != nil {
			return nil, s.conn.fail(err)
		}
		return nil, io.EOF
	}
	for i := range s.cells {
		var kind table.Kind
		s.buffers[i], kind = s.appendValue(s.buffers[i][:0], i)
		s.cells[i] = table.Cell{Kind: kind, Data: s.buffers[i]}
	}
	return s.cells, nil
}

// appendValue appends the text of a column's value. SQLite lets any column hold a value of any kind.
func (s *sqliteStatement) appendValue(dst []byte, i int) ([]byte, table.Kind) {
	column := &s.columns[i]
	switch s.compiled.ColumnType(i) {
	case sqlite3.INTEGER:
		whole := s.compiled.ColumnInt64(i)
		if column.Kind == table.Bool && (whole == 0 || whole == 1) {
			return strconv.AppendBool(dst, whole == 1), table.Bool
		}
		if column.Scale == 0 {
			return strconv.AppendInt(dst, whole, 10), table.Number
		}
		return appendScaled(dst, decimal.FromInt(whole), column.Scale), table.Number
	case sqlite3.FLOAT:
		return appendFloat(dst, s.compiled.ColumnFloat(i), column.Scale)
	case sqlite3.TEXT:
		text := s.compiled.ColumnRawText(i)
		if column.Kind == table.Number {
			if isPlainDecimal(text, column.Scale) {
				return append(dst, text...), table.Number
			}
			if number, err := decimal.Parse(text); err == nil {
				return appendScaled(dst, number, column.Scale), table.Number
			}
		}
		return append(dst, text...), table.Text
	case sqlite3.BLOB:
		dst = append(dst, `\x`...) // as PostgreSQL shows bytes
		return hex.AppendEncode(dst, s.compiled.ColumnRawBlob(i)), table.Text
	}
	return dst, table.Null
}

// isPlainDecimal reports whether a text is already what appendScaled would make of it. It may miss some that are.
func isPlainDecimal(text []byte, scale int) bool {
	if len(text) > 0 && text[0] == '-' {
		text = text[1:]
	}
	point := len(text) - 1 - scale
	if scale == 0 || point < 1 || text[point] != '.' || text[0] == '0' {
		return false
	}
	for i, c := range text {
		if c-'0' > 9 && i != point {
			return false
		}
	}
	return true
}

// appendScaled appends a number with at least the decimals of its column.
func appendScaled(dst []byte, number decimal.Decimal, scale int) []byte {
	if number.Scale() < scale {
		number = number.Trunc(scale)
	}
	return number.Append(dst)
}

// appendFloat appends the shortest decimal that is stored as that float.
func appendFloat(dst []byte, float float64, scale int) ([]byte, table.Kind) {
	if math.IsInf(float, 0) || math.IsNaN(float) {
		return strconv.AppendFloat(dst, float, 'g', -1, 64), table.Text
	}
	var buffer [32]byte
	number, _ := decimal.Parse(strconv.AppendFloat(buffer[:0], float, 'e', -1, 64)) // a finite float is always a number
	return appendScaled(dst, number, scale), table.Number
}

func (s *sqliteStatement) Reset() error { return s.conn.fail(s.compiled.Reset()) }

func (s *sqliteStatement) Close() error { return s.conn.fail(s.compiled.Close()) }
