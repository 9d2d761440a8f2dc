// Package page divides a report's lines into pages, with their headers and footers.
package page

import (
	"bytes"
	"errors"
	"fmt"
)

// The lengths of a page, in lines.
const (
	DefaultLength = 60
	MaxLength     = 1_000_000
)

// NextLine is the line number that stands for the first free line.
const NextLine = -1

// Margin is a header or a footer. Print writes it to the Printer.
type Margin struct {
	Print  func()
	Height int // of a footer
	// Statement tells a restart which HEADER or FOOTER has added it.
	Statement int
}

// Printer is an output id. A page starts with its first line and ends when one does not fit, so no page is empty.
type Printer struct {
	Sheet *Sheet
	// Length is the lines of a page, footers included; with 0 a page never fills up.
	Length int64
	// Number is that of the open page, or else of the next; Printed counts its lines.
	Number, Printed int64
	// Pages counts the pages that have been started.
	Pages int64

	headers, footers []Margin
	footerHeight     int64
	open, inMargin   bool
}

// NewPrinter returns a Printer before its first page.
func NewPrinter(sheet *Sheet) *Printer {
	return &Printer{Sheet: sheet, Length: DefaultLength, Number: 1}
}

// ErrInMargin reports a change of page or of margins while a header or footer is being printed.
var ErrInMargin = errors.New("cannot be used from within a header or footer")

// InMargin reports whether a header or footer is being printed.
func (p *Printer) InMargin() bool { return p.inMargin }

// AddHeader adds to what starts each page from the next on.
func (p *Printer) AddHeader(header Margin) error {
	if p.inMargin {
		return ErrInMargin
	}
	p.headers = append(p.headers, header)
	return nil
}

// AddFooter adds to what ends each page from this one on.
func (p *Printer) AddFooter(footer Margin) error {
	if p.inMargin {
		return ErrInMargin
	}
	p.footers = append(p.footers, footer)
	p.footerHeight += int64(footer.Height)
	return nil
}

// ClearHeaders ends the page and forgets the headers.
func (p *Printer) ClearHeaders() error {
	err := p.EndPage()
	p.headers = nil
	return err
}

// ClearFooters ends the page, which still gets its footers, and forgets them.
func (p *Printer) ClearFooters() error {
	err := p.EndPage()
	p.footers = nil
	p.footerHeight = 0
	return err
}

// fits reports whether the body of a page reaches down to that line.
func (p *Printer) fits(line int64) bool { return p.Length == 0 || line <= p.Length-p.footerHeight }

// Print writes lines, each of which ends in LF, from that line of the page on. They stay on one page if any can hold them.
func (p *Printer) Print(lines []byte, line int64) error {
	if line < NextLine || line > MaxLength && p.Length == 0 {
		return fmt.Errorf("a page has no line %d", line)
	}
	if !p.inMargin {
		var err error
		line, err = p.makeRoom(line, int64(max(bytes.Count(lines, []byte("\n")), 1)))
		if err != nil {
			return err
		}
	}
	if p.Length == 0 || line <= p.Length {
		if err := p.skipTo(line); err != nil {
			return err
		}
	}
	for text := range bytes.Lines(lines) {
		if err := p.printLine(text[:len(text)-1]); err != nil {
			return err
		}
	}
	return nil
}

// MoveTo makes that line the next to be printed, as Print would. NextLine changes nothing.
func (p *Printer) MoveTo(line int64) error {
	if line == NextLine {
		return nil
	}
	return p.Print(nil, line)
}

// Skip leaves that many lines blank. If the page has no room for them, it ends instead.
func (p *Printer) Skip(lines int64) error {
	if lines == 0 {
		return nil
	}
	if !p.inMargin {
		if err := p.startPage(); err != nil {
			return err
		}
		if !p.fits(p.Printed + lines) {
			return p.EndPage()
		}
	}
	return p.skipTo(p.Printed + lines + 1)
}

// makeRoom opens the page that the lines belong on, and returns the line to start at.
func (p *Printer) makeRoom(line, height int64) (int64, error) {
	turn := !p.fits(max(line, p.Printed+1) + height - 1)
	if line != NextLine {
		turn = turn || line <= p.Printed
		if !p.fits(line) || !p.fits(line+height-1) {
			line = NextLine
		}
	}
	if turn {
		if err := p.EndPage(); err != nil {
			return 0, err
		}
	}
	return line, p.startPage()
}

// Overprint is Print with NOSKIP: the first of the lines joins the one that was printed last.
func (p *Printer) Overprint(lines []byte) error {
	if !p.open || p.Printed == 0 {
		return p.Print(lines, NextLine)
	}
	first, rest, _ := bytes.Cut(lines, []byte("\n"))
	if p.Sheet.holding == p {
		p.Sheet.overlay(first)
	} else if err := p.Sheet.writeLine(p, first); err != nil {
		return err
	}
	if len(rest) == 0 {
		return nil
	}
	return p.Print(rest, NextLine)
}

func (p *Printer) printLine(text []byte) error {
	if !p.inMargin && !p.fits(p.Printed+1) {
		if err := errors.Join(p.EndPage(), p.startPage()); err != nil {
			return err
		}
	}
	p.Printed++
	return p.Sheet.writeLine(p, text)
}

func (p *Printer) skipTo(line int64) error {
	for ; p.Printed+1 < line; p.Printed++ {
		if err := p.Sheet.writeLine(p, nil); err != nil {
			return err
		}
	}
	return nil
}

func (p *Printer) startPage() error {
	if p.open {
		return nil
	}
	p.Sheet.formFeed()
	p.Pages++
	p.open = true
	p.inMargin = true
	p.Printed = 0
	for _, header := range p.headers {
		header.Print()
	}
	p.inMargin = false
	if !p.fits(p.Printed + 1) {
		return fmt.Errorf("the header and footer take %d lines, which leaves no room on a page of %d", p.Printed+p.footerHeight, p.Length)
	}
	return nil
}

// EndPage prints the footers at the foot of the open page, if there is one.
func (p *Printer) EndPage() error {
	if p.inMargin {
		return ErrInMargin
	}
	if !p.open {
		return nil
	}
	p.inMargin = true
	line := max(p.Length-p.footerHeight, p.Printed) + 1
	for _, footer := range p.footers {
		if err := p.skipTo(line); err != nil {
			return err
		}
		footer.Print()
		line += int64(footer.Height)
		if p.Printed >= line {
			return fmt.Errorf("a footer of height %d printed %d lines", footer.Height, p.Printed+1-line+int64(footer.Height))
		}
	}
	p.open = false
	p.inMargin = false
	p.Printed = 0
	p.Number++
	return nil
}
