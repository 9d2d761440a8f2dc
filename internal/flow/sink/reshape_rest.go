package sink

import (
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/remedy"
	"amt/recfile"
)

// noteUnpaired finds what the user must be told of, because it is in only one of the layouts.
func (p *planner) noteUnpaired(offered, wanted []recfile.Column) {
	movedNames, filledNames := map[string]bool{}, map[string]bool{}
	for _, m := range p.moves {
		movedNames[baseName(m.from)] = true
		filledNames[baseName(m.to)] = true
	}
	for f := range p.newLayout.Fields() {
		if f.DependsOn != nil {
			filledNames[f.DependsOn.Label()] = true // The builder counts the occurrences.
		}
	}
	for _, c := range offered {
		switch {
		case p.moved[placeOf(c)]:
		case movedNames[baseName(c)]:
			_ = p.add(c, recfile.Column{}) // It is in the view, and takes no place.
		default:
			p.leftOut = append(p.leftOut, baseName(c))
		}
	}
	for _, c := range wanted {
		if !filledNames[baseName(c)] && c.Field.Value == nil {
			p.unfilled = append(p.unfilled, baseName(c))
		}
	}
	p.findBlindBranch()
}

func (p *planner) findBlindBranch() {
	var branch *recfile.Field
	for f := range p.oldLayout.Stored().Fields() {
		if f.Redefines != nil {
			branch = f
		}
		isInBranch := branch != nil && f.Offset >= branch.Offset && f.Offset < branch.Offset+branch.Extent()
		isCoded := f.Kind >= recfile.Packed || f.Kind == recfile.Zoned && f.Signed
		if !isInBranch || !isCoded || f.IsConditional() || p.moved[place{f, 0}] {
			continue
		}
		overlaps := func(m move) bool {
			start := m.from.Field.Offset + m.from.Shift
			return m.from.Field.Kind == recfile.Text && start < f.Offset+f.Size && f.Offset < start+m.from.Field.Size
		}
		if slices.ContainsFunc(p.moves, overlaps) {
			p.blindBranch = f
			return
		}
	}
}

func (p *plan) warn(advise func(error)) {
	if len(p.leftOut) > 0 {
		advise(remedy.Errorf("the new layout has no place for %s: %s pairs other names, and %s picks the fields to move",
			listOfNames(p.leftOut), remedy.Map, remedy.Fields))
	}
	if len(p.unfilled) > 0 {
		advise(fmt.Errorf("nothing goes to %s of the new layout, so blanks or zeros are written there", listOfNames(p.unfilled)))
	}
	if p.blindBranch != nil {
		advise(remedy.Errorf("the bytes of %s are moved as the text that it redefines: say with %s which records hold it",
			p.blindBranch.Label(), remedy.Variant))
	}
}

func listOfNames(repeated []string) string {
	const most = 8
	var names []string
	seen := map[string]bool{}
	for _, name := range repeated {
		if !seen[name] {
			seen[name] = true
			names = append(names, name)
		}
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
