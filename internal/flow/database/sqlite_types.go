package database

import (
	"fmt"
	"strconv"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// SQLite has no decimal type, and turns the values of a DECIMAL column into floats. A type with TEXT in its name
// keeps their digits. The collation orders them by value, and the sqlite3 shell has one of the same name.
const (
	decimalText      = "DECIMAL_TEXT"
	decimalCollation = "decimal"
)

func (c *sqliteConn) ColumnType(column table.Column) string {
	switch {
	case column.Kind == table.Bool:
		return "BOOLEAN"
	case column.Kind == table.Text:
		return "TEXT"
	case column.Kind == table.Null:
		return ""
	case column.Digits == 0:
		return decimalText + " COLLATE " + decimalCollation
	case column.Scale == 0 && column.Digits <= decimal.SmallDigits:
		return "INTEGER"
	}
	return fmt.Sprintf("%s(%d,%d) COLLATE %s", decimalText, column.Digits, column.Scale, decimalCollation)
}

// sqliteColumn reads a declared type, by the rules with which SQLite gives a column its affinity.
func sqliteColumn(name, declared string) Column {
	column := Column{Column: table.Column{Name: name}, Type: declared}
	typeName, sizes, _ := strings.Cut(strings.ToUpper(declared), "(")
	typeName = strings.TrimSpace(typeName)
	has := func(part string) bool { return strings.Contains(typeName, part) }
	switch {
	case typeName == decimalText:
		column.Kind = table.Number
		column.Digits, column.Scale = parseSizes(sizes)
	case has("INT"):
		column.Kind = table.Number
		column.storage = wholeOrFloat
	case has("CHAR"), has("CLOB"), has("TEXT"):
		column.Kind = table.Text
	case has("REAL"), has("FLOA"), has("DOUB"): //nolint:misspell // SQLite looks for just these letters.
		column.Kind = table.Number
		column.storage = doubleFloat
	case has("BOOL"):
		column.Kind = table.Bool
	case has("DEC"), has("NUM"), has("MONEY"):
		column.Kind = table.Number
		column.Digits, column.Scale = parseSizes(sizes)
		column.storage = wholeOrFloat
	case typeName != "" && !has("BLOB") && typeName != "ANY":
		column.storage = numberIfItLooksLikeOne
	}
	return column
}

// parseSizes reads the "11,2)" that ends a decimal type. It returns zeros for anything else.
func parseSizes(text string) (digits, scale int) {
	first, second, hasScale := strings.Cut(strings.TrimSuffix(strings.TrimSpace(text), ")"), ",")
	digits, err := strconv.Atoi(strings.TrimSpace(first))
	if err == nil && hasScale {
		scale, err = strconv.Atoi(strings.TrimSpace(second))
	}
	const mostDigits = 1000
	if err != nil || scale < 0 || scale > digits || digits > mostDigits {
		return 0, 0
	}
	return digits, scale
}
