package script

import (
	"amt/recfile"
	"amt/script/internal/interp"
)

// Condition is a LION condition over the fields of a record. Each goroutine needs its own.
type Condition struct{ condition *interp.Condition }

// CompileCondition checks a condition such as "city = 'DELFT' and amount[2] > 100". Names are the layout's
// fields, groups and level-88 names, in any case and with - and _ alike.
func CompileCondition(text string, layout *recfile.Layout) (*Condition, error) {
	condition, err := interp.CompileCondition("condition", text, layout)
	if err != nil {
		return nil, err
	}
	return &Condition{condition}, nil
}

// Match reports whether a record of the layout meets the condition. It decodes only the fields that it comes
// to; one that cannot be read gives a recfile.DataError.
func (c *Condition) Match(record *recfile.Record) (bool, error) { return c.condition.Match(record) }

// Definition is what LION source says about a kind of record file.
type Definition struct {
	Layout *recfile.Layout
	// Format and Indexes are those of a file id. What its clauses leave out is zero.
	Format  recfile.Format
	Indexes []Index
}

// Index is an index of a file id.
type Index struct {
	// Extension is that of its EXTENSION clause, or empty.
	Name, Extension string
	Keys            []recfile.Key
	Unique          bool
}

// LoadLayout reads the structure or file id of that name from the definitions in a file of LION source.
// The name may be empty if there is only one.
func LoadLayout(path, name string) (*Definition, error) {
	layout, format, indexes, err := interp.LoadLayout(path, name)
	if err != nil {
		return nil, err
	}
	definition := &Definition{Layout: layout, Format: format}
	for _, index := range indexes {
		definition.Indexes = append(definition.Indexes, Index(index))
	}
	return definition, nil
}
