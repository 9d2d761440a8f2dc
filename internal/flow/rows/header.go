package rows

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
)

// maxTitleRows is how far down the header is looked for.
const maxTitleRows = 30

// HeaderLine is the setting behind ReadOptions.HeaderLine.
const HeaderLine remedy.Setting = "header line"

func (d *delimitedReader) readHeader() error {
	d.started = true
	d.rowLine = 1
	if d.peek() == endOfInput {
		return d.err
	}
	// A value may hold a NUL, as one from a record's LOW-VALUES does, but the first line of a table never has one.
	sample := d.window[:min(len(d.window), 512)]
	firstLine, _, _ := bytes.Cut(sample, []byte{'\n'})
	if !charset.IsASCII(sample) && bytes.IndexByte(firstLine, 0) >= 0 {
		return errors.New("this is not text; save a spreadsheet as CSV first")
	}
	d.escapes = d.tabs && !fromSpreadsheet(d.window)
	separators := d.separators()
	if err := d.skipTo(d.options.HeaderLine); err != nil {
		return err
	}
	var best headerGuess
	for _, separator := range []byte(separators) {
		guess := d.guessHeader(separator)
		if best.separator == 0 || guess.beats(best) {
			best = guess
		}
	}
	d.separator = best.separator
	titles := d.trialSplitter(d.separator)
	titles.window = bytes.Clone(titles.window) // The reader's own window is about to move on.
	if err := d.skipTo(best.line); err != nil {
		return err
	}
	if err := d.split(); err != nil || d.isEmpty() {
		return err
	}
	if err := d.takeNames(); err != nil {
		return err
	}
	return d.checkTitles(titles, best.line)
}

func (d *delimitedReader) skipTo(line int) error {
	for d.line < line {
		if d.take() == endOfInput {
			return d.endedEarly(fmt.Sprintf("the input ends before line %d, which was to be its header", line))
		}
	}
	return nil
}

// takeNames makes the row at hand the header.
func (d *delimitedReader) takeNames() error {
	seen := map[string]bool{}
	d.spaced = !d.tabs && len(d.ends) > 1
	for i := range d.ends {
		d.spaced = d.spaced && (i == 0 || bytes.HasPrefix(d.cell(i), []byte{' '}))
		name := d.headerName(d.cell(i))
		d.names = append(d.names, name)
		if name == "" {
			continue
		}
		if seen[strings.ToLower(name)] {
			return fmt.Errorf("the header has two columns named %s", name)
		}
		seen[strings.ToLower(name)] = true
		d.header = append(d.header, name)
	}
	if d.escapes && !slices.ContainsFunc(d.header, d.isNumber) {
		d.blankRecordCells = len(d.names)
	}
	return nil
}

func (d *delimitedReader) isNumber(name string) bool {
	return d.options.IsNumber != nil && d.options.IsNumber(name)
}

// checkTitles makes sure that no record is lost among the rows above the header.
func (d *delimitedReader) checkTitles(above *splitter, header int) error {
	doubted := false
	for above.line < header && above.peek() != endOfInput {
		if above.split() != nil || above.isEmpty() {
			continue
		}
		if d.couldBeData(above) {
			d.rowLine = above.rowLine
			return remedy.Errorf("this row looks like data, but the header is on line %d; move the header up, or pass over the lines above it with %s",
				header, HeaderLine.To(header))
		}
		// Without field names to go by, or with a single column, nothing proves that a row is a title.
		doubted = doubted || d.options.Known == nil || len(d.header) == 1 && !d.isNumber(d.header[0])
	}
	if doubted {
		d.warn(remedy.Errorf("taken as the header, and the lines above it as titles; %s says where the header is", HeaderLine))
	}
	return nil
}

// couldBeData reports whether a row has the header's columns, numbers in those that need them, and more than a lone text.
func (d *delimitedReader) couldBeData(row *splitter) bool {
	if len(row.ends) < len(d.header) || len(row.ends) > len(d.names) {
		return false
	}
	texts, numbers := 0, 0
	for i := range row.ends {
		cell := bytes.TrimSpace(row.cell(i))
		switch {
		case len(cell) == 0:
		case !d.isNumber(d.names[i]):
			texts++
		case looksLikeNumber(cell):
			numbers++
		default:
			return false
		}
	}
	return numbers > 0 || texts > 1
}

func looksLikeNumber(cell []byte) bool {
	return bytes.ContainsAny(cell, "0123456789") && len(bytes.Trim(cell, "0123456789+-.,eE ")) == 0 && cell[0]|0x20 != 'e'
}

// trialSplitter returns a splitter of what has been read ahead, which leaves the reader where it is.
func (d *delimitedReader) trialSplitter(separator byte) *splitter {
	return &splitter{source: &source{window: d.window, line: d.line, err: io.EOF}, separator: separator, escapes: d.escapes}
}

// fromSpreadsheet reports whether TSV starts as a Writer's never does: with a quote, or a line that ends in CR LF.
// It then has the quotes of CSV, and its backslashes are text.
func fromSpreadsheet(start []byte) bool {
	first, _, _ := bytes.Cut(start, []byte("\n"))
	return bytes.HasPrefix(first, []byte(`"`)) || bytes.HasSuffix(first, []byte("\r"))
}

// separators returns those that the input may use, and takes Excel's "sep=;" line if there is one.
func (d *delimitedReader) separators() string {
	if d.tabs {
		return "\t"
	}
	first := d.window
	if end := bytes.IndexAny(first, "\r\n"); end >= 0 {
		first = first[:end]
	}
	if stated := bytes.Trim(first, `"`); len(stated) == len("sep=;") && bytes.EqualFold(stated[:4], []byte("sep=")) {
		d.window = d.window[len(first):]
		return string(stated[4:])
	}
	return ",;\t|"
}

// headerGuess is a row that may be the header, if the input uses that separator.
type headerGuess struct {
	separator byte
	line      int
	// filled counts the cells that hold something, known those that name a field.
	filled, known int
	hasNumber     bool
}

func (g headerGuess) beats(other headerGuess) bool {
	switch {
	case g.known != other.known:
		return g.known > other.known
	case g.line != other.line && (g.known > 0 || min(g.filled, other.filled) > 1):
		return g.line < other.line
	}
	return g.filled > other.filled
}

// guessHeader tries a separator on the start of the input. Rows count as titles only when they have a
// single cell, are narrower than the header, or name no field where the header names only fields.
func (d *delimitedReader) guessHeader(separator byte) headerGuess {
	trial := d.trialSplitter(separator)
	best := headerGuess{separator: separator, line: d.line}
	widest := 0
	rowsToTry := maxTitleRows
	if d.options.HeaderLine > 0 {
		rowsToTry = 1
	}
	for tried := 0; tried < rowsToTry && trial.peek() != endOfInput; {
		if trial.split() != nil || trial.isEmpty() {
			continue
		}
		tried++
		guess := d.rate(trial)
		onlyTitlesAbove := widest <= 1 || best.known == 0 && guess.known == guess.filled || widest < guess.filled && guess.known > best.known
		isWider := best.known == 0 && guess.filled > best.filled && (tried == 1 || !guess.hasNumber)
		if onlyTitlesAbove && (guess.known > best.known || isWider) {
			best = guess
		}
		widest = max(widest, guess.filled)
	}
	return best
}

func (d *delimitedReader) rate(row *splitter) headerGuess {
	guess := headerGuess{separator: row.separator, line: row.rowLine}
	for i := range row.ends {
		name := d.headerName(row.cell(i))
		if name == "" {
			continue
		}
		guess.filled++
		guess.hasNumber = guess.hasNumber || looksLikeNumber([]byte(name))
		if d.options.Known != nil && d.options.Known(name) {
			guess.known++
		}
	}
	return guess
}
