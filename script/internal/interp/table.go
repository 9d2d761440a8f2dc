package interp

import "slices"

// tables is the one list of everything that is built in. Its order is that of the reference.
func tables() []table {
	return []table{
		optionTable(),
		formTable(),
		messageTable(),
		batchTable(),
		itemTable(),
		textTable(),
		searchTable(),
		composingTable(),
		inspectTable(),
		numberTable(),
		choosingTable(),
		dateTable(),
		dateFunctionTable(),
		listTable(),
		classTable(),
		fileTable(),
		fileFunctionTable(),
		queryTable(),
		sqlTable(),
		restartTable(),
		printTable(),
		operatorTable(),
		interruptTable(),
		xmlTable(),
	}
}

// table is one chapter of built-ins.
type table struct {
	title     string
	forms     []builtin // statements that the parser knows; they are here for the reference alone
	functions []builtin // statements and functions
	items     []builtin // system items: no variable may have their names
	types     []*hostType
	members   map[string][]builtin // by type; "text", "list" and "class" stand for all of that kind
	// finish, if set, is called once the whole program is compiled.
	finish func(c *compiler)
}

// builtin is a function, statement, method, property or system item.
type builtin struct {
	name, alias string // in lower case
	signature   string
	help        string
	ours        bool // not the vendor's, or not known to be
	min, max    int  // how many arguments it takes
	// compile may return badExpr() after reporting a fault; closures made after a fault never run.
	compile func(c *call) *expr
	// set makes it assignable. The value has been converted to the type that compile returns, unless raw.
	set func(c *call, value *expr) func()
	raw bool
}

// many is the max of a built-in that takes any number of arguments.
const many = 1 << 20

// usage says where a host type may appear, beyond the definitions of a report or global routine.
type usage uint8

const (
	asLocal    usage = 1 << iota // a routine's variable
	asParam                      // a parameter by value
	asVarParam                   // a VAR parameter
	asResult                     // a routine's result
	asTarget                     // left of :=
)

// hostType is a type whose values are Go pointers. One that lacks declare cannot be declared.
type hostType struct {
	name      string
	signature string
	help      string
	ours      bool
	usage     usage
	lacks     []lack   // the vendor's members that we refuse by name
	clauses   []string // what may follow the name: clause words, "length", "path" and "arguments"
	// sharesMembersWith names the type whose methods this one has, if they are not its own.
	sharesMembersWith string

	// declare checks a declaration, after the plain variables around it are known, and returns what makes
	// the initial value. For a parameter or a result, d.def has nothing but its type.
	declare func(d *declaration) func() any
	// clone, if set, makes assignment copy the value rather than share it.
	clone func(value any) any
	// field compiles self.name for a name that is in no table. It returns nil if there is none.
	field func(c *call) *expr
	// fieldNames lists those names, for suggestions.
	fieldNames func(t *dataType) []string
	// index compiles self[arguments].
	index func(c *call) *expr
	// loop compiles LOOP self.
	loop func(c *call) iterator
	// each compiles LOOP FOR EACH over self. Each pass gives set a value of the type named eachType.
	each     func(c *call, set func(value any)) iterator
	eachType string
}

// library is the tables, indexed for one compilation.
type library struct {
	tables    []table
	functions []builtin
	items     []builtin
	types     map[string]*hostType
	members   map[string][]builtin
}

func newLibrary() *library {
	lib := &library{tables: tables(), types: map[string]*hostType{}, members: map[string][]builtin{}}
	for _, t := range lib.tables {
		lib.functions = append(lib.functions, t.functions...)
		lib.items = append(lib.items, t.items...)
		for _, host := range t.types {
			lib.types[host.name] = host
		}
		for name, members := range t.members {
			lib.members[name] = append(lib.members[name], members...)
		}
	}
	return lib
}

func findBuiltin(entries []builtin, key string) *builtin {
	i := slices.IndexFunc(entries, func(b builtin) bool { return b.name == key || b.alias == key })
	if i < 0 || key == "" {
		return nil
	}
	return &entries[i]
}

func builtinNames(entries []builtin) []string {
	names := make([]string, len(entries))
	for i, b := range entries {
		names[i] = b.name
	}
	return names
}

// membersOf returns the methods and properties of a type.
func (lib *library) membersOf(t *dataType) []builtin {
	switch t.kind {
	case kindText, kindStructure:
		return lib.members["text"]
	case kindList:
		return lib.members["list"]
	case kindClass:
		return lib.members["class"]
	case kindHost:
		if t.host != nil && t.host.sharesMembersWith != "" {
			return lib.members[t.host.sharesMembersWith]
		}
		return lib.members[t.name]
	default:
		return nil
	}
}

// hostType returns the built-in type of that name.
func (c *compiler) hostType(name string) *dataType {
	return &dataType{kind: kindHost, name: name, host: c.lib.types[name]}
}
