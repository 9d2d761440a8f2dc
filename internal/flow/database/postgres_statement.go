package database

import (
	"io"

	"github.com/jackc/pgx/v5/pgconn"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// postgresStatement sends and receives every value as text, which is exact for all types.
type postgresStatement struct {
	conn        *postgresConn
	description *pgconn.StatementDescription
	columns     []Column
	parameters  [][]byte
	cells       []table.Cell
	// buffers hold the numbers that had to be spelled anew.
	buffers [][]byte
	result  *pgconn.ResultReader
}

func newPostgresStatement(conn *postgresConn, description *pgconn.StatementDescription) *postgresStatement {
	count := len(description.Fields)
	s := &postgresStatement{conn: conn, description: description, cells: make([]table.Cell, count), buffers: make([][]byte, count)}
	for _, field := range description.Fields {
		s.columns = append(s.columns, postgresColumn(field))
	}
	return s
}

func (s *postgresStatement) Columns() []Column { return s.columns }

func (s *postgresStatement) Exec(arguments []table.Cell) (int64, error) {
	if err := s.Query(arguments); err != nil {
		return 0, err
	}
	tag, err := s.result.Close()
	s.result = nil
	return tag.RowsAffected(), s.conn.fail(err)
}

func (s *postgresStatement) Query(arguments []table.Cell) error {
	if err := s.Reset(); err != nil {
		return err
	}
	s.parameters = s.parameters[:0]
	for _, argument := range arguments {
		switch {
		case argument.Kind == table.Null:
			s.parameters = append(s.parameters, nil)
		case argument.Data == nil:
			s.parameters = append(s.parameters, []byte{})
		default:
			s.parameters = append(s.parameters, argument.Data)
		}
	}
	s.result = s.conn.db.ExecStatement(s.conn.ctx, s.description, s.parameters, nil, nil)
	return nil
}

func (s *postgresStatement) Next() ([]table.Cell, error) {
	if s.result == nil || !s.result.NextRow() {
		if err := s.Reset(); err != nil {
			return nil, err
		}
		return nil, io.EOF
	}
	for i, value := range s.result.Values() {
		s.cells[i] = s.cellOf(i, value)
	}
	return s.cells, nil
}

func (s *postgresStatement) cellOf(i int, value []byte) table.Cell {
	column := &s.columns[i]
	switch {
	case value == nil:
		return table.Cell{}
	case column.Kind == table.Bool:
		return boolCell(string(value) == "t")
	case column.Kind != table.Number:
		return table.Cell{Kind: table.Text, Data: value}
	case len(value) > 0 && value[len(value)-1] > '9': // NaN and Infinity
		return table.Cell{Kind: table.Text, Data: value}
	case column.storage != exact:
		number, _ := decimal.Parse(value) // a finite float is always a number
		s.buffers[i] = number.Append(s.buffers[i][:0])
		value = s.buffers[i]
	}
	return table.Cell{Kind: table.Number, Data: value}
}

func (s *postgresStatement) Reset() error {
	if s.result == nil {
		return nil
	}
	_, err := s.result.Close()
	s.result = nil
	return s.conn.fail(err)
}

func (s *postgresStatement) Close() error {
	if err := s.Reset(); err != nil {
		return err
	}
	return s.conn.fail(s.conn.db.Deallocate(s.conn.ctx, s.description.Name))
}
