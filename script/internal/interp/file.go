package interp

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/base/suggest"
	"amt/recfile"
)

// file is a file id. There is one of each definition, so the compiler knows it: see call.file.
type file struct {
	m       *machine
	id      string  // in upper case
	buffer  *buffer // from the LAYOUT clause, or nil
	format  recfile.Format
	indexes []Index

	peers  *files
	readAs []*recfile.Layout // all that the program reads it with

	warned []string

	path    string
	pinned  bool // by --file, so that NAMEFILE changes nothing
	clears  bool // CLEARATFIRSTREAD has yet to take effect
	appends bool // WRITEFILE keeps what the file holds: after APPEND, and after its first write
	eof     bool
	number  int64 // of the record that was read last

	// At most one of these is set. See file_read.go and file_write.go.
	input  *input
	output *output
	// records is the use by the record functions, which excludes READFILE and WRITEFILE until it is closed.
	records *recordUse

	tenure
	recordLayout      *recfile.Layout // the longest that the record functions use
	warnedOfDuplicate bool
}

// standardStream is the path of standard input and output.
const standardStream = "-"

// close ends any use of the file, and gives up its locks.
func (f *file) close() error { return errors.Join(f.rewind(), f.endTenure()) }

// rewind ends the reading or writing. The next read starts at the first record.
func (f *file) rewind() error {
	err := f.endOutput(true)
	f.endInput()
	if records := f.records; records != nil {
		f.records, err = nil, errors.Join(err, records.file.Close())
	}
	f.eof = false
	return err
}

// rename closes the file, and gives the id another.
func (f *file) rename(path string) error {
	err := f.close()
	if f.appends, f.clears, f.number = false, false, 0; !f.pinned {
		f.path = path
	}
	return err
}

// ready returns what keeps a sequential statement from using the file.
func (f *file) ready() error {
	switch {
	case f.path == "":
		return fmt.Errorf("the file id %s has no file name; give it one in its definition, with NAMEFILE or with --file", f.id)
	case f.records != nil:
		return fmt.Errorf("the file id %s is in use by record functions such as READ and ADDREC; close it first, or use a second file id", f.id)
	}
	return nil
}

// Index is the definition of an index of a file id.
type Index struct {
	Name, Extension string
	Keys            []recfile.Key
	Unique          bool
}

// files is the file ids of a program.
type files struct {
	all  []*file
	disk recfile.Files
}

func (c *compiler) files() *files {
	return shared(c, func() *files {
		created := new(files)
		c.m.atStart = append(c.m.atStart, func() error { created.start(c.m); return nil })
		c.m.atEnd = append(c.m.atEnd, created.close)
		return created
	})
}

func (fs *files) start(m *machine) {
	fs.disk = recfile.Files{Context: m.ctx, Wait: m.Wait, Warn: func(message string) { m.warn("%s", message) }}
	fs.disk.Track = func(r io.Reader, _ string, _ int64) (io.Reader, func()) { return cancellable{m, r}, func() {} }
	m.beforeSleep = fs.disk.Commit
}

// flush puts all that WRITEFILE has written in its files. Call it before a file is looked at by its path.
func (fs *files) flush() error {
	for _, f := range fs.all {
		if f.output != nil {
			if err := f.output.writer.Flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (fs *files) close(failure error) error {
	var all error
	for _, f := range fs.all {
		all = errors.Join(all, f.endOutput(failure == nil), f.close())
	}
	fs.disk.Close()
	return all
}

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
	f := &file{m: d.m, peers: d.files(), id: strings.ToUpper(d.variable.name.Key), format: recfile.Format{Signs: d.m.Signs}}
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
	f.peers.all = append(f.peers.all, f)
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
