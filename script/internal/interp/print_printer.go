package interp

import (
	"errors"
	"slices"
	"strings"

	"amt/internal/base/safefile"
	"amt/script/internal/fileid"
	"amt/script/internal/page"
)

// printing is the printers of one program, and where they write.
type printing struct {
	m         *machine
	prout     *printer
	printers  []*printer
	ids       []string
	outputs   []*printOutput
	holds     bool // the program uses NOSKIP
	isStarted bool

	// margins has what each HEADER and FOOTER in the source adds to a printer.
	margins        []func(*printer) page.Margin
	headerRoutines []*routine
	checks         []func()
}

// printOutput is standard output or a print file.
type printOutput struct {
	page.Sheet
	path string // "-" is standard output
	file *fileid.PrintFile
}

// printer is an output id.
type printer struct {
	*page.Printer
	*printOutput
	name, dontPrint slot
}

func (c *compiler) printing() *printing {
	return shared(c, func() *printing {
		state := &printing{m: c.m}
		state.prout = state.newPrinter("prout", c.m.Print)
		return state
	})
}

func (c *compiler) prout() *expr {
	p := c.printing().prout
	return refExpr(c.hostType("printer"), func() any { return p })
}

// newPrinter lets printers that name the same file share it.
func (s *printing) newPrinter(id, path string) *printer {
	s.ids = append(s.ids, id)
	for overridden, other := range s.m.Files {
		if strings.EqualFold(overridden, id) {
			path = other
		}
	}
	if path == "" {
		path = "-"
	}
	i := slices.IndexFunc(s.outputs, func(o *printOutput) bool { return samePrintFile(o.path, path) })
	if i < 0 {
		i = len(s.outputs)
		s.outputs = append(s.outputs, &printOutput{path: path})
	}
	p := &printer{Printer: page.NewPrinter(&s.outputs[i].Sheet), printOutput: s.outputs[i]}
	p.name.setString(strings.ToUpper(id))
	s.printers = append(s.printers, p)
	return p
}

func samePrintFile(a, b string) bool {
	return a == b || a != "-" && b != "-" && safefile.SamePath(a, b)
}

func printerType() *hostType {
	return &hostType{
		name: "printer", signature: "name : PRINTER ['file']", ours: true,
		help: "An output id with its own pages. Without a file it writes where PROUT does; `--file NAME=PATH` overrides either. " +
			"As a parameter it is passed by value.",
		usage: asParam, clauses: []string{"path"},
		lacks: []lack{{"amt has no print queue", "alsotoports banner copies daystokeep"}},
		declare: func(d *declaration) func() any {
			state := d.printing()
			p := state.prout // for an OPTIONAL parameter
			if d.def.Names != nil {
				path := state.prout.path
				if d.def.Type.Path != nil {
					path = d.def.Type.Path.Value
				}
				p = state.newPrinter(d.variable.name.Key, path)
			}
			return func() any { return p }
		},
	}
}

func printerProperties() []builtin {
	count := func(name, signature, help string, ours bool, find func(*printer) *int64) builtin {
		return builtin{name: name, signature: signature, help: help, ours: ours,
			compile: func(c *call) *expr {
				target := pointer[printer](c.self)
				return integerExpr(func() int64 { return *find(target()) })
			},
			set: func(c *call, value *expr) func() {
				target, n := pointer[printer](c.self), c.whole(value)
				return func() { *find(target()) = c.lineCount(strings.ToUpper(name), n()) }
			},
		}
	}
	stored := func(typ *dataType, find func(*printer) *slot) func(*call) *expr {
		return func(c *call) *expr {
			target := pointer[printer](c.self)
			e := load(typ, location{find: func() *slot { return find(target()) }})
			e.place.part = "a property"
			return e
		}
	}
	printed := count("linesprinted", "printer.LINESPRINTED : integer", "How many lines the page has so far, its header included. It cannot be set.",
		false, func(p *printer) *int64 { return &p.Printed })
	printed.set = nil
	pages := count("pagesprinted", "printer.PAGESPRINTED : integer", "How many pages have been started, the present one included. It cannot be set.",
		false, func(p *printer) *int64 { return &p.Pages })
	pages.set = nil
	return []builtin{
		count("maxlines", "printer.MAXLINES : integer", "The lines of a page, header and footer included: 60 at first. With 0 a page never fills up.",
			false, func(p *printer) *int64 { return &p.Length }),
		count("pagelength", "printer.PAGELENGTH : integer", "Is MAXLINES.", true, func(p *printer) *int64 { return &p.Length }),
		pages,
		count("pagenumber", "printer.PAGENUMBER : integer", "The number of the page, from 1; after SKIP (TOP), of the next. Set it to count from another number.",
			true, func(p *printer) *int64 { return &p.Number }),
		printed, {
			name: "printer", signature: "printer.PRINTER : string",
			help:    "The name of the device, at first that of the id. It can be set, and does not change where the lines go.",
			compile: stored(stringType, func(p *printer) *slot { return &p.name }),
		}, {
			name: "dontprint", signature: "printer.DONTPRINT : boolean",
			help:    "Asks that the print be filed and not sent to a device, which is all that amt ever does.",
			compile: stored(boolType, func(p *printer) *slot { return &p.dontPrint }),
		},
	}
}

// key is the same for all paths to one output.
func (o *printOutput) key() string {
	if o.path == "-" {
		return o.path
	}
	return safefile.Canonical(o.path)
}

// open starts a print file when it is first printed to, so that a report leaves those it does not use alone.
func (o *printOutput) open(m *machine) error {
	if o.Out != nil {
		return nil
	}
	file, err := m.files.CreatePrintFile(o.target(m), o.Used())
	if err != nil {
		return err
	}
	o.file = file
	o.Out = file.Writer
	return nil
}

// finishPrinting comes after all that opens files, so that the last footers run while those are still open.
func finishPrinting(c *compiler) {
	state := c.printing()
	for _, check := range state.checks {
		check()
	}
	c.m.atStart = append(c.m.atStart, state.start)
	c.m.atEnd = append(c.m.atEnd, state.closeOutputs, state.endPages)
}

func (s *printing) start() error {
	s.m.printed = &page.Sheet{}
	for _, o := range s.outputs {
		o.Holds = s.holds
		if s.m.handover.printed[o.key()] {
			o.Continue()
		}
		if o.target(s.m) == "-" {
			o.Out = s.m.out
			s.m.printed = &o.Sheet
		}
	}
	s.isStarted = true
	if s.m.restart.keeper != nil {
		return nil // The file is written in its place, so it is not emptied before that is needed.
	}
	return s.prout.open(s.m)
}

// endPages gives the last pages their footers, unless the run failed: such a report must not look complete.
func (s *printing) endPages(failure error) error {
	for _, p := range s.printers {
		if failure == nil && !p.InMargin() {
			if err := p.EndPage(); err != nil {
				return err
			}
		}
	}
	return nil
}

// closeOutputs keeps what a failed run has printed, but does not replace an earlier report by nothing.
func (s *printing) closeOutputs(failure error) (err error) {
	if !s.isStarted {
		return nil
	}
	if failure == nil {
		err = s.prout.open(s.m)
	}
	for _, o := range s.outputs {
		o.Release()
		s.m.handover.printed[o.key()] = o.Used()
		if o.file != nil {
			err = errors.Join(err, o.file.Close(failure == nil || o.Used()))
		}
	}
	return err
}

func (s *printing) inMargin() bool {
	return slices.ContainsFunc(s.printers, func(p *printer) bool { return p.InMargin() })
}
