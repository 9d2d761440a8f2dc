package sqltable

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"amt/internal/base/table"
	"amt/internal/flow/database"
)

type sqlite struct{ isByCodePoint bool }

// defineForSQLite adds what SQLite lacks. No table or index depends on it, so other programs can still use them.
func defineForSQLite(conn database.Conn, compareText func(a, b []byte) int) error {
	return errors.Join(
		database.DefineOrder(conn, "lion", compareText),
		database.DefineFunction(conn, "lion_upper", strings.ToUpper),
		database.DefineFunction(conn, "lion_lower", strings.ToLower),
	)
}

// begin takes the lock at once, because a transaction that starts as a reader cannot wait for its turn to write.
// The larger cache keeps changed pages from being written before the commit, which would shut out readers.
func (sqlite) begin() string { return "begin immediate; pragma cache_size = -32768" }

func (sqlite) beginDefining() string { return "begin immediate" }

func (sqlite) makeDurable() string { return "pragma synchronous = extra" }

func (sqlite) failureSpoilsTransaction() bool { return false }

func (sqlite) recordNumberType() string { return "INTEGER PRIMARY KEY AUTOINCREMENT" }

func (sqlite) rowAddress() (_ []*column, isStable bool) {
	number := table.Column{Name: "_rowid_", Kind: table.Number}
	return []*column{{Column: database.Column{Column: number, Type: "INTEGER"}, field: number, sql: "_rowid_", content: plainContent}}, true
}

// insert overrules a table whose own rule is to replace or ignore a row in silence.
func (sqlite) insert(tableName, columns, values string) string {
	return fmt.Sprintf("insert or abort into %s (%s) values (%s)", tableName, columns, values)
}

func (sqlite) update() string { return "update or abort" }

// lock is empty, since a transaction has locked the whole database.
func (sqlite) lock() string { return "" }

func (sqlite) stored(c *column) string {
	switch c.storedForm() {
	case plainTextForm:
		return c.sql + " collate binary"
	case decimalForm:
		return c.sql + " collate decimal"
	default:
		return c.sql
	}
}

func (sqlite) isOdd(c *column) string {
	if c.field.Kind != table.Text {
		return c.sql + " is null"
	}
	return fmt.Sprintf("%[1]s is null or %[1]s glob '* ' or %[1]s glob '*[^ -\U0010FFFF]*'", c.sql)
}

func (d sqlite) cleaned(c *column) term {
	switch form := c.storedForm(); form {
	case plainTextForm:
		return term{fmt.Sprintf("rtrim(coalesce(%s, ''))", c.sql), anyTextForm}
	case boolForm:
		return term{fmt.Sprintf("(substr(coalesce(%s, ''), 1, 1) in ('1', 'T', 't'))", c.sql), form}
	case decimalForm:
		return term{fmt.Sprintf("cast(coalesce(%s, 0) as text)", c.sql), form}
	default:
		return term{fmt.Sprintf("coalesce(%s, 0)", c.sql), form}
	}
}

func (sqlite) parameter(n int, value form) term { return term{"?" + strconv.Itoa(n), value} }

func (d sqlite) comparable(a, b term, isOrdered bool) (string, string) {
	isPlain := a.form == plainTextForm && b.form == plainTextForm && d.isByCodePoint
	switch {
	case a.form.isText() && isOrdered && !isPlain:
		return "(" + a.sql + ") collate lion", b.sql
	case a.form.isText(), a.form == b.form && a.form != decimalForm:
		return a.sql, b.sql
	case a.form == floatForm || b.form == floatForm:
		return asFloat(a), asFloat(b)
	}
	return asDecimalText(a) + " collate decimal", asDecimalText(b)
}

func asFloat(t term) string {
	if t.form == decimalForm {
		return "cast(" + t.sql + " as numeric)"
	}
	return t.sql
}

// asDecimalText leaves a decimal as it is, so that its index is used.
func asDecimalText(t term) string {
	if t.form == decimalForm {
		return t.sql
	}
	return "cast(" + t.sql + " as text)"
}

func (sqlite) function(name, text string, counts []string) string {
	switch name {
	case "left":
		return fmt.Sprintf("substr(%s, 1, %s)", text, counts[0])
	case "right":
		return fmt.Sprintf("substr(%s, -%s, %[2]s)", text, counts[0])
	case "substring":
		return fmt.Sprintf("substr(%s, %s)", text, strings.Join(counts, ", "))
	}
	return fmt.Sprintf("lion_%s(%s)", name, text)
}

// like turns the pattern into one for GLOB, since SQLite's LIKE ignores case.
func (sqlite) like(text, pattern string) string {
	for _, pair := range [...][2]string{{"[", "[[]"}, {"*", "[*]"}, {"?", "[?]"}, {"%", "*"}, {"_", "?"}} {
		pattern = fmt.Sprintf("replace(%s, '%s', '%s')", pattern, pair[0], pair[1])
	}
	return text + " glob " + pattern
}
