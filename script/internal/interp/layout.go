package interp

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"amt/internal/base/suggest"
	"amt/recfile"
	"amt/script/internal/syntax"
)

// LoadLayout returns the structure or file id of that name among the definitions of a file. Without a name,
// there must be only one.
func LoadLayout(path, name string) (*recfile.Layout, recfile.Format, []Index, error) {
	c, err := loadDefinitions(path)
	if err != nil {
		return nil, recfile.Format{}, nil, err
	}
	var names []string
	var found *variable
	for _, v := range c.report.scope.order {
		if v.typ.kind == kindStructure || v.typ.name == "file" {
			names = append(names, v.name.Text)
			if name == "" || strings.EqualFold(name, v.name.Text) {
				found = v
			}
		}
	}
	switch {
	case len(names) == 0:
		err = fmt.Errorf("%s defines no structure and no file id", path)
	case name == "" && len(names) > 1:
		err = fmt.Errorf("%s defines %s: name one, as in %[1]s:%[3]s", path, strings.Join(names, ", "), names[0])
	case found == nil:
		err = fmt.Errorf("%s has no structure or file id %s%s", path, name, suggest.Choices(name, names))
	case found.typ.kind == kindStructure:
		e := c.useAt(found, at(found.slot), found.name.Pos)
		if b := c.bufferOf(e); b != nil {
			return b.Layout, recfile.Format{}, nil, nil
		}
		err = c.errs.Err()
	default:
		if f := found.typ.info.(*file); f.buffer != nil {
			return f.buffer.Layout, f.Format, f.Indexes, nil
		}
		err = fmt.Errorf("%s: the file id %s has no LAYOUT clause", found.name.Pos, found.name.Text)
	}
	return nil, recfile.Format{}, nil, err
}

// loadDefinitions checks the definitions of a file, and leaves its routines alone. If they do not stand
// by themselves, the file's folder is taken as their library.
func loadDefinitions(path string) (*compiler, error) {
	c, err := loadDefinitionsWith(path, nil)
	if err == nil {
		return c, nil
	}
	if c, withLibrary := loadDefinitionsWith(path, []string{filepath.Dir(path)}); withLibrary == nil {
		return c, nil
	}
	return nil, err
}

func loadDefinitionsWith(path string, lib []string) (*compiler, error) {
	source, err := readSource(path)
	if err != nil {
		return nil, err
	}
	c := newCompiler(Options{Lib: lib})
	if err := c.openLibrary(path); err != nil {
		return nil, err
	}
	c.report = newModule(path, c.globals.scope)
	c.loadGlobals()
	file := syntax.Parse(source, c.errs)
	file.Inserts = nil
	file.Routines = slices.DeleteFunc(file.Routines, func(r *syntax.Routine) bool { return r.Class == nil })
	c.load(c.report, file)
	return c, c.errs.Err()
}
