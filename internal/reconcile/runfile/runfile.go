// Package runfile reads the TOML file that lists the comparisons of a run, and drafts one for two folders.
//
// The package knows the file's frame: the title, the [defaults] and each [[pair]] with its name and its two files.
// All other keys are a comparison's settings, which it hands on as text with their line. Only the caller knows which
// of them exist, so it adds its own findings to the same [Mistakes], and the user gets one list before anything runs.
package runfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/base/suggest"
	"amt/internal/flow/database"
)

// mostBytes is room for some ten thousand pairs.
const mostBytes = 4 << 20

// File is a run file whose variables have been filled in.
type File struct {
	Title string
	// Accept names the file of accepted differences. It has no Line if there is none.
	Accept   Setting
	Defaults []Setting
	Pairs    []*Pair
	// Mistakes holds what is wrong with the file. The rest is then incomplete.
	Mistakes Mistakes

	folder string
	paths  paths
}

// Pair is one [[pair]].
type Pair struct {
	Line int
	Name string
	// Sides are the left and the right file, as Path returns them.
	Sides    [2]string
	Settings []Setting
}

// Setting is a key with its value, or with the values of its list.
type Setting struct {
	Line   int
	Key    string
	Values []string
	// IsSwitch says that the value was written as true or false.
	IsSwitch bool
}

// Mistakes is all that is wrong with one run file.
type Mistakes struct {
	file string
	list []mistake
}

type mistake struct {
	line int
	err  error
}

// AddError notes a mistake, unless it has been noted. One in the defaults is met again in every pair.
func (m *Mistakes) AddError(line int, err error) {
	isSame := func(noted mistake) bool { return noted.line == line && noted.err.Error() == err.Error() }
	if len(m.list) < mostMistakes && !slices.ContainsFunc(m.list, isSame) {
		m.list = append(m.list, mistake{line, err})
	}
}

// Add is AddError for a plain message.
func (m *Mistakes) Add(line int, message string) { m.AddError(line, errors.New(message)) }

const mostMistakes = 50

// Err returns the mistakes in the order of their lines, or nil.
func (m *Mistakes) Err() error {
	slices.SortStableFunc(m.list, func(a, b mistake) int { return cmp.Compare(a.line, b.line) })
	var all []error
	for _, found := range m.list {
		all = append(all, fmt.Errorf("%s: line %d: %w", m.file, found.line, found.err))
	}
	return errors.Join(all...)
}

// Read reads the run file that lies at a path, and puts the variables in the place of each ${NAME}.
func Read(r io.Reader, path string, variables map[string]string) (*File, error) {
	text, err := io.ReadAll(io.LimitReader(r, mostBytes+1))
	if err != nil {
		return nil, err
	}
	if len(text) > mostBytes {
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB for a run file", path, mostBytes>>20)
	}
	if charset.FromBOM(text) != nil {
		// Some shells of Windows save what a command prints as UTF-16.
		decoded, err := charset.Decode(text)
		if err != nil {
			return nil, fmt.Errorf("%s: line 1: %w", path, err)
		}
		text = []byte(decoded)
	}
	f := &File{folder: filepath.Dir(path), Mistakes: Mistakes{file: path}, paths: newPaths()}
	f.NoteInput(path)
	d := newDocument(text, variables, &f.Mistakes)
	if !d.parse() {
		return nil, f.Mistakes.Err()
	}
	f.takeTop(d.top.settings)
	f.Defaults = d.defaults.settings
	for _, table := range d.pairs {
		f.takePair(table)
	}
	if len(f.Pairs) == 0 && len(f.Mistakes.list) == 0 {
		f.Mistakes.Add(1, "the file has no [[pair]], so nothing would be compared")
	}
	return f, nil
}

func (f *File) takeTop(settings []Setting) {
	for _, setting := range settings {
		switch setting.Key {
		case "title":
			f.Title = f.textOf(setting)
		case "accept":
			setting.Values = []string{f.Path(f.textOf(setting))}
			f.Accept = setting
		default:
			hint := cmp.Or(suggest.Hint(setting.Key, []string{"title", "accept"}), "; a comparison's settings go under [defaults] or [[pair]]")
			f.Mistakes.Add(setting.Line, "unknown key "+setting.Key+hint)
		}
	}
}

// OwnKeys are the keys of a pair that are not among its Settings.
func OwnKeys() []string { return []string{"name", "left", "right"} }

func (f *File) takePair(from *table) {
	pair := &Pair{Line: from.line}
	own := map[string]Setting{}
	for _, setting := range from.settings {
		if slices.Contains(OwnKeys(), setting.Key) {
			own[setting.Key] = setting
		} else {
			pair.Settings = append(pair.Settings, setting)
		}
	}
	for _, key := range OwnKeys() {
		if _, isGiven := own[key]; !isGiven {
			f.Mistakes.Add(pair.Line, "this pair has no "+key)
			own[key] = Setting{Values: []string{""}}
		}
	}
	pair.Name = f.nameOf(own["name"])
	pair.Sides = [2]string{f.sideOf(own["left"]), f.sideOf(own["right"])}
	for _, side := range pair.Sides {
		f.NoteInput(side)
	}
	f.Pairs = append(f.Pairs, pair)
}

// textOf returns the value of a setting that takes one text.
func (f *File) textOf(setting Setting) string {
	if len(setting.Values) != 1 || setting.IsSwitch || setting.Line > 0 && strings.TrimSpace(setting.Values[0]) == "" {
		f.Mistakes.Add(setting.Line, setting.Key+" takes one text that is not empty")
		return ""
	}
	return setting.Values[0]
}

func (f *File) nameOf(setting Setting) string {
	name := strings.TrimSpace(f.textOf(setting))
	if name == "*" {
		f.Mistakes.Add(setting.Line, "a pair cannot be called *, which stands for any pair")
	}
	for _, earlier := range f.Pairs {
		if name != "" && earlier.Name == name {
			f.Mistakes.Add(setting.Line, fmt.Sprintf("the pair in line %d is called %s too", earlier.Line, name))
		}
	}
	return name
}

func (f *File) sideOf(setting Setting) string {
	side := f.textOf(setting)
	if side == "-" {
		f.Mistakes.Add(setting.Line, "a pair cannot read standard input")
	}
	if path, isSQLite := database.SQLitePath(side); isSQLite {
		return strings.TrimSuffix(side, path) + f.Path(path)
	}
	if database.IsAddress(side) {
		return side
	}
	if database.Name(side) != side {
		// The value is not repeated, since a mistyped address may hold a password anywhere.
		f.Mistakes.Add(setting.Line, setting.Key+" is no file, and a database is sqlite:FILE or postgres://USER@HOST/DATABASE")
	}
	return f.Path(side)
}

// Path returns a path that the file gives, as it is seen from the current folder.
func (f *File) Path(path string) string {
	if filepath.IsAbs(path) || f.folder == "." || path == "" {
		return path
	}
	// Join would take a .. back over a link to a folder, and so name another file.
	return strings.TrimSuffix(f.folder, string(filepath.Separator)) + string(filepath.Separator) + filepath.FromSlash(path)
}
