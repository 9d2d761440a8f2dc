package syntax

// File is a parsed source.
type File struct {
	Source   *Source
	Defs     []*Def
	Routines []*Routine
	Options  []Clause // the lines of its OPTIONS section
	Bare     bool     // it has definitions, but no BEGIN_DEFINITIONS
	Body     []Stmt   // statements outside any routine, as in an insertable
	Inserts  []*Name  // statements that are a name without arguments: each may name an insertable
}

// Routine is a routine or, if Class is set, a method.
type Routine struct {
	Name, Class *Name
	Access      string // "", "public" or "private"
	Interrupt   bool
	Params      []*Param
	Result      *Type
	Defs        []*Def
	Body        []Stmt
	Broken      bool // its heading has a fault, so calls cannot be checked
}

// Param is one parameter.
type Param struct {
	Name     *Name
	Mode     string // "", "var" or "const"
	Type     *Type
	Optional bool
}

// Def is one line of definitions, with the members of a structure, class or print layout.
type Def struct {
	Pos
	Section string  // "var", "const", ...; members have their owner's
	Names   []*Name // none for the Literal or Newline of a print layout, or for an Include
	Type    *Type   // nil for those, for a boolean function, for `name = value`, and after a fault
	Dims    []Expr
	Value   Expr // after VALUE or =; the condition of a boolean function
	Clauses []Clause
	Private bool
	Literal *Text
	Newline bool
	Include *Name // `name ()`
}

// Clause is a word such as FORMAT, REDEFINES, AT or LAYOUT, and its value if it takes one.
type Clause struct {
	Name  *Name
	Value Expr
}

// Clause returns the clause with the given word, or nil.
func (d *Def) Clause(key string) *Clause {
	for i := range d.Clauses {
		if d.Clauses[i].Name.Key == key {
			return &d.Clauses[i]
		}
	}
	return nil
}

// Type is a type as written.
type Type struct {
	Name          *Name
	Length, Scale int    // Length is 0 if none was written
	Item          *Name  // the item of DCT
	Elem          *Type  // list (Elem)
	Args          []Expr // index (...), tablequery (...)
	Path          *Text  // file 'path', copybook 'path', printer 'path'
	Members       []*Def
	IsTable       bool // it is TABLE ... END_TABLE, and not a class of that name
}
