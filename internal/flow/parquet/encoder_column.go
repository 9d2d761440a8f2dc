package parquet

import (
	"encoding/binary"
	"fmt"
	"math/big"

	pq "github.com/parquet-go/parquet-go"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// columnEncoder collects one column of a batch as the library's values.
type columnEncoder struct {
	table.Column
	index  int
	writer *pq.ColumnWriter
	values []pq.Value
	// wide holds the bytes of the values that need more than 64 bits.
	wide []byte
}

// add borrows the cell's bytes until the next flush.
func (c *columnEncoder) add(cell table.Cell) error {
	var value pq.Value
	switch {
	case cell.Kind == table.Null:
		c.values = append(c.values, pq.NullValue().Level(0, 0, c.index))
		return nil
	case c.Kind == table.Text:
		value = pq.ByteArrayValue(cell.Data)
	case c.Kind != cell.Kind:
		return fmt.Errorf("%.60q is not of the column's type", cell.Data)
	case c.Kind == table.Bool:
		value = pq.BooleanValue(string(cell.Data) == "true")
	default:
		number, err := c.fitted(cell.Data)
		if err != nil {
			return err
		}
		value = c.decimalValue(number)
	}
	c.values = append(c.values, value.Level(0, 1, c.index))
	return nil
}

// fitted returns a number with exactly the column's decimals.
func (c *columnEncoder) fitted(text []byte) (decimal.Decimal, error) {
	number, err := decimal.Parse(text)
	if err != nil {
		return number, fmt.Errorf("%.60q is not a number", text)
	}
	isExact := true
	if number.Scale() != c.Scale {
		scaled := number.Trunc(c.Scale)
		isExact = scaled.Cmp(number) == 0
		number = scaled
	}
	if !isExact || !number.Fits(c.Digits) {
		return number, fmt.Errorf("%.60s does not fit DECIMAL(%d,%d)", text, c.Digits, c.Scale)
	}
	return number, nil
}

func (c *columnEncoder) decimalValue(number decimal.Decimal) pq.Value {
	coefficient, isSmall := number.Coefficient()
	switch {
	case c.Digits <= int32Digits:
		return pq.Int32Value(int32(coefficient))
	case c.Digits <= decimal.SmallDigits:
		return pq.Int64Value(coefficient)
	}
	start := len(c.wide)
	c.wide = binary.BigEndian.AppendUint64(c.wide, uint64(coefficient>>63))
	c.wide = binary.BigEndian.AppendUint64(c.wide, uint64(coefficient))
	if !isSmall {
		putTwosComplement(c.wide[start:], number.BigCoefficient())
	}
	return pq.FixedLenByteArrayValue(c.wide[start:])
}

func putTwosComplement(dst []byte, n *big.Int) {
	if n.Sign() < 0 {
		modulus := new(big.Int).Lsh(big.NewInt(1), uint(8*len(dst)))
		n = modulus.Add(modulus, n)
	}
	n.FillBytes(dst)
}

func (c *columnEncoder) flush() error {
	_, err := c.writer.WriteRowValues(c.values)
	c.values = c.values[:0]
	c.wide = c.wide[:0]
	return err
}
