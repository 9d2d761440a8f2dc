package rows

import (
	"amt/internal/base/table"
)

// typedFormat stands for every output that takes cells instead of text.
const typedFormat Format = "typed"

// NewTypedWriter returns a Writer that hands its rows to an encoder, such as that of a Parquet file or a database table.
// It calls open before the first row, or when it is closed without any.
func NewTypedWriter(columns []Column, open func([]table.Column) (table.Encoder, error)) *Writer {
	return &Writer{format: typedFormat, columns: columns, typed: &typedOutput{columns: Types(columns), open: open}}
}

// Types returns the columns as an encoder of a table sees them.
func Types(columns []Column) (types []table.Column) {
	for _, column := range columns {
		typed := column.Type
		typed.Name = column.Name
		if typed.Kind == table.Null && column.Number {
			typed.Kind = table.Number
		}
		types = append(types, typed)
	}
	return types
}

type typedOutput struct {
	columns []table.Column
	open    func([]table.Column) (table.Encoder, error)
	encoder table.Encoder
}

func (t *typedOutput) start() error {
	if t.encoder != nil {
		return nil
	}
	encoder, err := t.open(t.columns)
	if err != nil {
		return err
	}
	t.encoder = encoder
	return nil
}

func (t *typedOutput) write(e *Encoder) error {
	e.DropRow()
	defer e.cells.Reset()
	if err := t.start(); err != nil {
		return err
	}
	return t.encoder.Write(&e.cells)
}

func (t *typedOutput) close() error {
	if err := t.start(); err != nil {
		return err
	}
	return t.encoder.Close()
}

// addCell adds a value that was appended to the encoder's buffer, which stays empty in this syntax.
func (e *Encoder) addCell(kind table.Kind, value []byte) {
	e.cells.Add(kind, value)
	e.buf = value[:0]
	e.column++
}

// kindOfUnquoted tells apart the values that JSON would write without quotes.
func kindOfUnquoted(value []byte) table.Kind {
	switch {
	case len(value) == 0:
		return table.Null
	case value[0] == 't' || value[0] == 'f':
		return table.Bool
	}
	return table.Number
}
