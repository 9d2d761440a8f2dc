package parquet

import (
	"bytes"
	"math"

	"github.com/parquet-go/parquet-go/format"

	"amt/internal/base/sortkey"
)

// bounds is the lowest and the highest of some values. A reader uses them to skip the row groups that a query cannot need.
type bounds struct {
	// areUnknown is set by a value that is too large to be a bound.
	areUnknown bool

	lowest, highest int64

	hasText                 bool
	lowestText, highestText []byte
	// lowestPrefix and highestPrefix are how those texts start. Most others fall between these.
	lowestPrefix, highestPrefix uint64
}

func (b *bounds) reset() {
	*b = bounds{lowest: math.MaxInt64, highest: math.MinInt64, lowestText: b.lowestText, highestText: b.highestText}
}

func (b *bounds) addNumber(n int64) {
	b.lowest = min(b.lowest, n)
	b.highest = max(b.highest, n)
}

func (b *bounds) addText(text []byte) {
	prefix := sortkey.Prefix(text)
	if !b.hasText || prefix <= b.lowestPrefix && bytes.Compare(text, b.lowestText) < 0 {
		b.lowestText = append(b.lowestText[:0], text...)
		b.lowestPrefix = prefix
	}
	if !b.hasText || prefix >= b.highestPrefix && bytes.Compare(text, b.highestText) > 0 {
		b.highestText = append(b.highestText[:0], text...)
		b.highestPrefix = prefix
	}
	b.hasText = true
}

func (b *bounds) absorb(other *bounds) {
	b.areUnknown = b.areUnknown || other.areUnknown
	b.lowest = min(b.lowest, other.lowest)
	b.highest = max(b.highest, other.highest)
	if other.hasText {
		b.addText(other.lowestText)
		b.addText(other.highestText)
	}
}

// stored returns the bounds as a file's description holds them, or nil for none.
func (b *bounds) stored(storage format.Type) (lowest, highest []byte) {
	const longestText = 256
	switch {
	case b.areUnknown:
	case b.hasText && max(len(b.lowestText), len(b.highestText)) <= longestText:
		return append([]byte{}, b.lowestText...), append([]byte{}, b.highestText...)
	case b.lowest <= b.highest:
		return appendCoefficient(nil, b.lowest, storage), appendCoefficient(nil, b.highest, storage)
	}
	return nil, nil
}
