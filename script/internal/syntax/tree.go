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
		// Infix is set for the NOT of NOT IN and NOT LIKE, which is part of the operator in X.
		Infix bool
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
	// Star is the argument of UPDATE (*).
	Star struct{ Pos }
	// Relation is an argument such as `>= 100`.
	Relation struct {
		Pos
		Op string
		X  Expr
	}
	// Ordered is an argument with ASC or DSC before or after it.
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
	// In is X IN [Values], or X IN Over for a list or an array. Its place is the word's.
	In struct {
		Pos
		X, Over Expr
		Values  []CaseValue
	}
	// Values is an argument of INSPECT in brackets: ['a', 'b'].
	Values struct {
		Pos
		List []Expr
	}
	// AllFields is X.*, which stands on both sides of an assignment.
	AllFields struct {
		Pos
		X Expr
	}
	// Bad stands for an expression whose fault has been reported.
	Bad struct{ Pos }
)

func (*Name) expr()      {}
func (*Number) expr()    {}
func (*Text) expr()      {}
func (*Bool) expr()      {}
func (*Nil) expr()       {}
func (*Unary) expr()     {}
func (*Binary) expr()    {}
func (*Paren) expr()     {}
func (*Member) expr()    {}
func (*Index) expr()     {}
func (*Call) expr()      {}
func (*Star) expr()      {}
func (*Empty) expr()     {}
func (*Relation) expr()  {}
func (*Ordered) expr()   {}
func (*ResultOK) expr()  {}
func (*In) expr()        {}
func (*Values) expr()    {}
func (*AllFields) expr() {}
func (*Bad) expr()       {}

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
	// Loop is LOOP, LOOP WHILE condition, LOOP followed by what it reads, or READFILE ... ENDREAD.
	Loop struct {
		Pos
		While, Over Expr
		Body        []Stmt
		reads       int // how deep READFILE ... ENDREAD nests here, this one included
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
	// With is WITH. In its body, the parser has put Object before each leading point.
	With struct {
		Pos
		Object Expr
		Body   []Stmt
	}
	// Inspect is INSPECT. Each step is a call of CONVERTING, COUNTING or REPLACING.
	Inspect struct {
		Pos
		Subject Expr
		Steps   []*Call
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
func (*With) stmt()    {}
func (*Inspect) stmt() {}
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
