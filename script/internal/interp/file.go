package interp

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/base/suggest"
	"amt/recfile"
	"amt/script/internal/fileid"
)

// file is a file id as the compiler knows it. There is one of each definition: see call.file.
type file struct {
	*fileid.File
	buffer *buffer // from the LAYOUT clause, or nil
}

// Index is the definition of an index of a file id.
type Index = fileid.Index

// fileHost returns what the file ids see of the run.
func (m *machine) fileHost() fileid.Host {
	return fileid.Host{
		Context:    m.ctx,
		Stdin:      m.handover.stdin,
		Stdout:     m.stdout,
		ShowOutput: func() { _ = m.out.Flush() }, // The writer keeps its error for the next write.
		Warn:       func(warning error) { m.warn("%s", inLION(warning)) },
		Wait:       m.Wait,
		Order:      m.keyOrder(),
	}
}

// keyOrder names the code page by which the keys of records are ordered, or is empty for the order of code points.
func (m *machine) keyOrder() string {
	if m.EBCDIC {
		return ebcdicPage
	}
	return ""
}

// stdout returns standard output for anything but PRINT, whose last line then comes first.
func (m *machine) stdout() io.Writer {
	m.printed.Release()
	return m.out
}

func fileType() *hostType {
	return &hostType{
		name: "file", ours: true, clauses: []string{"path", "layout", "ending", "encoding", "sign"},
		signature: "name : FILE ['path'] [LAYOUT structure] [ENDING framing] [ENCODING 'name'] [SIGN table]",
		help: "Defines a file id. The clauses take the values of `--framing` (with NONE for `fixed`), `--encoding` and `--sign`; " +
			"what is left out is detected when reading, and is UTF-8 with LF when writing. The path `-` is standard input or output. " +
			"An id that gets no path is a temporary file.",
		declare: declareFile,
	}
}

func declareFile(d *declaration) func() any {
	f := new(file)
	definition := fileid.Definition{ID: strings.ToUpper(d.variable.name.Key), Format: d.fileFormat()}
	if path := d.def.Type.Path; path != nil {
		definition.FirstPath = path.Value
	}
	for id, path := range d.m.Files {
		if strings.EqualFold(id, definition.ID) {
			definition.FirstPath = path
			definition.Pinned = true
		}
	}
	if clause := d.def.Clause("layout"); clause != nil {
		f.buffer = d.bufferOf(d.expr(clause.Value))
	}
	if f.buffer != nil {
		definition.Layout = f.buffer.Layout
	}
	f.File = d.m.files.Define(definition)
	d.typ.info = f
	return func() any { return f }
}

// fileFormat returns what the clauses of a file id say about how its records are stored.
func (d *declaration) fileFormat() recfile.Format {
	format := recfile.Format{Signs: d.m.Signs}
	d.parseClause("ending", func(word string) (err error) {
		if strings.EqualFold(word, "none") {
			word = "fixed"
		}
		format.Framing, err = recfile.ParseFraming(word)
		return err
	})
	d.parseClause("encoding", func(word string) (err error) {
		if !strings.EqualFold(word, "auto") {
			format.Encoding = word
			_, err = charset.Lookup(word)
		}
		return err
	})
	d.parseClause("sign", func(word string) (err error) {
		format.Signs, err = recfile.ParseSigns(word)
		return err
	})
	return format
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

// path compiles argument i as the name of a file.
func (c *call) path(i int) func() string {
	text := c.str(i)
	return func() string { return strings.TrimRight(text(), " ") }
}

// checkOverrides refuses a --file for an id that the program lacks, as the run would use another file than was meant.
func (c *compiler) checkOverrides() error {
	if c.m.handover.started != nil {
		return nil // The ids are those of the first report.
	}
	ids := slices.Clone(c.printing().ids)
	for _, f := range c.m.files.Files() {
		ids = append(ids, strings.ToLower(f.ID))
	}
	for _, id := range slices.Sorted(maps.Keys(c.m.Files)) {
		if !containsFold(ids, id) {
			return fmt.Errorf("--file: the program has no file id %s%s", id, suggest.Hint(id, ids))
		}
	}
	return nil
}
