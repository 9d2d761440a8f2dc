package interp

import (
	"slices"

	"amt/recfile"
)

// indexName is what the name of an index stands for.
type indexName struct {
	file   *file
	number int // among the file's indexes
}

func indexType() *hostType {
	return &hostType{
		name: "index", ours: true, clauses: []string{"arguments", "unique", "extension"},
		signature: "name : INDEX (file, field [ASC | DSC], ...) [UNIQUE] [EXTENSION 'ix1']",
		help: "Defines an index of a file id on members of a structure. It lies beside the data, under that file's name with the extension added, " +
			"and is built when it is first needed.",
		declare: declareIndex,
	}
}

func declareIndex(d *declaration) func() any {
	if t := d.tableArgument(); t != nil {
		return declareTableIndex(d, t)
	}
	name, args := new(indexName), d.def.Type.Args
	initial := func() any { return name }
	if len(args) < 2 {
		d.errorf(d.def.Type.Name.Pos, "INDEX needs a file id and its keys, as in index (f_cust, r_cust.nr)")
		return initial
	}
	c := &call{compiler: d.compiler, at: d.def.Pos, name: d.def.Type.Name, args: args}
	f, faults := c.file(0), d.faults
	first, _ := withoutOrder(args[1])
	b := c.layoutAround(f, d.expr(first))
	if f == nil || b == nil {
		return initial
	}
	index := Index{Name: d.variable.name.Text, Keys: c.sortKeys(1, b), Unique: d.def.Clause("unique") != nil}
	// A key has no field if the fault is in the definition of that member.
	lacksField := func(key recfile.Key) bool { return key.Field == nil }
	if d.faults > faults || slices.ContainsFunc(index.Keys, lacksField) {
		return initial
	}
	index.Extension, _ = d.clause("extension")
	number, err := f.AddIndex(index, b.Layout)
	if err != nil {
		d.errorf(d.def.Pos, "%v", err)
		return initial
	}
	*name = indexName{file: f, number: number}
	d.typ.info = name
	return initial
}

// layoutAround returns the record of which a key is a member: the file's LAYOUT, or else the key's whole variable.
func (c *call) layoutAround(f *file, key *expr) *buffer {
	if f != nil && f.buffer != nil {
		if _, ok := f.buffer.key(key); ok {
			return f.buffer
		}
	}
	switch {
	case key.isBad():
	case key.place == nil || key.place.field == nil || key.place.fixed == nil || key.place.field.owner == nil:
		c.mismatch(key, "a member of a structure as the key")
	default:
		return c.bufferOf(c.useAt(key.place.field.owner, key.place.location, key.at))
	}
	return nil
}

// indexOf compiles argument i as an index of the file, and returns its number, or -1 after a fault.
func (c *call) indexOf(i int, f *file) int {
	e := c.host(i, "index")
	name, _ := e.typ.info.(*indexName)
	_, isOfTable := e.typ.info.(*tableIndex)
	switch {
	case isOfTable:
		c.errorf(e.at, "%s is an index of a table, not of a file id", e.name())
	case name == nil || f == nil:
	case name.file != f:
		c.errorf(e.at, "%s is an index of the file id %s, not of %s", e.name(), name.file.ID, f.ID)
	default:
		return name.number
	}
	return -1
}
