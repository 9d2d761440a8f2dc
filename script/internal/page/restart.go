package page

import (
	"slices"

	"amt/script/internal/restart"
)

// State returns what a restart needs of the printer.
func (p *Printer) State() restart.Printer {
	return restart.Printer{
		Length: p.Length, Number: p.Number, Printed: p.Printed, Pages: p.Pages, Open: p.open,
		Headers: marginStates(p.headers), Footers: marginStates(p.footers),
	}
}

func marginStates(margins []Margin) (states []restart.Margin) {
	for _, margin := range margins {
		states = append(states, restart.Margin{Statement: margin.Statement, Height: margin.Height})
	}
	return states
}

// SetState is the reverse of State, for a new printer. Remake returns the header or footer that a state stands for.
func (p *Printer) SetState(state restart.Printer, remake func(restart.Margin) Margin) {
	p.Length = state.Length
	p.Number = state.Number
	p.Printed = state.Printed
	p.Pages = state.Pages
	p.open = state.Open
	for _, header := range state.Headers {
		p.headers = append(p.headers, remake(header))
	}
	for _, footer := range state.Footers {
		p.footers = append(p.footers, remake(footer))
		p.footerHeight += int64(footer.Height)
	}
}

// State returns what a restart needs of the sheet, apart from its file. The printers are all that the report has.
func (s *Sheet) State(printers []*Printer) restart.Print {
	state := restart.Print{Used: s.used}
	if s.holding != nil {
		state.Held = restart.Text(s.held)
		state.Holder = slices.Index(printers, s.holding) + 1
	}
	return state
}

// SetState is the reverse of State.
func (s *Sheet) SetState(state restart.Print, printers []*Printer) {
	s.used = state.Used
	if state.Holder > 0 {
		s.held = []byte(state.Held)
		s.holding = printers[state.Holder-1]
	}
}
