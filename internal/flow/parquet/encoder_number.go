package parquet

import (
	"encoding/binary"
	"fmt"
	"math/big"

	"github.com/parquet-go/parquet-go/format"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// addCoefficient is add for a number that has the column's decimals.
func (p *page) addCoefficient(coefficient int64) error {
	if number := decimal.New(coefficient, p.column.Scale); !number.Fits(p.column.Digits) {
		return p.add(table.Cell{Kind: table.Number, Data: number.Append(nil)}) // This has the words for the error.
	}
	p.rows++
	p.values = appendCoefficient(p.values, coefficient, p.storage)
	p.bounds.addNumber(coefficient)
	return nil
}

func (p *page) addNumber(text []byte) error {
	coefficient, isPlain := plainCoefficient(text, p.column)
	if !isPlain {
		number, err := fitted(text, p.column)
		if err != nil {
			return err
		}
		var isSmall bool
		coefficient, isSmall = number.Coefficient()
		if !isSmall {
			p.values = appendTwosComplement(p.values, number.BigCoefficient())
			p.bounds.areUnknown = true
			return nil
		}
	}
	p.values = appendCoefficient(p.values, coefficient, p.storage)
	p.bounds.addNumber(coefficient)
	return nil
}

// plainCoefficient is the fast way to read a number as amt spells it: short enough, and with the column's decimals.
func plainCoefficient(text []byte, column *table.Column) (coefficient int64, ok bool) {
	sign := int64(1)
	if len(text) > 0 && text[0] == '-' {
		sign = -1
		text = text[1:]
	}
	whole, decimals := text, text[:0]
	if column.Scale > 0 {
		point := len(text) - column.Scale - 1
		if point < 0 || text[point] != '.' {
			return 0, false
		}
		whole, decimals = text[:point], text[point+1:]
	}
	if len(whole) == 0 || len(whole)+len(decimals) > min(column.Digits, decimal.SmallDigits) {
		return 0, false
	}
	coefficient, isWholeDigits := withDigits(0, whole)
	coefficient, areDecimalsDigits := withDigits(coefficient, decimals)
	return sign * coefficient, isWholeDigits && areDecimalsDigits
}

// withDigits returns n with more digits at its end, if the text holds nothing else.
func withDigits(n int64, text []byte) (int64, bool) {
	for _, c := range text {
		digit := c - '0'
		if digit > 9 {
			return 0, false
		}
		n = 10*n + int64(digit)
	}
	return n, true
}

// fitted returns a number with exactly the column's decimals.
func fitted(text []byte, column *table.Column) (decimal.Decimal, error) {
	number, err := decimal.Parse(text)
	if err != nil {
		return number, fmt.Errorf("%.60q is not a number", text)
	}
	isExact := true
	if number.Scale() != column.Scale {
		scaled := number.Trunc(column.Scale)
		isExact = scaled.Cmp(number) == 0
		number = scaled
	}
	if !isExact || !number.Fits(column.Digits) {
		return number, fmt.Errorf("%.60s does not fit DECIMAL(%d,%d)", text, column.Digits, column.Scale)
	}
	return number, nil
}

func appendCoefficient(dst []byte, coefficient int64, storage format.Type) []byte {
	switch storage {
	case format.Int32:
		return binary.LittleEndian.AppendUint32(dst, uint32(coefficient))
	case format.Int64:
		return binary.LittleEndian.AppendUint64(dst, uint64(coefficient))
	default:
		dst = binary.BigEndian.AppendUint64(dst, uint64(coefficient>>63))
		return binary.BigEndian.AppendUint64(dst, uint64(coefficient))
	}
}

func appendTwosComplement(dst []byte, n *big.Int) []byte {
	if n.Sign() < 0 {
		modulus := new(big.Int).Lsh(big.NewInt(1), 8*wideBytes)
		n = modulus.Add(modulus, n)
	}
	dst = append(dst, make([]byte, wideBytes)...)
	n.FillBytes(dst[len(dst)-wideBytes:])
	return dst
}
