package sink

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/table"
	"amt/internal/flow/rows"
	"amt/recfile"
)

// secondSuffix is added to a name of the right layout that the left one has too.
const secondSuffix = "_2"

// pairPlan says from which record each column of a row comes. It serves one goroutine.
type pairPlan struct {
	views [2]*recfile.View
	parts []pairPart
}

// pairPart is some columns that follow each other in one side's view.
type pairPart struct {
	side   int
	shapes []recfile.Shape
	// standIn is set for a left key that is printed once. It is the right key, for the rows that have no left record.
	standIn *pairPart
}

func (p *pairPart) from() int { return p.shapes[0].From }

func (p *pairPart) to() int { return p.shapes[len(p.shapes)-1].To }

// pairPlanner makes a pairPlan.
type pairPlanner struct {
	PairSelection
	pairPlan
	// leftNames and rightNames hold the folded names of each layout's fields, without subscripts.
	leftNames, rightNames map[string]bool
}

func (s PairSelection) plan() (*pairPlan, error) {
	p := &pairPlanner{PairSelection: s, leftNames: namesIn(s.Layouts[0]), rightNames: namesIn(s.Layouts[1])}
	for side, layout := range s.Layouts {
		view, err := recfile.NewView(layout, recfile.ViewOptions{})
		if err != nil {
			return nil, err
		}
		p.views[side] = view
	}
	if len(s.Fields) == 0 {
		if err := p.addAll(); err != nil {
			return nil, err
		}
	}
	for _, name := range s.Fields {
		if err := p.addField(name); err != nil {
			return nil, err
		}
	}
	if len(p.parts) == 0 {
		return nil, errors.New("there is no named field to print")
	}
	if err := p.addStandIns(); err != nil {
		return nil, err
	}
	p.renameRight()
	return &p.pairPlan, nil
}

func namesIn(layout *recfile.Layout) map[string]bool {
	names := map[string]bool{}
	for field := range layout.Fields() {
		name, _ := cutSubscripts(field.Label())
		names[recfile.FoldName(name)] = true
	}
	return names
}

func cutSubscripts(name string) (base, subscripts string) {
	if at := strings.IndexByte(name, '['); at >= 0 {
		return name[:at], name[at:]
	}
	return name, ""
}

func (p *pairPlanner) addAll() error {
	for side, view := range p.views {
		if err := view.AddAll(); err != nil {
			return err
		}
		for _, shape := range view.Shapes {
			if side == 0 || p.sharedKey(side, shape) < 0 {
				p.addShape(side, shape)
			}
		}
	}
	return nil
}

// addField looks for a name in the left layout, then in the right, and then among the names that the right one's get.
func (p *pairPlanner) addField(name string) error {
	leftErr := p.addFrom(0, name)
	if leftErr == nil {
		return nil
	}
	rightErr := p.addFrom(1, name)
	if rightErr == nil {
		return nil
	}
	for field := range p.Layouts[1].Fields() {
		base, subscripts := cutSubscripts(name)
		own, _ := cutSubscripts(field.Label())
		if field.Name != "" && recfile.FoldName(p.rightName(own)) == recfile.FoldName(base) {
			return p.addFrom(1, own+subscripts)
		}
	}
	if leftErr.Error() == rightErr.Error() {
		return leftErr
	}
	return fmt.Errorf("in the first file, %w; in the second, %w", leftErr, rightErr)
}

func (p *pairPlanner) addFrom(side int, name string) error {
	view := p.views[side]
	first := len(view.Shapes)
	if _, err := view.Add(name); err != nil {
		return err
	}
	for _, shape := range view.Shapes[first:] {
		p.addShape(side, shape)
	}
	return nil
}

// addShape extends the last part if it can, so that most rows take only a few. A shared key has a part to itself.
func (p *pairPlanner) addShape(side int, shape recfile.Shape) {
	if len(p.parts) > 0 {
		last := &p.parts[len(p.parts)-1]
		follows := last.side == side && last.to() == shape.From
		if follows && p.sharedKey(side, shape) < 0 && p.sharedKey(side, last.shapes[0]) < 0 {
			last.shapes = append(last.shapes, shape)
			return
		}
	}
	p.parts = append(p.parts, pairPart{side: side, shapes: []recfile.Shape{shape}})
}

// sharedKey returns which key a shape is, if that key has one name on both sides, and otherwise -1.
func (p *pairPlanner) sharedKey(side int, shape recfile.Shape) int {
	if shape.Parts != nil {
		return -1
	}
	column := p.views[side].Columns[shape.From]
	for i, key := range p.Keys[side] {
		isColumn := key.Field == column.Field && key.Shift == column.Shift
		if isColumn && recfile.FoldName(key.Name()) == recfile.FoldName(p.Keys[1-side][i].Name()) {
			return i
		}
	}
	return -1
}

func (p *pairPlanner) addStandIns() error {
	right := p.views[1]
	for i := range p.parts {
		part := &p.parts[i]
		key := p.sharedKey(part.side, part.shapes[0])
		if part.side == 1 || key < 0 {
			continue
		}
		if _, err := right.Add(p.Keys[1][key].Name()); err != nil {
			return err
		}
		part.standIn = &pairPart{side: 1, shapes: slices.Clone(right.Shapes[len(right.Shapes)-1:])}
	}
	return nil
}

// rightName returns the name under which a field of the right layout is printed.
func (p *pairPlanner) rightName(name string) string {
	base, subscripts := cutSubscripts(name)
	if !p.leftNames[recfile.FoldName(base)] {
		return name
	}
	for p.leftNames[recfile.FoldName(base)] || p.rightNames[recfile.FoldName(base)] {
		base += secondSuffix
	}
	return base + subscripts
}

func (p *pairPlanner) renameRight() {
	columns := p.views[1].Columns
	for i := range columns {
		columns[i].Name = p.rightName(columns[i].Name)
	}
	for _, part := range p.parts {
		for i := 0; i < len(part.shapes) && part.side == 1; i++ {
			part.shapes[i].Name = p.rightName(part.shapes[i].Name)
		}
	}
}

func (p *pairPlan) columns(mayLackLeft bool) []rows.Column {
	var columns []rows.Column
	for _, part := range p.parts {
		for _, c := range p.views[part.side].Columns[part.from():part.to()] {
			column := FieldColumn(c.Name, c.Field)
			if mayLackLeft && part.standIn != nil {
				column.Type = commonType(column.Type, typeOf(p.views[1].Columns[part.standIn.from()].Field))
			}
			columns = append(columns, column)
		}
	}
	return columns
}

// commonType returns a type that holds the values of two others.
func commonType(a, b table.Column) table.Column {
	a.Name = b.Name
	switch {
	case a == b:
		return a
	case a.Kind == b.Kind:
		return table.Column{Kind: a.Kind}
	}
	return table.Column{}
}
