package sink

import (
	"amt/internal/base/decimal"
	"amt/internal/base/table"
	"amt/internal/flow/rows"
	"amt/recfile"
)

// FieldColumn describes a column that holds the values of a field.
func FieldColumn(name string, f *recfile.Field) rows.Column {
	return rows.Column{Name: name, Number: f.IsNumber(), Type: typeOf(f)}
}

// CountColumn describes a column of record counts or record numbers.
func CountColumn(name string) rows.Column {
	return rows.Column{Name: name, Number: true, Type: table.Column{Kind: table.Number, Digits: decimal.SmallDigits}}
}

func typeOf(f *recfile.Field) table.Column {
	if column, isColumn := f.Column(); isColumn {
		return column
	}
	switch {
	case f.Kind == recfile.Boolean:
		return table.Column{Kind: table.Bool}
	case !f.IsNumber():
		return table.Column{Kind: table.Text, Length: f.Size}
	case f.Kind == recfile.Float:
		return table.Column{Kind: table.Number}
	}
	digits := f.Digits
	if f.Kind == recfile.Binary {
		digits = max(digits, digitsInBytes(f.Size, f.Signed)) // Programs store values past a binary field's picture.
	}
	if f.Scale < 0 {
		return table.Column{Kind: table.Number, Digits: digits - f.Scale}
	}
	return table.Column{Kind: table.Number, Digits: max(digits, f.Scale), Scale: f.Scale}
}

// digitsInBytes returns the digits of the largest binary number of that size.
func digitsInBytes(size int, isSigned bool) int {
	const digitsInBit = 0.30103
	bits := 8 * size
	if isSigned {
		bits--
	}
	return int(float64(bits)*digitsInBit) + 1
}
