package interp

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"amt/script/internal/syntax"
)

// folder is the files of the --lib folders.
type folder struct {
	units   map[string]*unit
	globals *unit
	report  *unit // set if the program is itself one of them
}

// unit is one of those files. It is parsed when it may be needed, and its faults count once it is.
type unit struct {
	name, path string
	file       *syntax.File
	errs       syntax.Errors
	module     *module
}

type shape uint8

const (
	performable shape = iota
	insertable
	includable
)

// openLibrary lists the --lib folders. Of two files with one name, that of the earlier folder counts.
func (c *compiler) openLibrary(report string) error {
	c.folder.units = map[string]*unit{}
	own, _ := os.Stat(report)
	for _, dir := range c.m.Lib {
		entries, err := os.ReadDir(dir)
		if err != nil {
			return fmt.Errorf("--lib: %w", err)
		}
		for _, entry := range entries {
			extension := filepath.Ext(entry.Name())
			u := &unit{name: strings.TrimSuffix(entry.Name(), extension), path: filepath.Join(dir, entry.Name())}
			key := strings.ToLower(u.name)
			if !strings.EqualFold(extension, ".lion") || entry.Type()&^fs.ModeSymlink != 0 || key == "" {
				continue
			}
			if info, err := os.Stat(u.path); err == nil && own != nil && os.SameFile(own, info) {
				c.folder.report = u
			} else if c.folder.units[key] == nil {
				c.folder.units[key] = u
			}
		}
	}
	c.folder.globals = c.folder.units["globals"]
	delete(c.folder.units, "globals")
	return nil
}

// ReadSource returns the content of a file of LION source, or enough of it for Compile to refuse it.
func ReadSource(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	return io.ReadAll(io.LimitReader(file, maxSource+1))
}

func readSource(path string) (*syntax.Source, error) {
	content, err := ReadSource(path)
	if err != nil {
		return nil, err
	}
	return decode(path, content)
}

func (u *unit) parse() *syntax.File {
	if u.file == nil {
		source, err := readSource(u.path)
		if err != nil {
			source = syntax.NewSource(u.path, "")
			u.errs.Add(syntax.Pos{Source: source}, "%v", err)
		}
		u.file = syntax.Parse(source, &u.errs)
	}
	return u.file
}

// parsed returns the tree of a file that the program uses.
func (c *compiler) parsed(u *unit) *syntax.File {
	file := u.parse()
	c.noteSource(file.Source.Text)
	for _, err := range u.errs.List {
		c.errorf(err.Pos, "%s", err.Message)
		c.errs.MarkUnsupported(err.Pos, err.Unsupported)
	}
	c.refuseOptions(file)
	return file
}

func isOffered(r *syntax.Routine) bool { return r.Class == nil && r.Access == "public" }

// offeredNames lists the public routines of all global routines.
func (f *folder) offeredNames() (names []string) {
	for _, u := range f.units {
		for _, def := range u.parse().Routines {
			if isOffered(def) {
				names = append(names, def.Name.Text)
			}
		}
	}
	slices.Sort(names)
	return names
}

// libraryHint notices a global routine near the source that uses it, in a folder that --lib does not name.
func libraryHint(name *syntax.Name) string {
	near := filepath.Dir(name.Source.Name)
	for _, dir := range []string{filepath.Join(near, "lib"), near} {
		path := filepath.Join(dir, name.Key+".lion")
		if _, err := os.Stat(path); err == nil && path != filepath.Clean(name.Source.Name) {
			return fmt.Sprintf("; to use %s, add --lib %s", path, dir)
		}
	}
	return ""
}

func (u *unit) shape() shape {
	file := u.parse()
	switch {
	case hasMain(file) || slices.ContainsFunc(file.Routines, isOffered):
		return performable
	case file.Bare && len(file.Routines) == 0 && len(file.Body) == len(file.Inserts):
		return includable
	}
	return insertable
}

// insertablesOf returns the insertables that a file uses, directly or not, each once.
func (c *compiler) insertablesOf(file *syntax.File) []*syntax.File {
	files := []*syntax.File{file}
	for i := 0; i < len(files); i++ {
		for _, name := range files[i].Inserts {
			if u := c.folder.units[name.Key]; u != nil && u.shape() == insertable && !slices.Contains(files, u.file) {
				files = append(files, c.parsed(u))
			}
		}
	}
	return files[1:]
}

// insert compiles the statements of an insertable in place. It returns nil if x names none.
func (c *compiler) insert(x syntax.Expr) stmt {
	const mostNested = 2
	if call, ok := x.(*syntax.Call); ok && len(call.Args) == 0 {
		x = call.Fun
	}
	name, ok := x.(*syntax.Name)
	if !ok || c.isVariable(name.Key) || c.ownRoutine(name.Key) != nil {
		return nil
	}
	u := c.folder.units[name.Key]
	if u == nil || u.shape() != insertable {
		return nil
	}
	if c.inserts == mostNested {
		c.errorf(name.Pos, "an insertable may insert others one level deep only, and %s would be the second", name.Text)
		return nothing
	}
	inner, body := c.position, stmt(nothing)
	inner.inserts = c.inserts + 1
	inner.labels = map[string]*label{}
	inner.blocks = nil
	if c.spend(len(u.file.Source.Text)*costOfSource, name.Pos) {
		c.within(inner, func() { body = c.block(c.parsed(u).Body) })
	}
	return body
}

// include returns defs with the definitions of each includable in its place.
func (c *compiler) include(defs []*syntax.Def) []*syntax.Def {
	var all []*syntax.Def
	for _, d := range defs {
		if d.Include == nil {
			all = append(all, d)
			continue
		}
		u := c.folder.units[d.Include.Key]
		switch {
		case u == nil:
			c.unknown(d.Include, "includable")
		case u.shape() != includable && len(u.errs.List) == 0:
			c.errorf(d.Pos, "%s is no includable: that holds bare definitions, without sections or routines", u.path)
		case c.deeper(d.Pos, "includables"):
			if source := u.file.Source; source.Text == "" {
				c.parsed(u)
			} else if c.spend(len(source.Text)*costOfSource, d.Pos) {
				c.noteSource(source.Text)
				for _, included := range c.include(syntax.ParseIncludable(source, d.Section, c.errs)) {
					included.Private = d.Private
					all = append(all, included)
				}
			}
			c.depth--
		}
	}
	return all
}
