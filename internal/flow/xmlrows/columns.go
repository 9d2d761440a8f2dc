// Package xmlrows turns the nodes that an XPath selects into rows of cells.
//
// There are two ways to say what a row holds. [NewColumns] takes an XPath for each column. [NewFields] takes a record
// layout, and fills each field from the child element or attribute of its name. Both stream, and both keep count of
// what their rows do not show, such as a column that never selected anything.
package xmlrows

import (
	"fmt"
	"strings"

	"amt/internal/base/phrase"
	"amt/internal/base/table"
	"amt/internal/flow/rows"
	"amt/xmltool"
)

// Table turns the nodes of one or more documents into rows.
type Table interface {
	// Heads returns the cells that every row has, or nil if that differs from row to row.
	Heads() []rows.Cell
	// Read calls add with a row for each node that the query selects. The row is lent until add returns.
	Read(query *xmltool.Query, src xmltool.Source, add func([]rows.Cell) error) error
	// Rows counts the rows of all documents so far.
	Rows() int64
	// Notes says, after the last document, what the rows do not show.
	Notes() []Note
}

// Note is a remark about all the rows.
type Note struct {
	Text string
	// Loss says that the documents hold values which the rows lack.
	Loss bool
}

// columns is a Table in which each column is an XPath from the row's node.
type columns struct {
	queries []*xmltool.Query
	cells   []rows.Cell

	rows         int64
	matched      []bool  // by column: some row had a node
	severalNodes []int64 // by column: the rows that had more than one
}

// NewColumns returns the table of some columns, each written NAME=XPATH or just XPATH.
func NewColumns(specs []string, compile func(expression string) (*xmltool.Query, error)) (Table, error) {
	t := &columns{matched: make([]bool, len(specs)), severalNodes: make([]int64, len(specs))}
	named := map[string]bool{}
	for _, spec := range specs {
		name, expression := splitColumn(spec)
		if named[name] {
			return nil, fmt.Errorf("two columns are called %s", name)
		}
		query, err := compile(expression)
		if err != nil {
			return nil, fmt.Errorf("the column %s: %w", name, err)
		}
		named[name] = true
		t.queries = append(t.queries, query)
		t.cells = append(t.cells, rows.Cell{Name: name, Kind: cellKind(query)})
	}
	return t, nil
}

// splitColumn takes apart NAME=XPATH, where NAME may end in subscripts. An XPath alone is its own name.
func splitColumn(spec string) (name, expression string) {
	name, expression, found := strings.Cut(spec, "=")
	if !found || name == "" || strings.ContainsAny(name, `@/'"<>!`) ||
		strings.Count(name, "[") != strings.Count(name, "]") || strings.Count(name, "(") != strings.Count(name, ")") {
		return strings.TrimPrefix(spec, "@"), spec
	}
	return strings.TrimSpace(name), expression
}

func cellKind(query *xmltool.Query) table.Kind {
	switch query.Kind() {
	case xmltool.Number:
		return table.Number
	case xmltool.Boolean:
		return table.Bool
	}
	return table.Text
}

func (t *columns) Heads() []rows.Cell { return t.cells }

func (t *columns) Rows() int64 { return t.rows }

func (t *columns) Read(query *xmltool.Query, src xmltool.Source, add func([]rows.Cell) error) error {
	before := t.rows
	return query.Table(src, t.queries, func(found []xmltool.Cell) error {
		t.rows++
		for i, f := range found {
			t.fill(i, f)
		}
		if err := add(t.cells); err != nil {
			return fmt.Errorf("row %d: %w", t.rows-before, err)
		}
		return nil
	})
}

func (t *columns) fill(column int, found xmltool.Cell) {
	cell := &t.cells[column]
	cell.Value = append(cell.Value[:0], found.Text...)
	cell.Kind = cellKind(t.queries[column])
	switch {
	case found.Matches == 0:
		cell.Kind = table.Null
		return
	case found.Matches > 1:
		t.severalNodes[column]++
	case cell.Kind == table.Number && strings.ContainsAny(found.Text, "NI"):
		cell.Kind = table.Text // NaN and Infinity are not numbers in JSON.
	}
	t.matched[column] = true
}

func (t *columns) Notes() (notes []Note) {
	for i, cell := range t.cells {
		if t.severalNodes[i] > 0 {
			text := fmt.Sprintf("the column %s selects several nodes in %s, and holds only the first; use sum() or [1]",
				cell.Name, phrase.Count(t.severalNodes[i], "row"))
			notes = append(notes, Note{Text: text, Loss: true})
		} else if !t.matched[i] {
			notes = append(notes, Note{Text: "the column " + cell.Name + " selects nothing in any row"})
		}
	}
	return notes
}
