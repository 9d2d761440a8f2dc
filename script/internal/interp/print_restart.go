package interp

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"

	"amt/script/internal/page"
	"amt/script/internal/restart"
)

// Standard output cannot be cut back. So a report with SRN prints to a file in its restart folder instead, and shows
// that when it ends. A second file holds how many of its bytes have been shown.
const (
	heldBackFile = "print"
	shownFile    = "print-shown"
)

// addMarginStatement numbers a HEADER or FOOTER, so that a restart can add its margin again.
func (s *printing) addMarginStatement(create func(*printer) page.Margin) func(*printer) page.Margin {
	number := len(s.margins) + 1
	numbered := func(p *printer) page.Margin {
		margin := create(p)
		margin.Statement = number
		return margin
	}
	s.margins = append(s.margins, numbered)
	return numbered
}

// keepMarginLayout keeps the fields of a header or footer, since a report often fills those in only at its start.
func (c *compiler) keepMarginLayout(layout *expr) {
	r := c.routine
	c.ifRestartable(func() {
		if !c.sound() {
			return
		}
		if r != c.report.main {
			// The layout may be a variable of that routine, which a recovery has not called.
			c.statics = append(c.statics, r.locals...)
		}
		values := pointer[elements](layout)
		for i, v := range layoutOf(layout.typ).fields {
			if v.computed == nil {
				c.keepVariable(&keptVariable{name: layout.name() + "." + v.name.Key, typ: v.typ, find: func() *slot { return &values().items[i] }})
			}
		}
		for _, v := range layoutOf(layout.typ).lifted {
			c.keepWhole(v, nil)
		}
	})
}

// target returns the file that gets the lines.
func (o *printOutput) target(m *machine) string {
	if o.path == "-" && m.restart.keeper != nil {
		return m.restart.keeper.File(heldBackFile)
	}
	return o.path
}

func (s *printing) refuseStreams() error {
	for _, o := range s.outputs {
		if err := restart.RefuseStream(o.target(s.m)); err != nil {
			return err
		}
	}
	return nil
}

func (s *printing) pagePrinters() (printers []*page.Printer) {
	for _, p := range s.printers {
		printers = append(printers, p.Printer)
	}
	return printers
}

// saveState writes out what has been printed, and notes in state how far that is.
func (s *printing) saveState(state *restart.State) (err error) {
	for _, p := range s.printers {
		saved := p.Printer.State() //nolint:staticcheck // Its sheet has a State too.
		saved.Name = restart.Text(p.name.text)
		saved.DontPrint = p.dontPrint.n != 0
		state.Printers = append(state.Printers, saved)
	}
	for _, o := range s.outputs {
		saved := o.State(s.pagePrinters())
		if o.file != nil {
			if err := o.file.Flush(); err != nil {
				return err
			}
			if saved.Written, err = restart.Measure(o.target(s.m)); err != nil {
				return err
			}
		}
		state.Prints = append(state.Prints, saved)
	}
	return nil
}

// notePoint tells the undo log which print files go on growing.
func (s *printing) notePoint() {
	for _, o := range s.outputs {
		if o.file != nil {
			s.m.restart.keeper.Undo.StaysOpen(o.target(s.m))
		}
	}
}

func (s *printing) fits(state *restart.State) bool {
	isUnknown := func(margin restart.Margin) bool { return margin.Statement < 1 || margin.Statement > len(s.margins) }
	for _, p := range state.Printers {
		if slices.ContainsFunc(slices.Concat(p.Headers, p.Footers), isUnknown) {
			return false
		}
	}
	return len(state.Printers) == len(s.printers) && len(state.Prints) == len(s.outputs)
}

// restoreState is the reverse of saveState, once the files have been cut back.
func (s *printing) restoreState(state *restart.State) error {
	for i, p := range s.printers {
		saved := state.Printers[i]
		p.name.setString(string(saved.Name))
		p.dontPrint.setBool(saved.DontPrint)
		//nolint:staticcheck // Its sheet has a SetState too.
		p.Printer.SetState(saved, func(saved restart.Margin) page.Margin {
			margin := s.margins[saved.Statement-1](p)
			margin.Height = saved.Height
			return margin
		})
	}
	for i, o := range s.outputs {
		o.SetState(state.Prints[i], s.pagePrinters())
		if state.Prints[i].Written == nil {
			continue
		}
		s.m.restart.keeper.Undo.StaysOpen(o.target(s.m))
		if err := o.open(s.m); err != nil {
			return err
		}
	}
	return nil
}

// showHeldBack writes to standard output what has been printed for it and has not been shown yet.
func (s *printing) showHeldBack() error {
	keeper := s.m.restart.keeper
	file, err := os.Open(keeper.File(heldBackFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It was only read.
	// Without a count, all of it is shown: a line that comes twice is better than one that is lost.
	count, _ := os.ReadFile(keeper.File(shownFile))
	shown, _ := strconv.ParseInt(string(count), 10, 64)
	if _, err := file.Seek(shown, io.SeekStart); err != nil {
		return err
	}
	more, err := io.Copy(struct{ io.Writer }{s.m.out}, file)
	if err := errors.Join(err, s.m.out.Flush()); err != nil {
		return err
	}
	return os.WriteFile(keeper.File(shownFile), fmt.Append(nil, shown+more), 0o666)
}
