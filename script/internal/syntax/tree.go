package syntax

// Node is anything with a place in the source.
type Node interface{ Position() Pos }

// Expr is an expression or an argument.
type Expr interface {
	Node
	expr()
}

// The expressions.
type (
	// Name is an identifier. Key is Text in lower case.
	Name struct {
		Pos
		Text, Key string
	}
	// Number is a literal such as 12.50.
	Number struct {
		Pos
		Text string
	}
	// Text is a quoted literal.
	Text struct {
		Pos
		Value string
	}
	// Bool is TRUE or FALSE.
	Bool struct {
		Pos
		Value bool
	}
	// Nil is the empty reference.
	Nil struct{ Pos }
	// Unary is -X, +X or NOT X.
	Unary struct {
		Pos
		Op string
		X  Expr
	}
	// Binary is X Op Y; its place is the operator's.
	Binary struct {
		Pos
		Op   string
		X, Y Expr
	}
	// Paren is (X).
	Paren struct {
		Pos
		X Expr
	}
	// Member is X.Name; its place is the name's.
	Member struct {
		Pos
		X    Expr
		Name *Name
	}
	// Index is X[Subscripts].
	Index struct {
		Pos
		X          Expr
		Subscripts []Expr
	}
	// Call is Fun (Args).
	Call struct {
		Pos
		Fun  Expr
		Args []Expr
	}
	// Empty is an argument that was left out between commas.
	Empty struct{ Pos }
	// Relation is an argument such as `>= 100`.
	Relation struct {
		Pos
		Op string
		X  Expr
	}
	// Ordered is an argument followed by ASC or DSC.
	Ordered struct {
		Pos
		X          Expr
		Descending bool
	}
	// ResultOK is X RESULTOKTO Target.
	ResultOK struct {
		Pos
		X, Target Expr
	}
	// Bad stands for an expression whose fault has been reported.
	Bad struct{ Pos }
)

func (*Name) expr()     {}
func (*Number) expr()   {}
func (*Text) expr()     {}
func (*Bool) expr()     {}
func (*Nil) expr()      {}
func (*Unary) expr()    {}
func (*Binary) expr()   {}
func (*Paren) expr()    {}
func (*Member) expr()   {}
func (*Index) expr()    {}
func (*Call) expr()     {}
func (*Empty) expr()    {}
func (*Relation) expr() {}
func (*Ordered) expr()  {}
func (*ResultOK) expr() {}
func (*Bad) expr()      {}

// Stmt is a statement.
type Stmt interface {
	Node
	stmt()
}

// The statements.
type (
	// Assign is Target := Value. Op is "" for that, "+" for +=, and so on.
	Assign struct {
		Pos
		Target, Value Expr
		Op            string
	}
	// Do is a call on a line of its own. Explicit tells that CALL stood before it.
	Do struct {
		Pos
		X        Expr
		Explicit bool
	}
	// If is either form of IF.
	If struct {
		Pos
		Arms []IfArm
		Else []Stmt
	}
	// Loop is LOOP, LOOP WHILE condition, or LOOP followed by what it reads.
	Loop struct {
		Pos
		While, Over Expr
		Body        []Stmt
	}
	// For is LOOP FOR.
	For struct {
		Pos
		Counter, From, To, Step Expr
		Down                    bool
		Body                    []Stmt
	}
	// ForEach is LOOP FOR EACH Item IN Over.
	ForEach struct {
		Pos
		Item, Over Expr
		Body       []Stmt
	}
	// Case is STARTCASE.
	Case struct {
		Pos
		Selector Expr
		Arms     []CaseArm
		Else     []Stmt
	}
	// Compare is COMPARE with its KEY lines. Head is a Call, perhaps within a ResultOK.
	Compare struct {
		Pos
		Head Expr
		Keys []*Call
		Body []Stmt
	}
	// Jump is BREAK, CONTINUE or an EXIT. Kind is its words in lower case, such as "exit all".
	Jump struct {
		Pos
		Kind string
	}
	// Label is :Name.
	Label struct {
		Pos
		Name *Name
	}
	// Goto is GOTO Label.
	Goto struct {
		Pos
		Label Expr
	}
	// Perform is PERFORM (First, Last). Last may be nil.
	Perform struct {
		Pos
		First, Last Expr
	}
)

func (*Assign) stmt()  {}
func (*Do) stmt()      {}
func (*If) stmt()      {}
func (*Loop) stmt()    {}
func (*For) stmt()     {}
func (*ForEach) stmt() {}
func (*Case) stmt()    {}
func (*Compare) stmt() {}
func (*Jump) stmt()    {}
func (*Label) stmt()   {}
func (*Goto) stmt()    {}
func (*Perform) stmt() {}

// IfArm is the IF or an ELSEIF of an If.
type IfArm struct {
	Cond Expr
	Body []Stmt
}

// CaseArm is one CASE.
type CaseArm struct {
	Values []CaseValue
	Body   []Stmt
}

// CaseValue is a value, or a range if High is not nil.
type CaseValue struct{ Low, High Expr }

// File is a parsed source.
type File struct {
	Source   *Source
	Defs     []*Def
	Routines []*Routine
	Bare     bool    // it has definitions, but no BEGIN_DEFINITIONS
	Body     []Stmt  // statements outside any routine, as in an insertable
	Inserts  []*Name // statements that are a name without arguments: each may name an insertable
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
}
