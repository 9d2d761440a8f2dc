// Package table is the form in which rows pass between a file format or a database and the rest of amt.
//
// A Decoder fills batches of rows, and an Encoder takes them, so either interface is crossed once a batch.
// Every value is text with a kind. A number is spelled out in digits and never passes through a float.
package table

// Kind is the type of a value, or of a column's values.
type Kind uint8

// The kinds. A number is spelled as decimal.Parse reads it, a Bool is "true" or "false", and a Null is empty.
// A column of kind Null declares no type: each of its values brings its own.
const (
	Null Kind = iota
	Text
	Number
	Bool
)

// KindsSeen gathers the kinds of a column's values.
type KindsSeen uint8

// Add takes in the kind of one more value.
func (s *KindsSeen) Add(kind Kind) { *s |= 1 << kind }

// OnlyNull reports whether there has been no other value.
func (s KindsSeen) OnlyNull() bool { return s&^(1<<Null) == 0 }

// Common returns the kind that all values have, nulls apart. Where there is none, it returns Null.
func (s KindsSeen) Common() Kind {
	for kind := Text; kind <= Bool; kind++ {
		if s&^(1<<Null) == 1<<kind {
			return kind
		}
	}
	return Null
}

// Column describes one value of each row.
type Column struct {
	Name string
	Kind Kind
	// Digits and Scale are a number's most digits and the decimals among them. Digits is 0 where the source sets no bound.
	Digits, Scale int
	// Length is the most characters of a text, or 0 where the source sets no bound.
	Length int
}

// Cell is one value.
type Cell struct {
	Kind Kind
	Data []byte
}

// Decoder reads the rows of one table.
type Decoder interface {
	Columns() []Column
	// Read empties the batch and fills it with at least one row, or returns io.EOF or what stops the reading.
	Read(*Batch) error
	Close() error
}

// Encoder writes the rows of one table.
type Encoder interface {
	// Write takes the rows of a batch, and keeps no part of it.
	Write(*Batch) error
	// Close finishes the table. It is called only if all went well.
	Close() error
}
