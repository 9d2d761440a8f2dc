package merge

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"amt/recfile"
)

// pattern is a name in which * stands for any characters and ? for one. The nil pattern matches nothing.
type pattern struct{ *regexp.Regexp }

func isPattern(name string) bool { return strings.ContainsAny(name, "*?") }

// newPattern returns nil for a plain name.
func newPattern(name string) *pattern {
	if !isPattern(name) {
		return nil
	}
	quoted := regexp.QuoteMeta(strings.ToValidUTF8(recfile.FoldName(name), "?"))
	expression := strings.NewReplacer(`\*`, `(.*)`, `\?`, `.`).Replace(quoted)
	return &pattern{regexp.MustCompile(`(?s)^` + expression + `$`)}
}

func (p *pattern) matches(name string) bool { return p != nil && p.MatchString(recfile.FoldName(name)) }

// matchesField tries a field's name with and without its groups. Groups themselves never match, so that a pattern
// does not cover more than its user can see.
func (p *pattern) matchesField(f *recfile.Field) bool {
	return f.Name != "" && f.Kind != recfile.Group && (p.matches(f.Name) || p.matches(f.Label()))
}

// rename fills the stars of another name with what the pattern's stars match in a name.
func (p *pattern) rename(name, to string) (_ string, isMatch bool) {
	if !p.matches(name) {
		return "", false
	}
	for _, matched := range p.FindStringSubmatch(recfile.FoldName(name))[1:] {
		to = strings.Replace(to, "*", matched, 1)
	}
	return to, true
}

// cover is the values of both layouts that a name or a pattern stands for.
type cover struct {
	places    [2]map[place]bool
	isPattern bool
}

// includes goes by the left layout for a name that both layouts have.
func (c cover) includes(p pair) bool {
	if len(c.places[0]) > 0 && !c.isPattern && !p.isAlwaysNull[0] {
		return c.places[0][placeOf(p.keys[0])]
	}
	return c.places[0][placeOf(p.keys[0])] || c.places[1][placeOf(p.keys[1])]
}

// coverOf fails for a name that neither layout has.
func (f *fields) coverOf(name string) (cover, error) {
	c := cover{isPattern: f.isPattern(name)}
	var errs [2]error
	for side, layout := range f.layouts {
		view, _ := recfile.NewView(layout, recfile.ViewOptions{AllBranches: true, Fillers: true})
		if c.isPattern {
			errs[side] = addMatches(view, layout, name)
		} else {
			_, errs[side] = view.Add(name)
		}
		c.places[side] = map[place]bool{}
		for _, column := range view.Columns {
			c.places[side][place{column.Field, column.Shift}] = true
		}
	}
	if errs[1] == nil {
		return c, nil
	}
	return c, errs[0]
}

func addMatches(view *recfile.View, layout *recfile.Layout, name string) error {
	wanted := newPattern(name)
	for field := range layout.Fields() {
		if !wanted.matchesField(field) {
			continue
		}
		if _, err := view.Add(field.Label()); err != nil {
			return err
		}
	}
	if len(view.Columns) == 0 {
		return fmt.Errorf("no field matches %s", name)
	}
	return nil
}

// isPattern is false for the column of a table that has * or ? in its name.
func (f *fields) isPattern(name string) bool {
	return isPattern(name) && !f.has(0, name) && !f.has(1, name)
}

func (f *fields) has(side int, name string) bool {
	view, _ := recfile.NewView(f.layouts[side], recfile.ViewOptions{AllBranches: true})
	_, err := view.Add(name)
	return err == nil
}

// shown returns the fields that each side's view has without being asked for them.
func (f *fields) shown() map[*recfile.Field]bool {
	shown := map[*recfile.Field]bool{}
	for _, view := range f.views {
		for _, column := range view.Columns {
			shown[column.Field] = true
		}
	}
	return shown
}

// expandMap returns the pairs of names that a Map stands for. A pattern leaves alone the fields that are named outright.
func (f *fields) expandMap(m Matching) ([][2]string, error) {
	var expanded, patterns [][2]string
	taken := [2]map[*recfile.Field]bool{{}, {}}
	for _, names := range m.Map {
		if f.isPattern(names[0]) {
			patterns = append(patterns, names)
			continue
		}
		if slices.Contains(m.Optional, names[0]) && (!f.has(0, names[0]) || !f.has(1, names[1])) {
			continue
		}
		expanded = append(expanded, names)
		f.noteRuled(names[0], names[0])
		for side, name := range names {
			field, _ := f.layouts[side].Lookup(name) // A wrong name is reported when it is paired.
			taken[side][field] = true
		}
	}
	for _, names := range patterns {
		found := f.renamed(names, taken)
		if len(found) == 0 && !slices.Contains(m.Optional, names[0]) {
			return nil, fmt.Errorf("%s=%s pairs no field of the first layout with one of the second", names[0], names[1])
		}
		expanded = append(expanded, found...)
		for _, both := range found {
			f.noteRuled(names[0], both[0])
		}
	}
	return expanded, nil
}

// renamed returns the pairs that two patterns make of the fields that are not yet taken. It reaches into a REDEFINES
// branch only for a partner that is compared anyway, because two other branches need not hold values at all.
func (f *fields) renamed(names [2]string, taken [2]map[*recfile.Field]bool) (found [][2]string) {
	from := newPattern(names[0])
	shown := f.shown()
	for left := range f.layouts[0].Fields() {
		if taken[0][left] || !from.matchesField(left) {
			continue
		}
		name, isMatch := from.rename(left.Label(), names[1])
		if !isMatch {
			name, _ = from.rename(left.Name, names[1])
		}
		right, err := f.layouts[1].Lookup(name)
		if err != nil {
			continue
		}
		if right.Kind == recfile.Group || taken[1][right] || !shown[left] && !shown[right] {
			continue
		}
		taken[0][left] = true
		taken[1][right] = true
		found = append(found, [2]string{left.Label(), right.Label()})
	}
	return found
}

// expandOnly returns the names that Only stands for. Matches that have no partner are noted as unpaired.
func (f *fields) expandOnly(m Matching) ([]string, error) {
	var expanded []string
	shown := f.shown()
	for _, name := range m.Only {
		if !f.isPattern(name) {
			expanded = append(expanded, name)
			continue
		}
		wanted := newPattern(name)
		pairsAny := false
		for field := range f.layouts[0].Fields() {
			partner := m.Partner(field.Label())
			switch {
			case !wanted.matchesField(field), !shown[field] && partner == field.Label():
			case f.has(1, partner):
				expanded = append(expanded, field.Label())
				pairsAny = true
			default:
				f.unpaired = append(f.unpaired, loner{place: place{field: field}, name: field.Label()})
			}
		}
		if !pairsAny {
			return nil, fmt.Errorf("no field that both layouts have matches %s", name)
		}
	}
	return withoutRepeats(expanded), nil
}

func withoutRepeats(names []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(names, func(name string) bool {
		isRepeat := seen[recfile.FoldName(name)]
		seen[recfile.FoldName(name)] = true
		return isRepeat
	})
}
