package interp

import "amt/script/internal/syntax"

// barePrintField compiles the field of a print layout that a name stands for, or returns nil. It is tried after all
// else, so that a field never hides a member, a routine or a built-in of its name.
func (c *compiler) barePrintField(name *syntax.Name) *expr {
	for s := c.scope; s != nil; s = s.outer {
		var owners []*variable
		for _, v := range s.order {
			if v.typ.name == "printlayout" && layoutOf(v.typ).field(name.Key) != nil {
				owners = append(owners, v)
			}
		}
		switch len(owners) {
		case 0:
		case 1:
			return printField(c.use(owners[0], name.Pos), layoutOf(owners[0].typ).field(name.Key))
		default:
			c.errorf(name.Pos, "%s is ambiguous: write %s.%[1]s or %[3]s.%[1]s", name.Text, owners[0].name.Text, owners[1].name.Text)
			return badExpr()
		}
	}
	return nil
}

// fieldClearer compiles what gives the fields of a print layout their first values again.
func (c *compiler) fieldClearer(e *expr) func() {
	layout, values := layoutOf(e.typ), pointer[elements](e)
	return func() {
		items := values().items
		for i, v := range layout.fields {
			v.reset(&items[i])
		}
		for _, v := range layout.lifted {
			v.reset(v.slot)
		}
	}
}
