package database

import (
	"fmt"

	"github.com/jackc/pgx/v5/pgconn"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// The numbers by which PostgreSQL knows its types.
const (
	boolType           = 16
	int8Type           = 20
	int2Type           = 21
	int4Type           = 23
	textType           = 25
	float4Type         = 700
	float8Type         = 701
	moneyType          = 790
	charType           = 1042
	varcharType        = 1043
	dateType           = 1082
	timeType           = 1083
	timestampType      = 1114
	zonedTimestampType = 1184
	zonedTimeType      = 1266
	numericType        = 1700
)

// modifierBase is what PostgreSQL adds to the sizes of a type. A smaller modifier means that it has none.
const modifierBase = 4

func (c *postgresConn) ColumnType(column table.Column) string {
	const integerDigits, longestVarchar = 9, 10 << 20
	switch {
	case column.Kind == table.Bool:
		return "boolean"
	case column.Kind != table.Number && (column.Length == 0 || column.Length > longestVarchar):
		return `text collate "C"`
	case column.Kind != table.Number:
		return fmt.Sprintf(`varchar(%d) collate "C"`, column.Length)
	case column.Digits == 0:
		return "numeric"
	case column.Scale == 0 && column.Digits <= integerDigits:
		return "integer"
	case column.Scale == 0 && column.Digits <= decimal.SmallDigits:
		return "bigint"
	}
	return fmt.Sprintf("numeric(%d,%d)", column.Digits, column.Scale)
}

// postgresColumn describes a column of a result. All types but numbers and booleans are read as their text.
func postgresColumn(field pgconn.FieldDescription) Column {
	column := Column{Column: table.Column{Name: field.Name, Kind: table.Text}}
	number := func(name string, digits int, stored storage) {
		column.Kind = table.Number
		column.Type = name
		column.Digits = digits
		column.storage = stored
	}
	sizes := int(field.TypeModifier) - modifierBase
	switch field.DataTypeOID {
	case boolType:
		column.Kind = table.Bool
		column.Type = "boolean"
	case int2Type:
		number("smallint", 5, exact)
	case int4Type:
		number("integer", 10, exact)
	case int8Type:
		number("bigint", 19, exact)
	case float4Type:
		number("real", 0, singleFloat)
	case float8Type:
		number("double precision", 0, doubleFloat)
	case numericType:
		number("numeric", 0, exact)
		if sizes >= 0 {
			column.setNumericSizes(sizes)
		}
	case charType, varcharType, textType:
		column.Type = "text"
		if sizes > 0 {
			column.Type = fmt.Sprintf("varchar(%d)", sizes)
			column.Length = sizes
		}
	case dateType:
		column.Type = "date"
		column.storage = dateOnly
	case timeType, timestampType, zonedTimeType, zonedTimestampType:
		column.setTime(field)
	case moneyType:
		column.Type = "money"
		column.storage = byLocale
	default:
		column.Type = fmt.Sprintf("number %d", field.DataTypeOID)
	}
	return column
}

// setNumericSizes unpacks the precision and the scale of a numeric. The scale has 11 bits and a sign.
func (c *Column) setNumericSizes(sizes int) {
	precision := sizes >> 16
	scale := (sizes&0x7ff ^ 0x400) - 0x400
	c.Type = fmt.Sprintf("numeric(%d,%d)", precision, scale)
	c.Scale = max(scale, 0)
	c.Digits = max(precision-min(scale, 0), scale)
	c.zeros = max(-scale, 0)
}

// setTime describes a time or a timestamp, whose modifier is the number of decimals that it keeps of a second.
func (c *Column) setTime(field pgconn.FieldDescription) {
	const mostDecimals = 6
	c.secondDecimals = mostDecimals
	if field.TypeModifier >= 0 {
		c.secondDecimals = int(field.TypeModifier)
	}
	name := "timestamp"
	if field.DataTypeOID == timeType || field.DataTypeOID == zonedTimeType {
		name = "time"
	}
	c.Type = fmt.Sprintf("%s(%d)", name, c.secondDecimals)
	c.storage = timeWithoutZone
	if field.DataTypeOID == zonedTimeType || field.DataTypeOID == zonedTimestampType {
		c.Type += " with time zone"
		c.storage = timeWithZone
	}
}
