package list

import (
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/remedy"
)

// keys returns a column of keys for each member in by, or one of the elements themselves.
func (f *File) keys() ([][]Key, error) {
	paths := f.by
	if len(paths) == 0 {
		paths = []string{""}
	}
	var columns [][]Key
	for _, path := range paths {
		keys, err := Keys(f.items, path, f.typ)
		if err != nil {
			return nil, f.named(err)
		}
		columns = append(columns, keys)
	}
	return columns, nil
}

// Sorting says how Sort orders a list.
type Sorting struct {
	Descending bool
	// Alphabetic orders text by the function of that name, and not by code point.
	Alphabetic bool
}

// Sort puts the elements in order. Equal ones keep their order.
func (f *File) Sort(how Sorting) error {
	columns, err := f.keys()
	if err != nil {
		return err
	}
	if how.Alphabetic {
		alphabetize(columns)
	}
	indexes := make([]int, len(f.items))
	for i := range indexes {
		indexes[i] = i
	}
	order := Order[int]{
		Rank: func(i *int) uint64 { return columns[0][*i].Rank() },
		Compare: func(a, b *int) int {
			for _, keys := range columns {
				if result := keys[*a].Compare(&keys[*b]); result != 0 {
					return result
				}
			}
			return 0
		},
	}
	sorted := make([]Value, len(f.items))
	for i, from := range order.Sorted(indexes, how.Descending) {
		sorted[i] = f.items[from]
	}
	f.items = sorted
	return nil
}

func alphabetize(columns [][]Key) {
	for _, keys := range columns {
		for i := range keys {
			if keys[i].kind == Text {
				keys[i].text = Alphabetic(keys[i].text)
			}
		}
	}
}

// NumbersOutOfOrder reports whether the list is lines of no stated type that all spell numbers, and these are not in
// order of value. After Sort, it means that the user may have wanted another order.
func (f *File) NumbersOutOfOrder(descending bool) bool {
	if f.typ != nil || f.form != Lines {
		return false
	}
	numbers, err := Keys(f.items, "", &Type{Kind: Number})
	if descending {
		slices.Reverse(numbers)
	}
	return err == nil && !slices.IsSortedFunc(numbers, func(a, b Key) int { return a.Compare(&b) })
}

// IndexOf returns the index of the first element from start on that has the value, or 0.
func (f *File) IndexOf(value string, start int64) (int64, error) {
	if len(f.by) > 1 {
		return 0, f.named(fmt.Errorf("indexof looks at one member, not %d", len(f.by)))
	}
	columns, err := f.keys()
	if err != nil {
		return 0, err
	}
	keys := columns[0]
	typ := f.typ
	first := slices.IndexFunc(keys, func(k Key) bool { return k.Kind() != Null })
	if first >= 0 && (typ == nil || typ.Length > 0) {
		typ = &Type{Kind: keys[first].Kind()} // A value that is too long for the type is simply not there.
	}
	wanted, err := NewKey(Value{Kind: Text, Text: value}, typ)
	if err != nil {
		return 0, f.named(err)
	}
	return IndexOf(keys, start, func(k *Key) bool { return k.Compare(&wanted) == 0 }), nil
}

// Insert reads text as an element, and gives it that index.
func (f *File) Insert(index int64, text string) error {
	item, err := f.parseItem(text)
	if err == nil {
		f.items, err = Insert(f.items, index, item)
	}
	return f.named(err)
}

// Delete removes the element with that index.
func (f *File) Delete(index int64) (err error) {
	f.items, err = Delete(f.items, index)
	return f.named(err)
}

// AddRange adds the elements of another list, which must be of the same kind.
func (f *File) AddRange(other *File) error {
	mine, theirs := f.kind(), other.kind()
	if mine != theirs && mine != Null && theirs != Null {
		return remedy.Errorf("an element of %s is %s, and one of %s is %s; %s gives both lists one type",
			f.name, mine, other.name, theirs, remedy.Type)
	}
	if mine == Null || f.tag == "long" && other.tag != "long" {
		f.tag = other.tag
	}
	f.items = append(f.items, other.items...)
	return nil
}

// kind returns what the elements are, or Null if none shows it.
func (f *File) kind() Kind {
	if i := slices.IndexFunc(f.items, func(v Value) bool { return v.Kind != Null }); i >= 0 {
		return f.items[i].Kind
	}
	switch f.tag {
	case "":
		return Null
	case "string":
		return Text
	case "boolean":
		return Bool
	case "decimal", "long":
		return Number
	}
	return Object
}

// parseItem reads a value that the user typed as one more element of the
func (f *File) parseItem(text string) (Value, error) {
	item := Value{Kind: Text, Text: text}
	kind := f.kind()
	typ := f.typ
	if kind == Null && f.form == JSON && strings.HasPrefix(text, "{") {
		kind = Object
	}
	switch {
	case typ != nil:
	case kind == Object || kind == List:
		item, err := ParseJSON(text)
		if err != nil || item.Kind != kind {
			return item, fmt.Errorf("each element is %s, so write the new one as that in JSON, not as %.40q", kind, text)
		}
		return item, nil
	case kind == Text || kind == Null:
		return item, nil
	case f.tag == "long":
		typ = &Type{Kind: kind, Name: "integer"}
	default:
		typ = &Type{Kind: kind}
	}
	err := typ.Fit(&item)
	return item, err
}
