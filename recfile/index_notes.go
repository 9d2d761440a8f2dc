package recfile

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"amt/internal/base/picture"
	"amt/recfile/internal/ordered"
	"amt/recfile/internal/osfile"
)

// The notes that an index keeps, each as JSON. Their fields are a stored format: see docs/formats.md.
const (
	definitionNote = "definition"
	stateNote      = "state"
	sourceNote     = "source"
)

// definition is all that a writer needs to keep an index true, whatever its own layout.
type definition struct {
	Keys []storedField `json:"keys"`
	// Order is the encoding whose bytes order text; empty for code points.
	Order  string `json:"order,omitempty"`
	Unique bool   `json:"unique,omitempty"`
}

// storedField is a Field, without its place in a tree.
type storedField struct {
	Name       string `json:"name"`
	Kind       Kind   `json:"kind"`
	Offset     int    `json:"offset"`
	Size       int    `json:"size"`
	Digits     int    `json:"digits,omitempty"`
	Scale      int    `json:"scale,omitempty"`
	Flags      int    `json:"flags,omitempty"`
	Picture    string `json:"picture,omitempty"`
	Comma      bool   `json:"comma,omitempty"`
	Descending bool   `json:"descending,omitempty"`
}

// flags lists a field's booleans in the order of their bits.
func (f *Field) flags() []*bool {
	return []*bool{
		&f.Signed, &f.signLeading, &f.signSeparate, &f.point, &f.blankWhenZero, &f.noSignNibble, &f.FullRange,
		&f.littleEndian, &f.ieee, &f.Justified, &f.aligned, &f.doubleByte,
	}
}

func storeField(f *Field) storedField {
	s := storedField{Name: f.Name, Kind: f.Kind, Offset: f.Offset, Size: f.Size, Digits: f.Digits, Scale: f.Scale}
	for bit, flag := range f.flags() {
		if *flag {
			s.Flags |= 1 << bit
		}
	}
	if f.Kind == Edited {
		s.Picture, s.Comma = f.picture.Source()
	} else {
		s.Picture = string(f.exponentForm)
	}
	return s
}

func (s storedField) field() (f *Field, err error) {
	f = &Field{Name: s.Name, qualified: s.Name, Kind: s.Kind, Offset: s.Offset, Size: s.Size, Digits: s.Digits, Scale: s.Scale}
	for bit, flag := range f.flags() {
		*flag = s.Flags&(1<<bit) != 0
	}
	if f.Kind == Edited {
		f.picture, err = picture.Parse(s.Picture, s.Comma)
	} else if _, _, _, sound := exponentForm(s.Picture).parts(); sound {
		f.exponentForm = exponentForm(s.Picture)
	}
	return f, err
}

// sameKeys reports whether two indexes have the same entries, whatever their fields are called.
func (d definition) sameKeys(other definition) bool {
	return d.Order == other.Order && slices.EqualFunc(d.Keys, other.Keys, func(a, b storedField) bool {
		a.Name = b.Name
		return a == b
	})
}

func (d definition) names() string {
	var names []string
	for _, key := range d.Keys {
		if key.Descending {
			key.Name += ":desc"
		}
		names = append(names, key.Name)
	}
	return strings.Join(names, ",")
}

// extension returns the usual extension of the index's file, or a longer one for when another index has that.
func (d definition) extension(taken bool) string {
	const longest = 40
	name := strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' || r >= '0' && r <= '9' || r == '_' {
			return r
		}
		return '-'
	}, strings.ToLower(d.names()))
	name = "ix-" + name[:min(len(name), longest)]
	if taken {
		d.Unique = false
		name += fmt.Sprintf("-%08x", crc32.ChecksumIEEE(toJSON(d)))
	}
	return name
}

func toJSON[T any](note T) []byte {
	data, _ := json.Marshal(note) // the notes are plain values
	return data
}

func readNote[T any](store *ordered.Store, name string, note *T) error {
	data, err := store.Note(name)
	if err == nil && json.Unmarshal(data, note) != nil {
		return ordered.ErrDamaged
	}
	return err
}

// state says for which content of the file, read in which way, an index is true.
type state struct {
	Stamp   osfile.Stamp `json:"stamp"`
	Records int64        `json:"records"` // the last number
	Entries int64        `json:"entries"`
	// Reading sums up how records were found and their values read, except for what follows.
	Reading string `json:"reading"`
	// Encoding and Width are empty while all text is ASCII. Detected says that nobody had named them.
	Encoding string `json:"encoding,omitempty"`
	Width    Width  `json:"width,omitempty"`
	Detected bool   `json:"detected,omitempty"`
}

// indexSource is the layout and format with which an index was built, so that it can be checked without them.
type indexSource struct {
	Fields []treeField `json:"fields"`
	Format Format      `json:"format"` // stored under the Go names of its fields
}

// treeField is a field with its relations, which are positions in the list, from 1; 0 is none, or the root.
type treeField struct {
	storedField
	At        int `json:"at,omitempty"`
	Occurs    int `json:"occurs,omitempty"`
	Parent    int `json:"parent,omitempty"`
	Redefines int `json:"redefines,omitempty"`
	DependsOn int `json:"dependsOn,omitempty"`
}

func newSource(layout *Layout, format Format) indexSource {
	s := indexSource{Format: format}
	positions := map[*Field]int{}
	fields := slices.Collect(layout.Fields())
	for i, field := range fields {
		positions[field] = i + 1
	}
	for _, field := range fields {
		s.Fields = append(s.Fields, treeField{storeField(field), field.At, field.Occurs, positions[field.Parent], positions[field.Redefines], positions[field.DependsOn]})
	}
	return s
}

func (s indexSource) layout() (*Layout, error) {
	root, fields := new(Field), []*Field{nil}
	for _, stored := range s.Fields {
		f, err := stored.field()
		if err != nil {
			return nil, err
		}
		fields = append(fields, f)
	}
	for i, stored := range s.Fields {
		f, parent := fields[i+1], root
		if stored.Parent > 0 {
			parent = fields[stored.Parent]
		}
		f.At = stored.At
		f.Occurs = stored.Occurs
		f.Redefines = fields[stored.Redefines]
		f.DependsOn = fields[stored.DependsOn]
		parent.Children = append(parent.Children, f)
	}
	return NewLayout("", root.Children)
}
