package recfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"amt/internal/base/suggest"
)

// FoldName returns the form in which field names match: in any case, with - and _ alike.
func FoldName(name string) string {
	return strings.ReplaceAll(strings.ToUpper(strings.TrimSpace(name)), "_", "-")
}

func (l *Layout) indexNames() {
	l.byName = map[string][]*Field{}
	for f := range l.Root.each {
		f.qualified = "FILLER"
		if f.Name != "" {
			f.qualified = f.Name
			l.byName[FoldName(f.Name)] = append(l.byName[FoldName(f.Name)], f)
		}
	}
	for _, namesakes := range l.byName {
		if namesakes[0] == l.Root {
			namesakes = namesakes[1:]
		}
		qualify(namesakes)
	}
}

// qualify gives fields of one name distinct labels: groups in front, and a number where those do not help.
func qualify(namesakes []*Field) {
	nearest := map[*Field]*Field{}
	for _, f := range namesakes {
		nearest[f] = f
	}
	for grown := true; grown; {
		grown = false
		uses := map[string]int{}
		for _, f := range namesakes {
			uses[FoldName(f.qualified)]++
		}
		for _, f := range namesakes {
			if group := nearest[f].namedGroup(); group != nil && uses[FoldName(f.qualified)] > 1 {
				f.qualified = group.Name + "." + f.qualified
				nearest[f] = group
				grown = true
			}
		}
	}
	seen := map[string]int{}
	for _, f := range namesakes {
		label := FoldName(f.qualified)
		seen[label]++
		if seen[label] > 1 {
			f.qualified += "#" + strconv.Itoa(seen[label])
		}
	}
}

// namedGroup returns the nearest group with a name, short of the root.
func (f *Field) namedGroup() *Field {
	for group := f.Parent; group != nil && group.Parent != nil; group = group.Parent {
		if group.Name != "" {
			return group
		}
	}
	return nil
}

// Lookup finds a field or group by NAME, or by GROUP.NAME with as many of its groups as tell it apart.
func (l *Layout) Lookup(name string) (*Field, error) {
	if f := l.addedField(name); f != nil {
		return f, nil
	}
	if l.IsTable() {
		return l.lookupColumn(name)
	}
	folded := FoldName(name)
	path := strings.Split(folded, ".")
	last, _, _ := strings.Cut(path[len(path)-1], "#")
	var found []*Field
	for _, f := range l.byName[last] {
		if f != l.Root && FoldName(f.qualified) == folded {
			return f, nil
		}
		if f.hasGroups(path[:len(path)-1]) && !strings.Contains(folded, "#") {
			found = append(found, f)
		}
	}
	switch len(found) {
	case 1:
		return found[0], nil
	case 0:
		if f, err := l.lookupRenames(folded); f != nil || err != nil {
			return f, err
		}
		return nil, fmt.Errorf("the layout has no field %s%s", name, suggest.Hint(name, l.labels()))
	}
	return nil, fmt.Errorf("the layout has several fields %s: write %s or %s", name, found[0].qualified, found[1].qualified)
}

func (f *Field) hasGroups(names []string) bool {
	for group := f.Parent; group != nil && len(names) > 0; group = group.Parent {
		if FoldName(group.Name) == names[len(names)-1] {
			names = names[:len(names)-1]
		}
	}
	return len(names) == 0
}

// labels lists the labels of all named fields and groups.
func (l *Layout) labels() []string {
	var names []string
	for f := range l.Fields() {
		if f.Name != "" {
			names = append(names, f.qualified)
		}
	}
	return names
}

// splitSubscripts takes NAME[1,2], NAME(1,2) or GROUP[1].NAME[2] apart.
func splitSubscripts(reference string) (name string, subscripts []int, err error) {
	for rest := reference; ; {
		open := strings.IndexAny(rest, "[(")
		if open < 0 {
			return name + rest, subscripts, nil
		}
		length := strings.IndexAny(rest[open:], "])")
		if length < 0 {
			return "", nil, fmt.Errorf("%s lacks a closing bracket", reference)
		}
		for text := range strings.SplitSeq(rest[open+1:open+length], ",") {
			n, err := strconv.Atoi(strings.TrimSpace(text))
			if err != nil {
				return "", nil, fmt.Errorf("%s: a subscript is a whole number", reference)
			}
			subscripts = append(subscripts, n)
		}
		name += rest[:open]
		rest = rest[open+length+1:]
	}
}

// SplitList splits lists of field references at the commas outside their subscripts.
func SplitList(lists ...string) []string {
	var items []string
	for _, list := range lists {
		depth, start := 0, 0
		for i, c := range list + "," {
			switch {
			case c == '[' || c == '(':
				depth++
			case c == ']' || c == ')':
				depth--
			case c == ',' && (depth <= 0 || i == len(list)):
				items = append(items, strings.TrimSpace(list[start:i]))
				start = i + 1
			}
		}
	}
	return slices.DeleteFunc(items, func(item string) bool { return item == "" })
}
