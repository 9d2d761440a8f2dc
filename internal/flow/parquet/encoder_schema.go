package parquet

import (
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// The sizes in which Parquet stores a DECIMAL.
const (
	int32Digits = 9
	wideBytes   = 16
)

// storageOf returns the physical type of a column.
func storageOf(column *table.Column) format.Type {
	switch {
	case column.Kind == table.Bool:
		return format.Boolean
	case column.Kind == table.Text:
		return format.ByteArray
	case column.Digits <= int32Digits:
		return format.Int32
	case column.Digits <= decimal.SmallDigits:
		return format.Int64
	}
	return format.FixedLenByteArray
}

func schemaOf(columns []table.Column) []format.SchemaElement {
	schema := []format.SchemaElement{{Name: "records", NumChildren: thrift.New(int32(len(columns)))}}
	for i := range columns {
		schema = append(schema, elementOf(&columns[i]))
	}
	return schema
}

// elementOf states a type both as a logical type and as a converted type, which is all that older readers know.
func elementOf(column *table.Column) format.SchemaElement {
	storage := storageOf(column)
	element := format.SchemaElement{Name: column.Name, Type: thrift.New(storage), RepetitionType: thrift.New(format.Optional)}
	if storage == format.FixedLenByteArray {
		element.TypeLength.Set(wideBytes)
	}
	switch column.Kind {
	case table.Text:
		element.LogicalType.Value = new(format.StringType)
		element.ConvertedType.Set(deprecated.UTF8)
	case table.Number:
		element.LogicalType.Value = &format.DecimalType{Scale: int32(column.Scale), Precision: int32(column.Digits)}
		element.ConvertedType.Set(deprecated.Decimal)
		element.Scale.Set(int32(column.Scale))
		element.Precision.Set(int32(column.Digits))
	case table.Bool, table.Null:
	}
	return element
}
