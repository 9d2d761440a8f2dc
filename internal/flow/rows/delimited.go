package rows

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"amt/internal/base/charset"
)

// maxTitleRows is how far down the header is looked for.
const maxTitleRows = 30

// delimitedReader names the cells of CSV or TSV by its header row.
type delimitedReader struct {
	splitter
	options ReadOptions
	tabs    bool // the input is TSV
	started bool
	// names has "" for a column without a header; header leaves those out.
	names, header []string
	cells         []Cell
}

func (d *delimitedReader) next() (Row, error) {
	if !d.started {
		if err := d.readHeader(); err != nil {
			return Row{Line: d.rowLine}, err
		}
	}
	err := d.split()
	for err == nil && d.isEmpty() {
		err = d.split()
	}
	if err == nil {
		err = d.nameCells()
	}
	return Row{Line: d.rowLine, Cells: d.cells}, err
}

func (d *delimitedReader) nameCells() error {
	d.cells = d.cells[:0]
	for i := range d.ends {
		switch value := d.cell(i); {
		case i < len(d.names) && d.names[i] != "":
			d.cells = append(d.cells, Cell{Name: d.names[i], Value: d.unguarded(value)})
		case i >= len(d.names) && d.separator == ',':
			return fmt.Errorf("%w; a value with a comma in it needs quotes", d.countError())
		case i >= len(d.names):
			return d.countError()
		case len(bytes.TrimSpace(value)) > 0:
			return fmt.Errorf("cell %d holds %q, but its column has no name in the header", i+1, value)
		}
	}
	if len(d.cells) < len(d.header) {
		return d.countError()
	}
	return nil
}

func (d *delimitedReader) countError() error {
	if len(d.ends) == 1 {
		return fmt.Errorf("the row has 1 cell, but the header has %d", len(d.names))
	}
	return fmt.Errorf("the row has %d cells, but the header has %d", len(d.ends), len(d.names))
}

func (d *delimitedReader) unguarded(value []byte) []byte {
	if len(value) > 1 && value[0] == '\'' && !d.tabs && !d.options.NoGuard && needsGuard(value[1:]) {
		return value[1:]
	}
	return value
}

func (d *delimitedReader) headerName(cell []byte) string {
	return string(bytes.TrimSpace(d.unguarded(cell)))
}

func (d *delimitedReader) readHeader() error {
	d.started = true
	d.rowLine = 1
	if d.peek() == endOfInput {
		return d.err
	}
	if sample := d.window[:min(len(d.window), 512)]; !charset.IsASCII(sample) && bytes.IndexByte(sample, 0) >= 0 {
		return errors.New("this is not text; save a spreadsheet as CSV first")
	}
	d.escapes = d.tabs && !fromSpreadsheet(d.window)
	var best headerGuess
	for _, separator := range []byte(d.separators()) {
		if guess := d.guessHeader(separator); best.separator == 0 || guess.beats(best) {
			best = guess
		}
	}
	d.separator = best.separator
	for d.line < best.line && d.take() != endOfInput {
	}
	if err := d.split(); err != nil || d.isEmpty() {
		return err
	}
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
	d.blankCounts = d.escapes && (d.options.IsNumber == nil || !slices.ContainsFunc(d.header, d.options.IsNumber))
	return nil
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
	trial := splitter{source: &source{window: d.window, line: d.line, err: io.EOF}, separator: separator, escapes: d.escapes}
	best := headerGuess{separator: separator, line: d.line}
	widest := 0
	for tried := 0; tried < maxTitleRows && trial.peek() != endOfInput; {
		if trial.split() != nil || trial.isEmpty() {
			continue
		}
		tried++
		guess := headerGuess{separator: separator, line: trial.rowLine}
		for i := range trial.ends {
			if name := d.headerName(trial.cell(i)); name != "" {
				guess.filled++
				if d.options.Known != nil && d.options.Known(name) {
					guess.known++
				}
			}
		}
		onlyTitlesAbove := widest <= 1 || best.known == 0 && guess.known == guess.filled || widest < guess.filled && guess.known > best.known
		if onlyTitlesAbove && (guess.known > best.known || best.known == 0 && guess.filled > best.filled) {
			best = guess
		}
		widest = max(widest, guess.filled)
	}
	return best
}
