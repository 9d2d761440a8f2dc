package interp

import (
	"slices"

	"amt/recfile"
	"amt/script/internal/fileid"
	"amt/script/internal/syntax"
)

// sharedMemory is the one record in which the layouts of a SHARED entry lie. Each of them starts at its first column.
type sharedMemory struct {
	layout *recfile.Layout
	slot   *slot
}

// noteSharedNames adds the layouts that SHARED entries name to those whose storage must be a record.
func noteSharedNames(defs []*syntax.Def, overlaid map[string]bool) {
	for _, d := range defs {
		for _, name := range d.Names {
			if d.Section == "shared_layouts" {
				overlaid[name.Key] = true
			}
		}
	}
}

// shareLayouts takes in the SHARED entries among definitions whose variables have been declared.
func (c *compiler) shareLayouts(defs []*syntax.Def) {
	for _, d := range defs {
		if d.Section != "shared_layouts" || d.Type == nil {
			continue
		}
		if d.Type.Name.Key != "shared" || len(d.Names) < 2 || d.Value != nil || d.Dims != nil || d.Clauses != nil {
			c.errorf(d.Pos, "an entry of SHARED_LAYOUTS names layouts that are defined under VAR, as in: r_head, r_detail : shared")
			continue
		}
		if layouts := c.layoutsToShare(d.Names); layouts != nil && c.checkExtras(d.Type, nil) {
			c.share(layouts, d.Pos)
		}
	}
}

// layoutsToShare returns the variables of those names, or nil after a fault.
func (c *compiler) layoutsToShare(names []*syntax.Name) []*variable {
	var layouts []*variable
	for _, name := range names {
		v := c.scope.variables[name.Key]
		switch {
		case v == nil:
			c.errorf(name.Pos, "%s is not among these definitions, so it cannot be shared here", name.Text)
		case v.typ.kind == kindBad:
		case v.member == nil || !v.typ.isTextual() || v.member.dims != nil || v.reset == nil || v.readOnly != "":
			c.errorf(name.Pos, "%s cannot be shared: that takes a structure or an alpha of a fixed size, which redefines nothing", name.Text)
		case v.member.shared != nil || slices.Contains(layouts, v):
			c.errorf(name.Pos, "%s is shared twice; name all that share one memory in one entry", name.Text)
		default:
			c.lint.noteNamed(v)
			layouts = append(layouts, v)
			continue
		}
		return nil
	}
	return layouts
}

// share moves the layouts, and all that redefines them, to one record.
func (c *compiler) share(layouts []*variable, pos syntax.Pos) {
	layout, err := unionOf(layouts)
	if err != nil {
		c.errorf(pos, "%v", err)
		return
	}
	memory := &sharedMemory{layout: layout, slot: new(slot)}
	first := recfile.NewRecord(layout, c.m.Signs)
	first.SetColumns(0, layout.Size, nil)
	first.Clear(layouts[0].member.field, 0)
	for _, v := range slices.Backward(layouts) {
		c.storeValues(&slot{ref: first}, v.member, nil)
		own := v.slot
		for _, other := range c.scope.order {
			if other.slot == own {
				other.slot = memory.slot
			}
		}
		v.reset = func(s *slot) { s.ref = first.Clone() }
		// As a record layout, it is now only a part of its record.
		v.member.detached = v.member.layout
		v.member.layout = nil
		v.member.shared = memory
	}
}

// unionOf returns a layout that is as long as the longest of the variables. It is plain text unless one of them has
// packed or binary fields, whose bytes must not be taken for text. Then they are its REDEFINES branches.
func unionOf(layouts []*variable) (*recfile.Layout, error) {
	var branches []*recfile.Field
	for _, v := range layouts {
		branch := copyField(v.member.field, map[*recfile.Field]*recfile.Field{})
		branch.Name = v.name.Text
		branches = append(branches, branch)
	}
	slices.SortStableFunc(branches, func(a, b *recfile.Field) int { return b.Size - a.Size })
	longest := branches[0]
	if !slices.ContainsFunc(branches, fileid.HoldsBytes) {
		return recfile.NewLayout("", []*recfile.Field{{Name: longest.Name, Kind: recfile.Text, Size: longest.Size}})
	}
	for _, branch := range branches[1:] {
		branch.Redefines = longest
	}
	return recfile.NewLayout("", branches)
}

// readInto makes b, which passes its records through own, read each into all of the memory. The longer layouts
// then show the rest of the record too.
func (memory *sharedMemory) readInto(b *buffer, own *recfile.Record) {
	layout := b.Layout
	b.whole = memory.layout
	b.Load = func(src *recfile.Record) error {
		// This finds a record that ends within a number of the layout that the program named.
		if err := own.Load(src, layout); err != nil {
			return err
		}
		return memory.slot.ref.(*recfile.Record).Load(src, memory.layout)
	}
}
