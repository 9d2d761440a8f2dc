package parquet

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	pq "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// speller appends the text of a value that is not null.
type speller func(dst []byte, value *pq.Value) ([]byte, table.Kind, error)

// Dates and times are spelled as PostgreSQL spells them, so that the two compare equal.
const (
	timeForm      = "15:04:05.999999999"
	timestampForm = time.DateOnly + " " + timeForm
)

const secondsInDay = 24 * 60 * 60

// describeType returns a column without its name, and the way to spell its values.
func describeType(stored pq.Type) (table.Column, speller, error) {
	text := table.Column{Kind: table.Text}
	var logical format.LogicalTypeValue
	if annotation := stored.LogicalType(); annotation != nil {
		logical = annotation.Value
	}
	switch t := logical.(type) {
	case *format.StringType, *format.EnumType, *format.JsonType:
		return text, spellString, nil
	case *format.DecimalType:
		const mostDigits = 1000
		if t.Scale < 0 || t.Scale > t.Precision || t.Precision > mostDigits {
			return text, nil, fmt.Errorf("%s is not a valid type", t)
		}
		return table.Column{Kind: table.Number, Digits: int(t.Precision), Scale: int(t.Scale)}, decimalSpeller(int(t.Scale)), nil
	case *format.DateType:
		return text, spellDate, nil
	case *format.TimeType:
		return text, timeSpeller(t.Unit, timeForm), nil
	case *format.TimestampType:
		if t.IsAdjustedToUTC {
			return text, timeSpeller(t.Unit, timestampForm+"-07"), nil
		}
		return text, timeSpeller(t.Unit, timestampForm), nil
	case *format.UUIDType:
		return text, spellUUID, nil
	case *format.NullType:
		return table.Column{}, spellBytes, nil
	case *format.IntType:
		if !t.IsSigned {
			return table.Column{Kind: table.Number, Digits: 20}, spellUnsigned, nil
		}
	}
	column, spell := describePhysical(stored.Kind())
	return column, spell, nil
}

func describePhysical(kind pq.Kind) (table.Column, speller) {
	switch kind {
	case pq.Boolean:
		return table.Column{Kind: table.Bool}, spellBool
	case pq.Int32:
		return table.Column{Kind: table.Number, Digits: 10}, decimalSpeller(0)
	case pq.Int64:
		return table.Column{Kind: table.Number, Digits: 19}, decimalSpeller(0)
	case pq.Float, pq.Double:
		return table.Column{Kind: table.Number}, spellFloat
	case pq.Int96:
		return table.Column{Kind: table.Text}, spellJulianTimestamp
	default:
		return table.Column{Kind: table.Text}, spellBytes
	}
}

func spellString(dst []byte, value *pq.Value) ([]byte, table.Kind, error) {
	if !utf8.Valid(value.ByteArray()) {
		return dst, table.Null, errors.New("the text is not UTF-8")
	}
	return append(dst, value.ByteArray()...), table.Text, nil
}

// spellBytes shows bytes as a database's are shown.
func spellBytes(dst []byte, value *pq.Value) ([]byte, table.Kind, error) {
	return hex.AppendEncode(append(dst, `\x`...), value.ByteArray()), table.Text, nil
}

func spellUUID(dst []byte, value *pq.Value) ([]byte, table.Kind, error) {
	rest := value.ByteArray()
	for _, size := range [...]int{4, 2, 2, 2} {
		dst = append(hex.AppendEncode(dst, rest[:size]), '-')
		rest = rest[size:]
	}
	return hex.AppendEncode(dst, rest), table.Text, nil
}

func spellBool(dst []byte, value *pq.Value) ([]byte, table.Kind, error) {
	return strconv.AppendBool(dst, value.Boolean()), table.Bool, nil
}

func spellUnsigned(dst []byte, value *pq.Value) ([]byte, table.Kind, error) {
	if value.Kind() == pq.Int32 {
		return strconv.AppendUint(dst, uint64(value.Uint32()), 10), table.Number, nil
	}
	return strconv.AppendUint(dst, value.Uint64(), 10), table.Number, nil
}

// spellFloat gives the shortest digits that stand for the same float. What is no number stays text, such as NaN.
func spellFloat(dst []byte, value *pq.Value) ([]byte, table.Kind, error) {
	float := value.Double()
	bits := 64
	if value.Kind() == pq.Float {
		float = float64(value.Float())
		bits = 32
	}
	kind := table.Number
	if math.IsNaN(float) || math.IsInf(float, 0) {
		kind = table.Text
	}
	return strconv.AppendFloat(dst, float, 'f', -1, bits), kind, nil
}

func integerOf(value *pq.Value) int64 {
	if value.Kind() == pq.Int32 {
		return int64(value.Int32())
	}
	return value.Int64()
}

func decimalSpeller(scale int) speller {
	return func(dst []byte, value *pq.Value) ([]byte, table.Kind, error) {
		if value.Kind() == pq.Int32 || value.Kind() == pq.Int64 {
			return decimal.New(integerOf(value), scale).Append(dst), table.Number, nil
		}
		return fromTwosComplement(value.ByteArray(), scale).Append(dst), table.Number, nil
	}
}

func fromTwosComplement(stored []byte, scale int) decimal.Decimal {
	isNegative := len(stored) > 0 && stored[0] >= 0x80
	var small int64
	if isNegative {
		small = -1
	}
	fits := true
	for _, b := range stored {
		fits = fits && small<<8>>8 == small
		small = small<<8 | int64(b)
	}
	if fits {
		return decimal.New(small, scale)
	}
	large := new(big.Int).SetBytes(stored)
	if isNegative {
		large.Sub(large, new(big.Int).Lsh(big.NewInt(1), uint(8*len(stored))))
	}
	return decimal.FromBig(large, scale)
}

func spellDate(dst []byte, value *pq.Value) ([]byte, table.Kind, error) {
	day := time.Unix(int64(value.Int32())*secondsInDay, 0).UTC()
	return day.AppendFormat(dst, time.DateOnly), table.Text, nil
}

func timeSpeller(unit format.TimeUnit, form string) speller {
	var tick time.Duration
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		tick = time.Millisecond
	case *format.MicroSeconds:
		tick = time.Microsecond
	default:
		tick = time.Nanosecond
	}
	perSecond := int64(time.Second / tick)
	return func(dst []byte, value *pq.Value) ([]byte, table.Kind, error) {
		ticks := integerOf(value)
		moment := time.Unix(ticks/perSecond, ticks%perSecond*int64(tick)).UTC()
		return moment.AppendFormat(dst, form), table.Text, nil
	}
}

// spellJulianTimestamp reads the timestamps of Spark and Hive: the nanoseconds of a day, and its Julian number.
func spellJulianTimestamp(dst []byte, value *pq.Value) ([]byte, table.Kind, error) {
	const julianDayOf1970 = 2_440_588
	stored := value.ByteArray()
	nanoseconds := int64(binary.LittleEndian.Uint64(stored))
	days := int64(binary.LittleEndian.Uint32(stored[8:])) - julianDayOf1970
	return time.Unix(days*secondsInDay, nanoseconds).UTC().AppendFormat(dst, timestampForm), table.Text, nil
}
