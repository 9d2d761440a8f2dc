package database

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// storage tells apart the column types that change a value in silence when they cannot keep it.
type storage uint8

const (
	exact                  storage = iota
	singleFloat                    // about 6 digits
	doubleFloat                    // about 15 digits
	wholeOrFloat                   // SQLite's numeric columns: a 64-bit integer if the value is one, else a double
	numberIfItLooksLikeOne         // SQLite's other types, such as DATE: wholeOrFloat for text that spells a number
	dateOnly                       // drops a time of day
	timeWithZone                   // rounds the seconds
	timeWithoutZone                // also drops a time zone
	byLocale                       // PostgreSQL's money: the server's locale says what is a decimal mark, and how many decimals are kept
)

func (s storage) isDateOrTime() bool {
	return s == dateOnly || s == timeWithZone || s == timeWithoutZone
}

// Fit returns a value as the column must be given it, or says why the column cannot keep it exactly.
// The result may borrow the scratch buffer.
func (c *Column) Fit(cell table.Cell, scratch *[]byte) (table.Cell, error) {
	isBlank := len(bytes.TrimSpace(cell.Data)) == 0
	switch {
	case cell.Kind == table.Null:
		return cell, nil
	case isBlank && (c.Kind == table.Number || c.Kind == table.Bool || c.storage.isDateOrTime()):
		return table.Cell{}, nil
	case c.Kind == table.Number:
		return c.fitNumber(cell.Data, scratch)
	case c.Kind == table.Bool:
		return fitBool(cell.Data)
	case c.storage == numberIfItLooksLikeOne && isNumber(cell.Data):
		return c.fitNumber(cell.Data, scratch)
	case c.Kind == table.Null && cell.Kind != table.Text:
		return cell, nil
	}
	return table.Cell{Kind: table.Text, Data: cell.Data}, c.checkText(cell.Data)
}

func isNumber(text []byte) bool {
	_, err := decimal.Parse(bytes.TrimSpace(text))
	return err == nil
}

func (c *Column) fitNumber(text []byte, scratch *[]byte) (table.Cell, error) {
	number, err := decimal.Parse(bytes.TrimSpace(text))
	if err != nil {
		return table.Cell{}, fmt.Errorf("%s is not a number", shown(text))
	}
	if c.Digits > 0 {
		scaled := number.Trunc(c.Scale)
		if scaled.Cmp(number) != 0 || c.zeros > 0 && !scaled.KeepLow(c.zeros).IsZero() || !scaled.Fits(c.Digits) {
			return table.Cell{}, fmt.Errorf("%s does not fit the type %s", shown(text), c.Type)
		}
		number = scaled
	}
	*scratch = number.Append((*scratch)[:0])
	if !c.storage.keeps(number, *scratch) {
		return table.Cell{}, fmt.Errorf("%s would be rounded by the type %s", shown(text), c.Type)
	}
	return table.Cell{Kind: table.Number, Data: *scratch}, nil
}

// keeps reports whether a number, which those digits spell, reads back as it was stored.
func (s storage) keeps(number decimal.Decimal, digits []byte) bool {
	bits := 64
	switch s {
	case singleFloat:
		bits = 32
	case wholeOrFloat, numberIfItLooksLikeOne:
		_, fits := number.Coefficient()
		if fits && number.Scale() == 0 {
			return true
		}
	case doubleFloat:
	default:
		return true
	}
	float, err := strconv.ParseFloat(string(digits), bits)
	if err != nil {
		return false
	}
	var buffer [32]byte
	back, err := decimal.Parse(strconv.AppendFloat(buffer[:0], float, 'e', -1, bits))
	return err == nil && back.Cmp(number) == 0
}

var trueText, falseText = []byte("true"), []byte("false")

func boolCell(value bool) table.Cell {
	if value {
		return table.Cell{Kind: table.Bool, Data: trueText}
	}
	return table.Cell{Kind: table.Bool, Data: falseText}
}

func fitBool(text []byte) (table.Cell, error) {
	value, err := strconv.ParseBool(string(bytes.TrimSpace(text)))
	if err != nil {
		return table.Cell{}, fmt.Errorf("%s is neither true nor false", shown(text))
	}
	return boolCell(value), nil
}

func (c *Column) checkText(text []byte) error {
	switch {
	case !utf8.Valid(text):
		return errors.New("the text is not UTF-8")
	case c.Length > 0 && len(text) > c.Length && utf8.RuneCount(text) > c.Length:
		return fmt.Errorf("%s is too long for the type %s", shown(text), c.Type)
	case c.storage == byLocale:
		return fmt.Errorf("the type %s reads and rounds %s by the server's locale; use a numeric column", c.Type, shown(text))
	case c.storage.isDateOrTime():
		return c.checkDateOrTime(bytes.TrimSpace(text))
	}
	return nil
}

// checkDateOrTime refuses what the server would take, but store as something else. It leaves the rest to the server.
func (c *Column) checkDateOrTime(text []byte) error {
	const digits = "0123456789"
	afterFirstNumber := bytes.TrimLeft(text, digits)
	startsWithDayOrMonth := len(text)-len(afterFirstNumber) <= 2 && len(afterFirstNumber) > 1 &&
		bytes.ContainsAny(afterFirstNumber[:1], "/.-") && table.IsDigits(afterFirstNumber[1:2])
	_, clock, hasClock := bytes.Cut(text, []byte(":"))
	_, fraction, _ := bytes.Cut(clock, []byte("."))
	fraction = fraction[:len(fraction)-len(bytes.TrimLeft(fraction, digits))]
	switch {
	case startsWithDayOrMonth:
		return fmt.Errorf("the server would guess which is the day and which the month of %s; write it as CCYY-MM-DD", shown(text))
	case c.storage == dateOnly && hasClock:
		return fmt.Errorf("%s would lose its time in the type %s", shown(text), c.Type)
	case len(bytes.TrimRight(fraction, "0")) > c.secondDecimals:
		return fmt.Errorf("%s would be rounded by the type %s", shown(text), c.Type)
	case c.storage == timeWithoutZone && bytes.ContainsAny(clock, "+-") && bytes.ContainsAny(clock[bytes.IndexAny(clock, "+-"):], "123456789"):
		return fmt.Errorf("%s would lose its time zone in the type %s", shown(text), c.Type)
	}
	return nil
}

// shown quotes the start of a value for a message.
func shown(text []byte) string {
	const most = 60
	if utf8.RuneCount(text) > most {
		return fmt.Sprintf("%.*q...", most, text)
	}
	return fmt.Sprintf("%q", text)
}
