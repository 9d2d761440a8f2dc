package sink

import (
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/remedy"
	"amt/merge"
	"amt/recfile"
)

// plan says where each value of a record goes in another layout.
type plan struct {
	view  *recfile.View
	moves []move
	// leftOut are the values that go nowhere, and unfilled the new fields that get none.
	leftOut, unfilled []string
	// blindBranch, if set, holds numbers in storage that is moved as the text of another branch.
	blindBranch *recfile.Field
}

// move takes one value to its new place. An occurrence that the new table lacks has no place, and must be empty.
type move struct {
	from, to          recfile.Column
	inView, inBuilder int
}

type place struct {
	field *recfile.Field
	shift int
}

func placeOf(c recfile.Column) place { return place{c.Field, c.Shift} }

// planner pairs the columns of two layouts.
type planner struct {
	plan
	oldLayout, newLayout *recfile.Layout
	builder              *recfile.Builder
	// isClosed says that the user has picked the fields, so that no others may be added to the view.
	isClosed bool
	inView   map[place]int
	moved    map[place]bool
	// filledBy has the name of the value that each new place gets, and named the places that the user has paired.
	filledBy map[place]string
	named    map[place]bool
}

func planMoves(selection Selection, reshaping *Reshaping, builder *recfile.Builder) (*plan, error) {
	view, err := selection.View()
	if err != nil {
		return nil, err
	}
	wanted, err := Selection{Layout: reshaping.Layout}.View()
	if err != nil {
		return nil, err
	}
	p := &planner{
		plan: plan{view: view}, oldLayout: selection.Layout, newLayout: reshaping.Layout, builder: builder, isClosed: len(selection.Fields) > 0,
		inView: map[place]int{}, moved: map[place]bool{}, filledBy: map[place]string{}, named: map[place]bool{},
	}
	for i, c := range view.Columns {
		p.inView[placeOf(c)] = i
	}
	offered := slices.Clone(view.Columns)
	for _, names := range reshaping.Map {
		if err := p.pairNamed(names[0], names[1], offered); err != nil {
			return nil, remedy.Errorf("%s %s=%s: %w", remedy.Map, names[0], names[1], err)
		}
	}
	for at := range p.filledBy {
		p.named[at] = true
	}
	if err := p.pairByName(offered, wanted.Columns); err != nil {
		return nil, err
	}
	if len(p.moves) == 0 && len(offered) > 0 {
		return nil, remedy.Errorf("the new layout has no field with the name of one in the input: pair them with %s", remedy.Map.To("OLD=NEW"))
	}
	p.noteUnpaired(offered, wanted.Columns)
	p.leftOut = slices.DeleteFunc(p.leftOut, func(name string) bool { return name == reshaping.Unasked })
	return &p.plan, nil
}

// pairNamed pairs what two names stand for, in order.
func (p *planner) pairNamed(oldName, newName string, offered []recfile.Column) error {
	if _, isName := p.oldLayout.Find(oldName); !isName && strings.ContainsAny(oldName, "*?") {
		return p.pairMatching(oldName, newName, offered)
	}
	from, err := columnsOf(p.oldLayout, oldName)
	if err != nil {
		return err
	}
	to, err := columnsOf(p.newLayout, newName)
	if err != nil {
		return fmt.Errorf("%w (in the new layout)", err)
	}
	if len(from) != len(to) && (!areOccurrences(from) || !areOccurrences(to)) {
		return fmt.Errorf("%s has %d values, but %s has %d", oldName, len(from), newName, len(to))
	}
	for i, c := range from {
		var partner recfile.Column
		if i < len(to) {
			partner = to[i]
		}
		if err := p.add(c, partner); err != nil {
			return err
		}
	}
	return nil
}

func columnsOf(layout *recfile.Layout, name string) ([]recfile.Column, error) {
	view, err := Selection{Layout: layout, Fields: []string{name}}.View()
	if err != nil {
		return nil, err
	}
	return view.Columns, nil
}

func areOccurrences(columns []recfile.Column) bool {
	return len(columns) > 1 && !slices.ContainsFunc(columns, func(c recfile.Column) bool { return baseName(c) != baseName(columns[0]) })
}

// baseName returns a column's name without its subscripts.
func baseName(c recfile.Column) string {
	name, _, _ := strings.Cut(c.Name, "[")
	return name
}

func (p *planner) pairMatching(pattern, replacement string, offered []recfile.Column) error {
	matching := merge.Matching{Map: [][2]string{{pattern, replacement}}}
	before := len(p.moves)
	for _, c := range offered {
		name := matching.Partner(baseName(c))
		to, found := p.newLayout.Find(name + c.Name[len(baseName(c)):])
		if !found || name == baseName(c) || p.moved[placeOf(c)] {
			continue
		}
		if err := p.add(c, to); err != nil {
			return err
		}
	}
	if len(p.moves) == before {
		return fmt.Errorf("no field that matches %s has a partner", pattern)
	}
	return nil
}

// pairByName looks for each layout's names in the other, since either may spell them more fully.
func (p *planner) pairByName(offered, wanted []recfile.Column) error {
	for _, c := range offered {
		to, found := p.newLayout.Find(c.Name)
		if !found || p.moved[placeOf(c)] || p.named[placeOf(to)] {
			continue
		}
		if err := p.add(c, to); err != nil {
			return err
		}
	}
	for _, to := range wanted {
		c, found := p.oldLayout.Find(to.Name)
		_, isOffered := p.inView[placeOf(c)]
		if !found || p.moved[placeOf(c)] || p.filledBy[placeOf(to)] != "" || p.isClosed && !isOffered {
			continue
		}
		if err := p.add(c, to); err != nil {
			return err
		}
	}
	return p.pairByShortName(offered)
}

// pairByShortName pairs the rest by their names alone, where that leaves no choice.
func (p *planner) pairByShortName(offered []recfile.Column) error {
	candidates := map[place][]recfile.Column{}
	var places []recfile.Column
	for _, c := range offered {
		to, found := p.newLayout.Find(shortName(c))
		if found && !p.moved[placeOf(c)] && p.filledBy[placeOf(to)] == "" {
			candidates[placeOf(to)] = append(candidates[placeOf(to)], c)
			places = append(places, to)
		}
	}
	for _, to := range places {
		if from := candidates[placeOf(to)]; len(from) == 1 {
			if err := p.add(from[0], to); err != nil {
				return err
			}
		}
	}
	return nil
}

// shortName leaves out the groups before a name, and the function around that of a total.
func shortName(c recfile.Column) string {
	if _, inner, isTotal := strings.Cut(c.Name, "("); isTotal {
		return strings.TrimSuffix(inner, ")")
	}
	return c.Name[strings.LastIndexByte(baseName(c), '.')+1:]
}

func (p *planner) add(from, to recfile.Column) error {
	m := move{from: from, to: to}
	var isInView bool
	var err error
	m.inView, isInView = p.inView[placeOf(from)]
	if !isInView {
		m.inView, err = p.view.Add(from.Name)
		p.inView[placeOf(from)] = m.inView
	}
	if err == nil && to.Field != nil {
		if other := p.filledBy[placeOf(to)]; other != "" {
			return remedy.Errorf("both %s and %s would go to %s: choose with %s", other, from.Name, to.Name, remedy.Map)
		}
		p.filledBy[placeOf(to)] = from.Name
		m.inBuilder, _, err = p.builder.Find(to.Name)
	}
	p.moved[placeOf(from)] = true
	p.moves = append(p.moves, m)
	return err
}
