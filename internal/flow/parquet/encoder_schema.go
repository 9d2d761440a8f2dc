package parquet

import (
	pq "github.com/parquet-go/parquet-go"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// The sizes in which Parquet stores a DECIMAL.
const (
	int32Digits = 9
	wideBytes   = 16
)

// orderedGroup keeps its columns in the order in which they were added. The library's Group sorts them by name.
type orderedGroup struct {
	pq.Group
	fields []pq.Field
}

func (g orderedGroup) Fields() []pq.Field { return g.fields }

func schemaOf(columns []table.Column) *pq.Schema {
	root := orderedGroup{Group: pq.Group{}}
	for _, column := range columns {
		node := pq.Optional(nodeOf(column))
		root.Group[column.Name] = node
		root.fields = append(root.fields, pq.Group{column.Name: node}.Fields()...)
	}
	return pq.NewSchema("records", root)
}

func nodeOf(column table.Column) pq.Node {
	switch {
	case column.Kind == table.Bool:
		return pq.Leaf(pq.BooleanType)
	case column.Kind == table.Text:
		return pq.Encoded(pq.String(), &pq.Plain)
	case column.Digits <= int32Digits:
		return pq.Decimal(column.Scale, column.Digits, pq.Int32Type)
	case column.Digits <= decimal.SmallDigits:
		return pq.Decimal(column.Scale, column.Digits, pq.Int64Type)
	}
	return pq.Decimal(column.Scale, column.Digits, pq.FixedLenByteArrayType(wideBytes))
}
