package interp

import (
	"slices"
	"strconv"

	"amt/internal/base/phrase"
	"amt/recfile"
	"amt/script/internal/fileid"
	"amt/script/internal/syntax"
)

func fileFunctionTable() table {
	return table{title: "File functions", types: []*hostType{indexType(), fileControlType()}, members: map[string][]builtin{
		"file":        notingUses(slices.Concat(recordFunctions(), wholeFileFunctions(), fileProperties())),
		"filecontrol": fileControlFunctions(),
	}}
}

// notingUses makes the members of a file id tell it whether they fill the file or make use of what it holds.
// Only an id of which both is true can be a temporary file.
func notingUses(members []builtin) []builtin {
	for i, member := range members {
		var note func(*file)
		switch member.name {
		case "addrec", "storerec", "create", "setfilecontent":
			note = (*file).NoteWrites
		case "locate", "read", "getfilecontent", "getfilesize", "exists", "filename", "copyfile", "movefile":
			note = (*file).NoteReads
		default:
			continue
		}
		members[i].compile = func(c *call) *expr {
			if f := fileOf(c.self); f != nil {
				note(f)
			}
			return member.compile(c)
		}
	}
	return members
}

func recordFunctions() []builtin {
	return []builtin{{
		name: "locate", signature: "file.LOCATE (index, operator value, ...)\nfile.LOCATE (index, 'operator', value)\nfile.LOCATE (POSITION, number)", min: 2, max: many,
		help: "Finds a record without reading it, and sets RESOK and CURRENTRECNO. Each key takes one of `<`, `<=`, `=`, `>=` and `>`. " +
			"It finds the first match in index order or, if the last inequality is `<` or `<=`, the last. After a miss the file stands at its end.",
		compile: compileLocate,
	}, {
		name: "read", signature: "file.READ (layout, ...)", min: 1, max: many,
		help:    "Reads the record that LOCATE found into each layout, and then the ones after it: in index order, or else in that of the file.",
		compile: compileRead,
	}, {
		name: "addrec", signature: "file.ADDREC (layout)", min: 1, max: 1,
		help:    "Adds a record at the end, and makes the file if it is missing. A key that a unique index already has changes nothing and makes RESOK false.",
		compile: compileChange((*file).AddRecord),
	}, {
		name: "updaterec", signature: "file.UPDATEREC (layout)", min: 1, max: 1,
		help:    "Replaces the current record: the one that was located or read last.",
		compile: compileChange((*file).UpdateRecord),
	}, {
		name: "storerec", signature: "file.STOREREC (layout)", min: 1, max: 1,
		help:    "UPDATEREC if there is a current record; otherwise, as at the end of the file or after a LOCATE that missed, ADDREC.",
		compile: compileChange((*file).StoreRecord),
	}, {
		name: "deleterec", signature: "file.DELETEREC ()",
		help:    "Fills the current record with SI-HIGHVALUE. It keeps its number, and is no longer found or read.",
		compile: compileDeleteRecord,
	}, {
		name: "lockrec", signature: "file.LOCKREC (number)", min: 1, max: 1,
		help:    "Waits until no other process has locked that record, and keeps others from locking or changing it until UNLOCKREC or CLOSE.",
		compile: compileLockRecord,
	}, {
		name: "unlockrec", alias: "unlock", signature: "file.UNLOCKREC (number)", min: 1, max: 1,
		help:    "Puts the file's changes on disk and unlocks the record. RESOK is false if it was not locked. Its other name is UNLOCK.",
		compile: compileUnlockRecord,
	}}
}

func compileRead(c *call) *expr {
	f, status, pos := fileOf(c.self), c.status(), c.at
	var buffers []*fileid.Buffer
	for i := range c.args {
		if b := c.filled(i); b != nil && f != nil {
			f.NoteRecordLayout(b.Layout)
			c.keepRecord(f, b.variable)
			buffers = append(buffers, &b.Buffer)
		}
	}
	return action(func() {
		found, err := f.ReadRecord(buffers)
		status.reportSearch(pos, found, err, "end of file")
	})
}

// compileChange compiles a function that stores its argument as a record.
func compileChange(change func(*file, *fileid.Buffer) error) func(*call) *expr {
	return func(c *call) *expr {
		f, status, pos := fileOf(c.self), c.status(), c.at
		b := c.buffer(0)
		if b != nil && f != nil {
			f.NoteRecordLayout(b.Layout)
		}
		return action(func() { status.reportRecords(pos, change(f, &b.Buffer)) })
	}
}

func compileDeleteRecord(c *call) *expr {
	f, status, pos := fileOf(c.self), c.status(), c.at
	return action(func() { status.reportRecords(pos, f.DeleteRecord()) })
}

func compileLocate(c *call) *expr {
	f, status, pos := fileOf(c.self), c.status(), c.at
	search := c.search(f)
	return action(func() {
		found, err := search()
		status.reportSearch(pos, found, err, "record not found")
	})
}

// search compiles the arguments of LOCATE. The closure computes their values, and looks for the record.
func (c *call) search(f *file) func() (bool, error) {
	if c.word(0, "position") != "" && (!c.isVariable("position") || !isRelation(c.args[1])) {
		if len(c.args) > 2 {
			c.errorf(c.argPos(2), "LOCATE (POSITION, number) takes nothing more")
		}
		number := c.integer(1)
		return func() (bool, error) { return f.Position(number()) }
	}
	index := c.indexOf(0, f)
	if index < 0 {
		return nil
	}
	values := c.locateBounds(f.Indexes[index])
	return func() (bool, error) {
		values.compute()
		return f.Locate(index, values.bounds)
	}
}

func isRelation(x syntax.Expr) bool {
	_, ok := x.(*syntax.Relation)
	return ok
}

// keyValues are the bounds of a search, and what computes their values.
type keyValues struct {
	bounds []recfile.Bound
	values []func(dst []byte) []byte
}

func (k *keyValues) compute() {
	for i, value := range k.values {
		k.bounds[i].Value = value(k.bounds[i].Value[:0])
	}
}

func (k *keyValues) add(c *compiler, operator recfile.Operator, e *expr) {
	var value func(dst []byte) []byte
	switch {
	case e.typ.kind == kindNumber:
		number := e.asDecimal()
		value = func(dst []byte) []byte { return number().Append(dst) }
	case e.typ.kind == kindBool:
		value = func(dst []byte) []byte { return strconv.AppendBool(dst, e.truth()) }
	case e.typ.isTextual():
		value = func(dst []byte) []byte { return append(dst, e.text()...) }
	default:
		c.mismatch(e, "a number, text or boolean")
	}
	k.bounds = append(k.bounds, recfile.Bound{Operator: operator})
	k.values = append(k.values, value)
}

func (c *call) locateBounds(index Index) *keyValues {
	args, bounds := c.args[1:], new(keyValues)
	if quoted, ok := args[0].(*syntax.Text); ok && len(args) == 2 {
		args = []syntax.Expr{&syntax.Relation{Pos: quoted.Pos, Op: string(trimBlanks([]byte(quoted.Value))), X: args[1]}}
	}
	if len(args) != len(index.Keys) {
		c.errorf(c.at, "%s has %s, so LOCATE takes as many conditions, not %d", index.Name, phrase.Count(len(index.Keys), "key"), len(args))
		return bounds
	}
	for i, arg := range args {
		relation, ok := arg.(*syntax.Relation)
		if !ok || !slices.Contains(recfile.Operators(), recfile.Operator(relation.Op)) {
			c.errorf(start(arg), "expected one of <, <=, =, >= and > before the value")
			continue
		}
		e, key := c.expr(relation.X), index.Keys[i].Field
		if e.typ.kind == kindNumber && !key.IsNumber() || e.typ.kind == kindBool && key.Kind != recfile.Boolean {
			e = c.mismatch(e, "a value for the key "+key.Name+" ("+key.Type()+")")
		}
		bounds.add(c.compiler, recfile.Operator(relation.Op), e)
	}
	return bounds
}

func compileLockRecord(c *call) *expr {
	f, number, status, pos := fileOf(c.self), c.integer(0), c.status(), c.at
	return action(func() { status.reportRecords(pos, f.LockRecord(number())) })
}

func compileUnlockRecord(c *call) *expr {
	m, f, number, status, pos := c.m, fileOf(c.self), c.integer(0), c.status(), c.at
	return action(func() {
		was, err := f.UnlockRecord(number())
		m.check(pos, err)
		status.set(was, "the record was not locked")
	})
}
