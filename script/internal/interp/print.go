package interp

import (
	"slices"

	"amt/script/internal/page"
)

func printTable() table {
	return table{title: "Printing", functions: []builtin{{
		name: "print", signature: "PRINT (layout [, line | NOSKIP] [, printer])", min: 1, max: 3,
		help: "Prints a layout at the next free line or at that line, on a new page if it is taken. " +
			"NOSKIP joins the layout to the line that was printed last.",
		compile: compilePrint,
	}, {
		name: "header", signature: "HEADER (layout | routine | CLEAR [, printer])", min: 1, max: 2,
		help:    "Adds to what starts each page. A routine may take the printer as its parameter. CLEAR ends the page and removes all headers.",
		compile: compileHeader,
	}, {
		name: "footer", signature: "FOOTER (layout | routine, height | CLEAR [, printer])", min: 1, max: 3,
		help:    "Adds to what stands at the foot of each page, the last one too. CLEAR ends the page and removes all footers.",
		compile: compileFooter,
	}, {
		name: "skip", signature: "SKIP (lines | TOP [, printer])", min: 1, max: 2,
		help:    "Leaves that many lines blank, or ends the page if it has no room for them. TOP ends the page, unless nothing is on it yet.",
		compile: compileSkip,
	}, {
		name: "newpage", signature: "NEWPAGE ([printer])", max: 1, ours: true,
		help:    "Is SKIP (TOP).",
		compile: func(c *call) *expr { return c.endPage(c.printerArg(0)) },
	}, {
		name: "level_break", signature: "LEVEL_BREAK (value, [footer [, line]], [header [, line]])\n    SUM (source, total)\n    ...", min: 1, max: many,
		help: "Divides the passes of a READFILE or query loop into groups with one value. Each group gets the header before it and the footer after it; " +
			"both are layouts or routines. SUM adds up over the group, and is cleared after the footer. Write the widest group first.",
		compile: compileLevelBreak,
	}}, items: []builtin{{
		name: "prout", signature: "PROUT : printer",
		help:    "The default printer: standard output, or the file of `--print`.",
		compile: func(c *call) *expr { return c.prout() },
	}},
		types:   []*hostType{printLayoutType(), printerType()},
		members: map[string][]builtin{"printer": printerProperties()},
		finish:  finishPrinting,
	}
}

// printerArg compiles argument i as a printer, which is PROUT if it was left out.
func (c *call) printerArg(i int) func() *printer {
	if len(c.args) > i+1 {
		c.errorf(c.argPos(i+1), "%s takes nothing after its printer", c.title())
	}
	if c.has(i) {
		return pointer[printer](c.host(i, "printer"))
	}
	return pointer[printer](c.prout())
}

func (c *call) checkPaging(err error) {
	if err != nil {
		c.m.fail(c.at, "%s: %w", c.title(), err)
	}
}

func compilePrint(c *call) *expr {
	layout, noSkip := c.host(0, "printlayout"), c.word(1, "noskip") != ""
	line := func() int64 { return page.NextLine }
	var target func() *printer
	if noSkip {
		c.printing().holds = true
	} else if c.has(1) {
		if second := c.value(1); second.typ.name == "printer" && len(c.args) == 2 {
			target = pointer[printer](second)
		} else if second.typ.kind == kindNumber {
			line = c.whole(second)
		} else {
			c.mismatch(second, "a line number or NOSKIP")
		}
	}
	if target == nil {
		target = c.printerArg(2)
	}
	return c.printStatement(layout, line, target, noSkip)
}

func (c *call) printStatement(layout *expr, line func() int64, target func() *printer, noSkip bool) *expr {
	render := c.renderer(layout)
	var clearFields func()
	if c.m.Vendor {
		clearFields = c.fieldClearer(layout)
	}
	c.calls++ // A header or footer may be a routine.
	var spare []byte
	return action(func() {
		at, p := line(), target()
		lines := render(spare[:0])
		spare = nil // A header may come back to this very statement.
		c.checkPaging(p.open(c.m))
		if noSkip {
			c.checkPaging(p.Overprint(lines))
		} else {
			c.checkPaging(p.Print(lines, at))
		}
		spare = lines
		if clearFields != nil {
			clearFields()
		}
	})
}

func compileSkip(c *call) *expr {
	target := c.printerArg(1)
	if c.word(0, "top") != "" && !c.isVariable("top") {
		return c.endPage(target)
	}
	lines := c.integer(0)
	c.calls++ // A header or footer may be a routine.
	return action(func() {
		count, p := c.lineCount("a SKIP", lines()), target()
		c.checkPaging(p.open(c.m))
		c.checkPaging(p.Skip(count))
	})
}

func (c *call) endPage(target func() *printer) *expr {
	return action(func() { c.checkPaging(target().EndPage()) })
}

func compileHeader(c *call) *expr {
	c.notInHeader()
	if c.word(0, "clear") != "" {
		target := c.printerArg(1)
		return action(func() { c.checkPaging(target().ClearHeaders()) })
	}
	if r := c.routineArg(0); r != nil {
		state := c.printing()
		state.headerRoutines = append(state.headerRoutines, r)
	}
	margin, target := c.margin(), c.printerArg(1)
	return action(func() {
		p := target()
		c.checkPaging(p.AddHeader(margin(p)))
	})
}

// notInHeader refuses what it can see before the run; the printer refuses the rest.
func (c *call) notInHeader() {
	state, r := c.printing(), c.routine
	state.checks = append(state.checks, func() {
		if slices.Contains(state.headerRoutines, r) {
			c.errorf(c.at, "HEADER cannot be used from within a header, which %s is", r.name)
		}
	})
}

func compileFooter(c *call) *expr {
	if c.word(0, "clear") != "" {
		target := c.printerArg(1)
		return action(func() { c.checkPaging(target().ClearFooters()) })
	}
	margin, printerAt := c.margin(), 1
	var height func() int64
	if r := c.routineArg(0); r != nil {
		if !c.has(1) {
			c.errorf(c.at, "a footer routine needs its height in lines: FOOTER (%s, 2)", r.name)
			return badExpr()
		}
		height = c.integer(1)
		printerAt = 2
	}
	target := c.printerArg(printerAt)
	return action(func() {
		p := target()
		footer := margin(p)
		if height != nil {
			footer.Height = int(c.lineCount("the height of a footer", height()))
		}
		c.checkPaging(p.AddFooter(footer))
	})
}

func (c *call) lineCount(what string, n int64) int64 {
	if n < 0 || n > page.MaxLength {
		c.m.fail(c.at, "%s is from 0 to %d lines, not %d", what, page.MaxLength, n)
	}
	return n
}

// margin compiles the first argument, a layout or a routine, as the header or footer of a printer.
func (c *call) margin() func(*printer) page.Margin {
	if r := c.routineArg(0); r != nil {
		return c.printing().addMarginStatement(c.marginRoutine(r, 0))
	}
	layout := c.host(0, "printlayout")
	render, height := c.renderer(layout), len(layoutOf(layout.typ).lines)
	c.keepMarginLayout(layout)
	return c.printing().addMarginStatement(func(p *printer) page.Margin {
		return page.Margin{Height: height, Print: func() { c.checkPaging(p.Print(render(nil), page.NextLine)) }}
	})
}

// marginRoutine compiles the call of r, which argument i names, as a header or footer.
func (c *call) marginRoutine(r *routine, i int) func(*printer) page.Margin {
	site := c.at
	if !r.def.Broken && (len(r.params) > 1 || len(r.params) == 1 && !r.params[0].typ.same(c.hostType("printer"))) {
		role := c.name.Key
		if role == "level_break" {
			role = "header or footer"
		}
		c.errorf(c.argPos(i), "%s can take one parameter of type PRINTER, or none, to be a %s", r.name, role)
	}
	return func(p *printer) page.Margin {
		return page.Margin{Print: func() {
			args := []slot{{ref: p}}
			if r.module.exits {
				c.m.callExitable(r, site, args)
			} else {
				c.m.call(r, site, args)
			}
		}}
	}
}
