package database

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// Index is an index that a table has, its primary key included.
type Index struct {
	Keys   []IndexKey
	Unique bool
	// IsGeneral says that it holds every row, and orders text by code point.
	IsGeneral bool
}

// IndexKey is one key of an index. Its Column is empty if the key is an expression.
type IndexKey struct {
	Column     string
	Descending bool
}

// Each of these queries gives a row for each key: its index, whether that is unique and general, its column and its direction.
const (
	sqliteIndexes = `select l.name, l."unique", not l.partial and upper(k.coll) in ('BINARY', 'DECIMAL'), k.name, k."desc", k.seqno
		from pragma_index_list(?1) l, pragma_index_xinfo(l.name) k where k.key
		union all select '', 1, 1, name, 0, 0 from pragma_table_info(?1)
		where pk = 1 and not exists (select 1 from pragma_index_list(?1) where origin = 'pk')
		order by 1, 6`
	postgresIndexes = `select i.indexrelid::text, i.indisunique::int,
		(i.indpred is null and i.indisvalid and i.indcollation[k] in (0, '"C"'::regcollation::oid))::int, a.attname, i.indoption[k] & 1
		from pg_index i cross join generate_series(0, i.indnkeyatts - 1) k
		left join pg_attribute a on a.attrelid = i.indrelid and a.attnum = i.indkey[k]
		where i.indrelid = $1::regclass order by 1, k`
)

func (c *sqliteConn) Indexes(t *Table) ([]Index, error) {
	name := strings.ReplaceAll(t.SQL[1:len(t.SQL)-1], `""`, `"`)
	return readIndexes(c, sqliteIndexes, name)
}

func (c *postgresConn) Indexes(t *Table) ([]Index, error) {
	return readIndexes(c, postgresIndexes, t.SQL)
}

func readIndexes(conn Conn, sql, tableName string) ([]Index, error) {
	statement, err := conn.Prepare(sql)
	if err != nil {
		return nil, err
	}
	defer func() { _ = statement.Close() }() // it only read
	if err := statement.Query([]table.Cell{{Kind: table.Text, Data: []byte(tableName)}}); err != nil {
		return nil, err
	}
	isSet := func(cell table.Cell) bool { return string(cell.Data) == "1" }
	var indexes []Index
	var name string
	for {
		cells, err := statement.Next()
		if errors.Is(err, io.EOF) {
			return indexes, nil
		}
		if err != nil {
			return nil, err
		}
		if indexes == nil || string(cells[0].Data) != name {
			name = string(cells[0].Data)
			indexes = append(indexes, Index{Unique: isSet(cells[1]), IsGeneral: true})
		}
		index := &indexes[len(indexes)-1]
		index.IsGeneral = index.IsGeneral && isSet(cells[2])
		index.Keys = append(index.Keys, IndexKey{Column: string(cells[3].Data), Descending: isSet(cells[4])})
	}
}

func (c *sqliteConn) HasName(name string) (bool, error) {
	found, err := queryText(c, "select name from sqlite_schema where name = ?1 collate nocase", name)
	return found != "", err
}

func (c *postgresConn) HasName(name string) (bool, error) {
	found, err := queryText(c, "select to_regclass($1)::text", Quote(name))
	return found != "", err
}

// CreateTable makes a table from the SQL definitions of its columns.
func CreateTable(conn Conn, name string, definitions []string) (*Table, error) {
	sqlName, err := conn.newTableName(name)
	if err != nil {
		return nil, err
	}
	if err := conn.Exec(fmt.Sprintf("create table %s (%s)", sqlName, strings.Join(definitions, ", "))); err != nil {
		return nil, err
	}
	return describeTable(conn, sqlName)
}

// Holds reports whether the column keeps every value of a field exactly.
func (c *Column) Holds(field table.Column) bool {
	const singleDigits, doubleDigits = 6, 15
	isSmallWhole := field.Scale == 0 && field.Digits <= decimal.SmallDigits
	switch {
	case c.Kind == table.Null:
		return c.storage == exact || field.Kind != table.Number || isSmallWhole
	case field.Kind == table.Bool:
		return c.Kind == table.Bool || c.IsPlainText() || c.storage == wholeOrFloat
	case field.Kind != c.Kind:
		return false
	case field.Kind == table.Text:
		return c.Length == 0 || field.Length > 0 && field.Length <= c.Length
	case c.storage == singleFloat:
		return field.Digits <= singleDigits
	case c.storage == doubleFloat:
		return field.Digits <= doubleDigits
	case c.IsInteger() && c.storage == exact:
		// The largest value of an integer type does not use all of its first digit.
		return field.Scale == 0 && field.Digits < c.Digits
	case c.IsInteger():
		return isSmallWhole
	case c.storage == wholeOrFloat && !isSmallWhole && field.Digits > doubleDigits:
		return false
	}
	return c.Digits == 0 || c.zeros == 0 && field.Scale <= c.Scale && field.Digits-field.Scale <= c.Digits-c.Scale
}

// IsInteger reports whether the column has one of the integer types.
func (c *Column) IsInteger() bool {
	return c.Kind == table.Number && strings.Contains(strings.ToUpper(c.Type), "INT")
}

// IsFloat reports whether the column stores some of its numbers in floating point.
func (c *Column) IsFloat() bool {
	return c.Kind == table.Number && c.storage != exact && !c.IsInteger()
}

// IsPlainText reports whether the column has a type for text, and not one that is merely read as text, such as a date.
func (c *Column) IsPlainText() bool {
	name := strings.ToUpper(c.Type)
	return c.Kind == table.Text && (strings.Contains(name, "CHAR") || strings.Contains(name, "TEXT") || strings.Contains(name, "CLOB"))
}
