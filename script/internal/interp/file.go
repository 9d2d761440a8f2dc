package interp

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"amt/internal/charset"
	"amt/internal/suggest"
	"amt/recfile"
)

// file is a file id. There is one of each definition, so the compiler knows it: see call.file.
type file struct {
	m       *machine
	id      string  // in upper case
	buffer  *buffer // from the LAYOUT clause, or nil
	format  recfile.Format
	indexes []Index

	path   string
	pinned bool // by --file, so that NAMEFILE changes nothing
}

// Index is the definition of an index of a file id.
type Index struct {
	Name, Extension string
	Keys            []recfile.Key
	Unique          bool
}

// files is the file ids of a program.
type files struct{ all []*file }

func (c *compiler) files() *files { return shared(c, func() *files { return new(files) }) }

func fileType() *hostType {
	return &hostType{
		name: "file", ours: true, clauses: []string{"path", "layout", "ending", "encoding", "sign"},
		signature: "name : FILE ['path'] [LAYOUT structure] [ENDING framing] [ENCODING 'name'] [SIGN table]",
		help: "Defines a file id. The clauses take the values of `--framing` (with NONE for `fixed`), `--encoding` and `--sign`; " +
			"what is left out is detected when reading, and is UTF-8 with LF when writing. The path `-` is standard input or output.",
		declare: declareFile,
	}
}

func declareFile(d *declaration) func() any {
	f := &file{m: d.m, id: upper(d.variable.name.Key), format: recfile.Format{Signs: d.m.Signs}}
	if path := d.def.Type.Path; path != nil {
		f.path = path.Value
	}
	for id, path := range d.m.Files {
		if strings.EqualFold(id, f.id) {
			f.path, f.pinned = path, true
		}
	}
	if clause := d.def.Clause("layout"); clause != nil {
		f.buffer = d.bufferOf(d.expr(clause.Value))
	}
	d.parseClause("ending", func(word string) (err error) {
		if strings.EqualFold(word, "none") {
			word = "fixed"
		}
		f.format.Framing, err = recfile.ParseFraming(word)
		return err
	})
	d.parseClause("encoding", func(word string) (err error) {
		if !strings.EqualFold(word, "auto") {
			f.format.Encoding = word
			_, err = charset.Lookup(word)
		}
		return err
	})
	d.parseClause("sign", func(word string) (err error) {
		f.format.Signs, err = recfile.ParseSigns(word)
		return err
	})
	d.typ.info = f
	d.files().all = append(d.files().all, f)
	return func() any { return f }
}

// parseClause hands parse the word of a clause, if the definition has it.
func (d *declaration) parseClause(key string, parse func(word string) error) {
	if d.def.Clause(key) == nil {
		return
	}
	word, pos := d.clause(key)
	if err := parse(word); err != nil {
		d.errorf(pos, "%v", err)
	}
}

// file compiles argument i as a file id. It returns nil after a fault.
func (c *call) file(i int) *file { return fileOf(c.host(i, "file")) }

// fileOf returns the file id that e names, or nil.
func fileOf(e *expr) *file {
	f, _ := e.typ.info.(*file)
	return f
}

// checkOverrides refuses a --file for an id that the program lacks, as the run would use another file than was meant.
func (c *compiler) checkOverrides() error {
	ids := slices.Clone(c.printing().ids)
	for _, f := range c.files().all {
		ids = append(ids, strings.ToLower(f.id))
	}
	for _, id := range slices.Sorted(maps.Keys(c.m.Files)) {
		if !containsFold(ids, id) {
			return fmt.Errorf("--file: the program has no file id %s%s", id, suggest.Hint(id, ids))
		}
	}
	return nil
}
