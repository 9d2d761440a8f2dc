package reconcile

import (
	"bytes"
	"slices"

	"amt/internal/base/decimal"
	"amt/merge"
	"amt/recfile"
)

// finding is what one entry can accept: a field that changed, or a record that has no partner.
type finding struct {
	status merge.Status
	// key has one empty value if the comparison has no key.
	key    []recfile.Value
	field  string
	values [2]recfile.Value
}

// wanted is a value that an entry lists.
type wanted struct {
	isAny bool
	text  []byte
}

// matches goes by value for numbers, whose zeros a spreadsheet does not keep.
func (w wanted) matches(value recfile.Value, isNumber bool) bool {
	if w.isAny || bytes.Equal(w.text, value.Text) {
		return true
	}
	if value.Kind == recfile.BoolValue {
		return bytes.EqualFold(w.text, value.Text)
	}
	listed, err := decimal.Parse(bytes.TrimSpace(w.text))
	found, otherErr := decimal.Parse(bytes.TrimSpace(value.Text))
	return isNumber && err == nil && otherErr == nil && listed.Cmp(found) == 0
}

// matcher is an entry, taken apart for one pair.
type matcher struct {
	Use
	key    []wanted
	field  string
	values [2]wanted
}

func newMatcher(entry *Entry) *matcher {
	m := &matcher{Use: Use{Entry: entry}, key: parseCell(entry.Key, true), field: recfile.FoldName(entry.Field)}
	m.values = [2]wanted{parseCell(entry.Left, false)[0], parseCell(entry.Right, false)[0]}
	return m
}

func (m *matcher) matches(f *finding) bool {
	isNumber := f.values[0].Kind == recfile.NumberValue || f.values[1].Kind == recfile.NumberValue
	return m.matchesField(f) && m.matchesKey(f.key) && m.values[0].matches(f.values[0], isNumber) && m.values[1].matches(f.values[1], isNumber)
}

// matchesField lets a table's name stand for all its occurrences, and no name for a record that has no partner.
func (m *matcher) matchesField(f *finding) bool {
	name := recfile.FoldName(f.field)
	table, _, _ := cutSubscripts(name)
	return m.field == anything || m.field == name || m.field == table || m.field == withoutSubscripts(name) || m.field == "" && f.status != merge.Changed
}

func (m *matcher) matchesKey(key []recfile.Value) bool {
	if len(m.key) == 1 && m.key[0].isAny {
		return true
	}
	return slices.EqualFunc(m.key, key, func(w wanted, value recfile.Value) bool {
		return w.matches(value, value.Kind == recfile.NumberValue)
	})
}

// shape says which parts of an entry are spelled out, and so can be looked up.
type shape struct{ key, left, right bool }

// entryIndex finds the few entries that may match a finding, however many there are.
type entryIndex struct {
	shapes  []shape
	buckets map[shape]map[string][]*matcher
	scratch []byte
}

func (x *entryIndex) add(m *matcher) {
	s := shape{key: true, left: !m.values[0].isAny, right: !m.values[1].isAny}
	listed := finding{values: [2]recfile.Value{{Text: m.values[0].text}, {Text: m.values[1].text}}}
	for _, part := range m.key {
		s.key = s.key && !part.isAny
		listed.key = append(listed.key, recfile.Value{Text: part.text})
	}
	if x.buckets == nil {
		x.buckets = map[shape]map[string][]*matcher{}
	}
	if x.buckets[s] == nil {
		x.shapes = append(x.shapes, s)
		x.buckets[s] = map[string][]*matcher{}
	}
	bucket := string(x.bucketOf(s, &listed))
	x.buckets[s][bucket] = append(x.buckets[s][bucket], m)
}

// appendMatches appends the entries that accept a finding.
func (x *entryIndex) appendMatches(dst []*matcher, f *finding) []*matcher {
	for _, s := range x.shapes {
		for _, m := range x.buckets[s][string(x.bucketOf(s, f))] {
			if m.matches(f) {
				dst = append(dst, m)
			}
		}
	}
	return dst
}

// bucketOf is the same for all values that may match one another. It lasts until the next call.
func (x *entryIndex) bucketOf(s shape, f *finding) []byte {
	b := x.scratch[:0]
	if s.key {
		for _, value := range f.key {
			b = appendLoosely(b, value.Text)
		}
	}
	if s.left {
		b = appendLoosely(b, f.values[0].Text)
	}
	if s.right {
		b = appendLoosely(b, f.values[1].Text)
	}
	x.scratch = b
	return b
}

func appendLoosely(dst, text []byte) []byte {
	dst = append(dst, 0)
	if number, err := decimal.Parse(bytes.TrimSpace(text)); err == nil {
		return number.Reduce(0).Append(dst)
	}
	for _, c := range text {
		const smallLetter = 0x20
		dst = append(dst, c|smallLetter)
	}
	return dst
}
