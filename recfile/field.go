package recfile

import (
	"fmt"
	"strconv"
	"strings"

	"amt/internal/base/picture"
	"amt/internal/base/table"
)

// Kind says how a field stores its value.
type Kind uint8

// The kinds of field. Zoned up to Float are numbers; Packed up to National hold bytes that are not text.
const (
	Group    Kind = iota
	Text          // one column a character
	Boolean       // T or F
	Zoned         // one column a digit: DISPLAY
	Edited        // a number shown through a picture
	Packed        // two digits a byte: COMP-3
	Binary        // two's complement: COMP
	Float         // COMP-1, COMP-2, or written out with an exponent
	National      // two bytes a character: PIC N in UTF-16BE, or PIC G
)

// Field is one item of a layout. Its maker describes it; NewLayout fills in Offset, Parent and, where it is
// zero, Size. After that it does not change.
type Field struct {
	Name string // empty for a filler
	Kind Kind
	// Offset is the first column, from 0, and Size the columns of one occurrence. A further occurrence
	// lies Size columns on: the methods of Record take the sum of such steps as their shift.
	Offset, Size int
	// At fixes the first column, from 1. Zero follows the field before.
	At int

	// Digits counts the stored digits. The value is those digits × 10^-Scale.
	Digits, Scale int
	Signed        bool
	FullRange     bool // Binary: any value that the bytes hold, whatever Digits says
	Justified     bool // Text: padded on the left

	Occurs    int    // 0 for a field that is no table
	DependsOn *Field // holds the number of occurrences in use
	Redefines *Field // the first field of the same storage
	Children  []*Field
	Parent    *Field

	Value      *Literal
	Conditions []Condition

	// Only a copybook gives these.
	signLeading   bool             // Zoned: on or before the first digit
	signSeparate  bool             // Zoned: in a column of its own
	point         bool             // Zoned: the decimal point takes a column
	blankWhenZero bool             // Zoned
	noSignNibble  bool             // Packed: COMP-6
	littleEndian  bool             // Binary, Float
	ieee          bool             // Float: not IBM hexadecimal
	aligned       bool             // Binary, Float: SYNC
	picture       *picture.Picture // Edited
	exponentForm  exponentForm     // Float: written out as text, in this form
	doubleByte    bool             // National: PIC G, in the file's own code page
	syncRule      syncRule
	startsRecord  bool // one of several 01 levels in a layout

	branches  []*Field // the fields that redefine this one
	doubts    *fieldDoubts
	qualified string
	column    *table.Column // set in the layout of a Table

	// formula is set for the field of a Formula, and replaces if it is shown in place of a stored one.
	formula  func(dst []byte, rec *Record) ([]byte, ValueKind, error)
	replaces *Field

	// AddVariant sets these.
	variants        []Variant // those that choose among this field and the others of its storage
	isConditional   bool      // this field or a group around it has variants
	isDiscriminator bool      // a variant of another branch reads this field
}

// Literal is a constant of a copybook.
type Literal struct {
	Text     string // for a number, as decimal.Parse reads it
	IsNumber bool
	Repeated bool // Text fills the whole field: SPACES, HIGH-VALUES, ALL '*'
	IsBytes  bool // Text holds bytes as stored, not characters: X'C1', LOW-VALUES, HIGH-VALUES
}

// Condition is a level-88 name, which holds when its field has one of the values.
type Condition struct {
	Name   string
	Values []ValueRange
}

// ValueRange is the values from Low to High, which are equal for a single value.
type ValueRange struct{ Low, High Literal }

// IsNumber reports whether the field's value is a number.
func (f *Field) IsNumber() bool { return f.Kind >= Zoned && f.Kind <= Float }

// isRaw reports whether the field's bytes must not be translated between encodings.
func (f *Field) isRaw() bool { return f.Kind >= Packed && f.exponentForm == "" }

// Extent returns the columns of all occurrences together.
func (f *Field) Extent() int { return f.Size * max(f.Occurs, 1) }

// Label returns the name, qualified by as many groups as make it unique in its layout.
func (f *Field) Label() string { return f.qualified }

// labelAt returns the label with the subscripts of the occurrence at shift.
func (f *Field) labelAt(shift int) string {
	var subscripts []string
	for _, outer := range f.tables() {
		subscripts = append(subscripts, strconv.Itoa(shift/outer.Size+1))
		shift %= outer.Size
	}
	if subscripts == nil {
		return f.qualified
	}
	return f.qualified + "[" + strings.Join(subscripts, ",") + "]"
}

// tables returns the field and its groups that have OCCURS, outermost first.
func (f *Field) tables() []*Field {
	if f == nil {
		return nil
	}
	if f.Occurs > 0 {
		return append(f.Parent.tables(), f)
	}
	return f.Parent.tables()
}

func (f *Field) within(group *Field) bool {
	for ; f != nil; f = f.Parent {
		if f == group {
			return true
		}
	}
	return false
}

// each yields the field and all below it, in order.
func (f *Field) each(yield func(*Field) bool) {
	var walk func(*Field) bool
	walk = func(f *Field) bool {
		if !yield(f) {
			return false
		}
		for _, child := range f.Children {
			if !walk(child) {
				return false
			}
		}
		return true
	}
	walk(f)
}

func (f *Field) contains(wanted func(*Field) bool) bool {
	for below := range f.each {
		if wanted(below) {
			return true
		}
	}
	return false
}

// Type describes the field in the words of an inline layout, such as "signed 11.2".
func (f *Field) Type() string {
	if f.column != nil {
		return f.columnType()
	}
	length := strconv.Itoa(f.Digits)
	if f.Scale > 0 {
		length += "." + strconv.Itoa(f.Scale)
	} else if f.Scale < 0 {
		length += fmt.Sprintf(" x 1e%d", -f.Scale)
	}
	if !f.Signed && (f.Kind == Packed || f.Kind == Binary) {
		length += " unsigned"
	}
	switch f.Kind {
	case Text:
		return "alpha " + strconv.Itoa(f.Size)
	case Boolean:
		return "boolean"
	case Zoned:
		return f.zonedType(length)
	case Edited:
		return "edited " + length
	case Packed:
		return "packed " + length
	case Binary:
		return "binary " + length
	case Float:
		if f.exponentForm != "" {
			return "float external"
		}
		if f.ieee {
			return "float ieee"
		}
		return "float hex"
	case National:
		if f.doubleByte {
			return "dbcs " + strconv.Itoa(f.Size/2)
		}
		return "national " + strconv.Itoa(f.Size/2)
	default:
		return "group"
	}
}

func (f *Field) zonedType(length string) string {
	if !f.Signed {
		return "numeric " + length
	}
	if f.signLeading {
		length += " leading"
	}
	if f.signSeparate {
		length += " separate"
	}
	return "signed " + length
}
