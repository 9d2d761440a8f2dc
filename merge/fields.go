package merge

import (
	"errors"
	"fmt"
	"slices"

	"amt/internal/base/remedy"
	"amt/recfile"
)

// pair is two columns that are compared.
type pair struct {
	name      string
	columns   [2]int // in each side's view
	keys      [2]recfile.Key
	tolerance tolerance
	tolerant  bool
	// spelling is nil unless a rule says how the sides write their values.
	spelling *spelling
	// mixed says that one side has a number, and the other text that may spell it.
	mixed bool
	// onlyIfBad marks a key that is not among the compared fields.
	onlyIfBad bool
	// nullIsZero lets a table's null equal zero.
	nullIsZero bool
	// isAlwaysNull marks the side whose table has no column for this occurrence.
	isAlwaysNull [2]bool
}

// noColumn is the column of a pair that is in no view.
const noColumn = -1

// loner is a field that only one layout has.
type loner struct {
	side  int
	place place
	name  string
}

// fields is what one goroutine needs to compare records field by field.
type fields struct {
	layouts  [2]*recfile.Layout
	views    [2]*recfile.View
	pairs    []pair
	keys     []pair
	tails    bool // the text past the layouts' ends is compared too
	unpaired []loner
	// hidden is the columns that only REDEFINES branches outside the comparison describe.
	hidden     []*recfile.Field
	isTolerant bool
	// ruled holds the values to which each name of a rule has applied.
	ruled map[string][]string
}

func newFields(inputs [2]Input, m Matching) (*fields, error) {
	f := &fields{layouts: [2]*recfile.Layout{inputs[0].Reader.Layout(), inputs[1].Reader.Layout()}}
	if f.layouts[0] == nil || f.layouts[1] == nil {
		f.tails = true
		if f.layouts[0] != f.layouts[1] || m.namesFields() {
			return nil, errors.New("to compare fields, both files need a layout, unless they are tables")
		}
		return f, nil
	}
	f.tails = len(m.Only) == 0 && (m.Fillers || !f.layouts[0].IsPartial() && !f.layouts[1].IsPartial())
	for i, in := range inputs {
		options := recfile.ViewOptions{Fillers: m.Fillers}
		if in.Variants != nil {
			options.Variants = in.Variants()
		}
		view, err := recfile.NewView(f.layouts[i], options)
		if err != nil {
			return nil, err
		}
		if err := view.AddAll(); err != nil {
			return nil, err
		}
		f.views[i] = view
	}
	if f.layouts[0] == f.layouts[1] && len(m.Only) == 0 {
		f.hidden = f.views[0].Hidden()
	}
	if err := f.match(inputs, m); err != nil {
		return nil, err
	}
	f.settleKinds(inputs)
	areEmpty := isEmptyTable(f.layouts[0]) && isEmptyTable(f.layouts[1])
	if len(f.pairs) == 0 && len(inputs[0].Keys) == 0 && !areEmpty && (f.layouts[0] != f.layouts[1] || !f.tails) {
		return nil, remedy.Errorf("no field is left to compare; where two layouts name a field differently, pair it with %s", remedy.Map.To("left=right"))
	}
	return f, nil
}

// match pairs the fields and the keys, and gives them their rules.
func (f *fields) match(inputs [2]Input, m Matching) (err error) {
	if m.Map, err = f.expandMap(m); err != nil {
		return err
	}
	if m.Only, err = f.expandOnly(m); err != nil {
		return err
	}
	if err := f.pairUp(inputs, m); err != nil {
		return err
	}
	for _, name := range m.Ignore {
		if err := f.ignore(name); err != nil && !slices.Contains(m.Optional, name) {
			return err
		}
	}
	for i, key := range inputs[0].Keys {
		keys := [2]recfile.Key{key, inputs[1].Keys[i]}
		mixed := keys[0].AsNumber || keys[1].AsNumber
		f.keys = append(f.keys, pair{name: key.Name(), columns: [2]int{noColumn, noColumn}, keys: keys, mixed: mixed, onlyIfBad: true})
	}
	return f.applyRules(m)
}

// watchKeys adds the keys that are not compared as fields. Keys that cannot be read all pair with one another, so a
// comparison that lets them pass must still look at what they hold.
func (f *fields) watchKeys() {
	for _, key := range f.keys {
		isCompared := func(p pair) bool { return placeOf(p.keys[0]) == placeOf(key.keys[0]) }
		if key.keys[0].Field.Parent != nil && !slices.ContainsFunc(f.pairs, isCompared) {
			f.pairs = append(f.pairs, key)
		}
	}
}

// place is a value's position in a record.
type place struct {
	field *recfile.Field
	shift int
}

func placeOf(key recfile.Key) place { return place{key.Field, key.Shift} }

func (f *fields) pairUp(inputs [2]Input, m Matching) error {
	whole := [2][]recfile.Column{f.views[0].Columns, f.views[1].Columns}
	mapped := m.Map
	if len(m.Only) > 0 {
		mapped = nil
		whole = [2][]recfile.Column{}
		for _, name := range m.Only {
			mapped = append(mapped, [2]string{name, m.Partner(name)})
		}
	}
	for _, names := range mapped {
		if err := f.pairNamed(names); err != nil {
			return err
		}
	}
	taken := [2]map[place]bool{{}, {}}
	for side := range 2 {
		for _, p := range f.pairs {
			taken[side][placeOf(p.keys[side])] = true
		}
	}
	right := map[string]int{}
	for i, name := range pairingNames(whole[1]) {
		if c := whole[1][i]; !taken[1][place{c.Field, c.Shift}] {
			right[name] = i
		}
	}
	for i, name := range pairingNames(whole[0]) {
		if partner, ok := right[name]; ok && !taken[0][place{whole[0][i].Field, whole[0][i].Shift}] {
			p := f.add(i, partner)
			taken[0][placeOf(p.keys[0])] = true
			taken[1][placeOf(p.keys[1])] = true
		}
	}
	f.pairLoosely(whole, taken)
	f.pairWithNulls(whole, taken)
	slices.SortStableFunc(f.pairs, func(a, b pair) int {
		return a.keys[0].Field.Offset + a.keys[0].Shift - b.keys[0].Field.Offset - b.keys[0].Shift
	})
	for side, in := range inputs {
		for _, key := range in.Keys {
			taken[side][placeOf(key)] = true
		}
		f.noteUnpaired(side, whole[side], taken[side])
	}
	return nil
}

// noteUnpaired names each field once, also a table of which only the last occurrences have no partner.
func (f *fields) noteUnpaired(side int, columns []recfile.Column, taken map[place]bool) {
	isNoted := map[*recfile.Field]bool{}
	for _, c := range columns {
		at := place{c.Field, c.Shift}
		if taken[at] || c.Field.Name == "" || isNoted[c.Field] {
			continue
		}
		isNoted[c.Field] = true
		name := c.Field.Label()
		if c.Shift > 0 {
			name = c.Name
		}
		f.unpaired = append(f.unpaired, loner{side, at, name})
	}
}

// pairingNames returns the names by which columns find their partners. Fillers pair in their order.
func pairingNames(columns []recfile.Column) []string {
	names := make([]string, len(columns))
	fillers := 0
	for i, c := range columns {
		names[i] = recfile.FoldName(c.Name)
		if c.Field.Name == "" {
			fillers++
			names[i] = fmt.Sprint(" ", fillers)
		}
	}
	return names
}

func (f *fields) pairNamed(names [2]string) error {
	var from [2]int
	for side, view := range f.views {
		var err error
		if from[side], err = view.Add(names[side]); err != nil {
			return fmt.Errorf("%s file: %w", [...]string{"first", "second"}[side], err)
		}
	}
	n, other := len(f.views[0].Columns)-from[0], len(f.views[1].Columns)-from[1]
	if n != other {
		return fmt.Errorf("%s holds %d values and %s holds %d, so they do not pair: map their fields one by one", names[0], n, names[1], other)
	}
	for i := range n {
		f.add(from[0]+i, from[1]+i)
	}
	return nil
}

func (f *fields) add(left, right int) pair {
	p := pair{columns: [2]int{left, right}}
	for side, column := range p.columns {
		c := f.views[side].Columns[column]
		p.keys[side] = recfile.Key{Field: c.Field, Shift: c.Shift}
	}
	c := f.views[0].Columns[left]
	p.name = c.Name
	if c.Field.Name == "" {
		p.name = fmt.Sprintf("FILLER@%d", c.Field.Offset+c.Shift+1)
	}
	p.mixed = matchKinds(&p.keys[0], &p.keys[1])
	f.pairs = append(f.pairs, p)
	return p
}

// matchKinds makes a text field that stands against a number count as one, and reports whether it did.
func matchKinds(left, right *recfile.Key) bool {
	if matchBooleans(left, right) {
		return false
	}
	isNumeric := left.AsNumber || right.AsNumber || left.Field.IsNumber() || right.Field.IsNumber()
	left.AsNumber = isNumeric && !left.Field.IsNumber()
	right.AsNumber = isNumeric && !right.Field.IsNumber()
	return left.AsNumber || right.AsNumber
}
