package list

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/remedy"
	"amt/internal/base/suggest"
)

// Key is a plain value as it is compared: numbers by value, text by code point, false before true,
// and null before all.
type Key struct {
	kind   Kind
	text   string
	number decimal.Decimal
}

// NewKey returns the key of v, which is first made a value of t unless that is nil.
func NewKey(v Value, t *Type) (key Key, err error) {
	if t != nil && v.Kind != Null {
		if err := t.Fit(&v); err != nil {
			return key, err
		}
	}
	key.kind = v.Kind
	switch {
	case !v.IsPlain():
		return key, remedy.Errorf("%s cannot be compared; name a member with %s", v.Kind, remedy.By)
	case v.Kind == Number:
		key.number, err = decimal.Parse(v.Text)
	case t == nil:
		key.text = strings.TrimRight(v.Text, " ")
	default:
		key.text = v.Text
	}
	return key, err
}

// Kind returns what the value was.
func (k *Key) Kind() Kind { return k.kind }

// Compare returns below, at or above zero as k is before, with or after other.
func (k *Key) Compare(other *Key) int {
	switch {
	case k.kind != other.kind:
		return cmp.Compare(k.kind, other.kind)
	case k.kind == Number:
		return k.number.Cmp(other.number)
	}
	return strings.Compare(k.text, other.text)
}

// Rank is the Rank of an Order among keys that are null or of one kind.
func (k *Key) Rank() uint64 {
	const decimals = 4
	if k.kind != Number {
		return TextRank(k.text, 0)
	}
	coefficient, small := k.number.Trunc(decimals).Coefficient()
	if !small {
		coefficient = int64(k.number.Sign()) * math.MaxInt64
	}
	return NumberRank(max(coefficient, -math.MaxInt64))
}

// Keys returns a key for each item: of the item itself if path is empty, else of that member, or
// member.member. It is an error if they are not all of one kind.
func Keys(items []Value, path string, t *Type) ([]Key, error) {
	keys := make([]Key, len(items))
	first := -1
	found := path == ""
	for i := range items {
		v := items[i].at(path)
		if v == nil {
			continue
		}
		key, err := NewKey(*v, t)
		keys[i] = key
		found = true
		if err != nil {
			return nil, fmt.Errorf("element %d: %w", i+1, err)
		}
		if first < 0 && key.kind != Null {
			first = i
		} else if key.kind != Null && key.kind != keys[first].kind {
			return nil, remedy.Errorf("element %d is %s and element %d is %s; say with %s how to compare them",
				first+1, keys[first].kind, i+1, key.kind, remedy.Type)
		}
	}
	if !found && len(items) > 0 {
		var names []string
		for _, member := range items[0].Items {
			names = append(names, member.Name)
		}
		return nil, fmt.Errorf("no element has a member %s%s", path, suggest.Hint(path, slices.Compact(names)))
	}
	return keys, nil
}

func (v *Value) at(path string) *Value {
	if path == "" {
		return v
	}
	if v.Kind != Object {
		return nil
	}
	if member := v.Member(path); member != nil {
		return member
	}
	if name, rest, dotted := strings.Cut(path, "."); dotted && v.Member(name) != nil {
		return v.Member(name).at(rest)
	}
	return nil
}
