package database

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/ncruces/go-sqlite3"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// SQLite computes with decimals in floating point. This file keeps the errors of that out of sums and tables.

// floatDigits is how many digits survive the way into a float and back.
const floatDigits = 15

// defineExactFunctions replaces SUM, and adds DECIMAL_SUM, which the sqlite3 shell has too.
func defineExactFunctions(db *sqlite3.Conn) error {
	const flags = sqlite3.DETERMINISTIC | sqlite3.INNOCUOUS
	return errors.Join(
		db.CreateWindowFunction("sum", 1, flags, func() sqlite3.AggregateFunction { return new(exactSum) }),
		db.CreateWindowFunction("decimal_sum", 1, flags, func() sqlite3.AggregateFunction { return &exactSum{asText: true} }),
		db.CreateFunction("amt_round", 3, flags, roundForColumn),
	)
}

// exactSum adds whole numbers and decimal text exactly. It adds floats, and text that is no number, as SQLite would.
type exactSum struct {
	// asText gives the result as text, which has room for any sum but does not compare with a number.
	asText bool
	total  decimal.Decimal
	// values counts all but the NULLs, and floats those that were not exact to begin with.
	values, floats int
}

func (s *exactSum) Step(result sqlite3.Context, arguments ...sqlite3.Value) {
	if arguments[0].Type() == sqlite3.FLOAT && math.IsInf(arguments[0].Float(), 0) {
		result.ResultError(errors.New("a sum has a value that is infinite"))
		return
	}
	s.add(arguments[0], 1)
}

func (s *exactSum) Inverse(_ sqlite3.Context, arguments ...sqlite3.Value) { s.add(arguments[0], -1) }

func (s *exactSum) add(value sqlite3.Value, sign int) {
	var number decimal.Decimal
	err := decimal.ErrSyntax
	switch value.Type() {
	case sqlite3.NULL:
		return
	case sqlite3.INTEGER:
		number, err = decimal.FromInt(value.Int64()), nil
	case sqlite3.TEXT:
		number, err = decimal.Parse(value.RawText())
	default:
	}
	if err != nil {
		s.floats += sign
		var buffer [32]byte
		number, _ = decimal.Parse(strconv.AppendFloat(buffer[:0], value.Float(), 'e', floatDigits-1, 64)) // A finite float is always a number.
	}
	if sign < 0 {
		number = number.Neg()
	}
	s.values += sign
	s.total = s.total.Add(number)
}

func (s *exactSum) Value(result sqlite3.Context) {
	whole, isSmall := s.total.Coefficient()
	switch {
	case s.values == 0:
		result.ResultNull()
	case s.asText:
		result.ResultRawText(s.total.Reduce(0).Append(nil))
	case s.floats == 0 && isSmall && s.total.Scale() == 0:
		result.ResultInt64(whole)
	case s.floats == 0 && s.total.Reduce(0).Digits() > floatDigits:
		result.ResultError(fmt.Errorf("a sum has more than the %d digits that SQLite computes with; use decimal_sum in place of sum", floatDigits))
	default:
		float, _ := strconv.ParseFloat(string(s.total.Append(nil)), 64) // One that is too large is infinite.
		result.ResultFloat(float)
	}
}

// WithoutNoise returns a number that was computed in floating point without the digits that mean nothing.
func WithoutNoise(number decimal.Decimal) decimal.Decimal {
	noise := min(number.Digits()-floatDigits, number.Scale())
	if noise <= 0 {
		return number
	}
	return number.Round(number.Scale() - noise).Reduce(0)
}

// roundForColumn takes a value and the digits and decimals of its column, and rounds it as PostgreSQL would.
func roundForColumn(result sqlite3.Context, arguments ...sqlite3.Value) {
	digits, scale := arguments[1].Int(), arguments[2].Int()
	text := arguments[0].Text()
	number, err := decimal.Parse(text)
	if err != nil {
		result.ResultValue(arguments[0])
		return
	}
	// SQLite spells a float with a point and at most 17 digits. Only one that has just the column's decimals passes for exact.
	const longestFloat = 17
	isComputed := strings.Contains(text, ".") && number.Scale() != scale && number.Reduce(0).Digits() <= longestFloat || strings.Contains(text, "e")
	if isComputed {
		number = WithoutNoise(number)
	}
	number = number.Round(scale)
	switch {
	case !number.Fits(digits):
		result.ResultError(fmt.Errorf("%.60s does not fit a column of %d digits with %d decimals", text, digits, scale))
	case isComputed && !number.Fits(floatDigits):
		result.ResultError(fmt.Errorf("%.60s has more than the %d digits that SQLite computes with", text, floatDigits))
	default:
		result.ResultRawText(number.Append(nil))
	}
}

// RoundDecimals makes the decimal columns of a SQLite database round what this connection's SQL stores in them.
// It lasts until a rollback, and covers the tables that exist. PostgreSQL rounds by itself.
func RoundDecimals(conn Conn) error {
	if _, isSQLite := conn.(*sqliteConn); !isSQLite {
		return nil
	}
	const decimalColumns = `select t.name, c.name, c.type from pragma_table_list t, pragma_table_info(t.name) c
		where t.schema = 'main' and t.type = 'table' and not t.wr and c.type like '` + decimalText + `(%'`
	statement, err := conn.Prepare(decimalColumns)
	if err != nil {
		return err
	}
	var triggers strings.Builder
	for err = statement.Query(nil); err == nil; {
		var cells []table.Cell
		if cells, err = statement.Next(); err == nil {
			writeRoundingTriggers(&triggers, string(cells[0].Data), sqliteColumn(string(cells[1].Data), string(cells[2].Data)))
		}
	}
	_ = statement.Close() // It only read.
	if !errors.Is(err, io.EOF) {
		return err
	}
	return conn.Exec(triggers.String())
}

func writeRoundingTriggers(sql *strings.Builder, tableName string, column Column) {
	if column.Digits == 0 {
		return
	}
	name := Quote(column.Name)
	rounded := fmt.Sprintf("amt_round(new.%s, %d, %d)", name, column.Digits, column.Scale)
	for _, event := range []string{"insert", "update of " + name} {
		fmt.Fprintf(sql, "create temp trigger if not exists %s after %s on main.%s when new.%s <> %s collate decimal\n",
			Quote("round "+tableName+" "+name+" "+event), event, Quote(tableName), name, rounded)
		fmt.Fprintf(sql, "begin update %s set %s = %s where _rowid_ = new._rowid_; end;\n", Quote(tableName), name, rounded)
	}
}
