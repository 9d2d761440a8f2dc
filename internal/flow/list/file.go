package list

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
	"amt/xmltool"
)

// Form is how a list is written in a file.
type Form string

// The forms.
const (
	Lines Form = "lines"
	JSON  Form = "json"
	XML   Form = "xml"
)

// The settings that choose the form in which a list is read, and written.
const (
	fromForm remedy.Setting = "from"
	toForm   remedy.Setting = "to"
)

// ReadOptions say how the file of a list is understood.
type ReadOptions struct {
	// Form is detected if it is empty.
	Form Form
	// By names the members by which objects are sorted and searched.
	By []string
	// Type, unless nil, is that of the elements, or of the members that By names.
	Type *Type
}

// File is a whole list that has been read from a file, outside a program.
type File struct {
	name  string
	form  Form
	by    []string
	typ   *Type
	items []Value
	tag   string // of the elements in XML, if known
}

// Read reads a list. The name is for messages, and its extension helps to detect the form.
func Read(r io.Reader, name string, options ReadOptions) (*File, error) {
	f := &File{name: name, form: options.Form, by: options.By, typ: options.Type}
	content, err := readContent(r, f.form)
	if err != nil {
		return nil, f.named(err)
	}
	text, err := f.decode(bytes.TrimSuffix(content, []byte("\x1a")))
	if err != nil {
		return nil, f.named(err)
	}
	return f, f.named(f.parse(text))
}

// Form returns the form in which the list was read.
func (f *File) Form() Form { return f.form }

// Len counts the elements.
func (f *File) Len() int { return len(f.items) }

// IsPlain reports whether no element is an object or a list.
func (f *File) IsPlain() bool {
	return !slices.ContainsFunc(f.items, func(v Value) bool { return !v.IsPlain() })
}

func (f *File) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", f.name, err)
}

// decode heeds what XML declares only where the bytes leave a doubt: ToXml says utf-16 however it is saved.
func (f *File) decode(content []byte) (text string, err error) {
	isXML := (f.form == "" || f.form == XML) && bytes.HasPrefix(content, []byte("<?xml"))
	if !isXML || utf8.Valid(content) {
		return charset.Decode(content)
	}
	root, err := xmltool.Compile("/*", xmltool.Names{})
	if err == nil {
		err = root.Markup(xmltool.Source{Reader: bytes.NewReader(content)}, func(markup string) error {
			text = markup
			return nil
		})
	}
	return text, err
}

// detectForm takes a JSON object, and a file whose name says JSON or XML, for that form: as lines they would give nonsense.
func detectForm(path, text string) Form {
	start := strings.TrimSpace(text)
	members, isObject := strings.CutPrefix(start, "{")
	extension := strings.ToLower(filepath.Ext(path))
	switch {
	case strings.HasPrefix(start, "["), isObject && strings.HasPrefix(strings.TrimSpace(members), `"`):
		return JSON
	case strings.HasPrefix(start, "<"):
		return XML
	case extension == ".json" || extension == ".xml":
		return Form(extension[1:])
	}
	return Lines
}

func (f *File) parse(text string) error {
	detected := f.form == ""
	if detected {
		f.form = detectForm(f.name, text)
	}
	whole, err := f.parseWhole(text)
	if err != nil && detected && f.form != Lines {
		return remedy.Errorf("%w (read as %s; for lines of text, add %s)", err, strings.ToUpper(string(f.form)), fromForm.To(Lines))
	}
	f.items = whole.Items
	if err != nil || f.typ == nil || len(f.by) > 0 {
		return err
	}
	f.tag = f.typ.Tag()
	return (&Type{Kind: List, Elem: f.typ}).Fit(&whole)
}

func (f *File) parseWhole(text string) (whole Value, err error) {
	switch f.form {
	case JSON:
		whole, err = ParseJSON(text)
		if err == nil && whole.Kind != List {
			err = fmt.Errorf("expected a JSON array, found %s", whole.Kind)
		}
	case XML:
		whole, f.tag, err = ParseXML(text)
		if err == nil {
			err = Guess(&whole)
		}
	default:
		lines := 1 + max(strings.Count(text, "\n"), strings.Count(text, "\r"))
		if err := checkRoom(lines); err != nil {
			return whole, err
		}
		whole = Value{Kind: List, Items: make([]Value, 0, lines)}
		for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
			if f.typ == nil || f.typ.Name != "realstring" {
				line = strings.TrimRight(line, " ")
			}
			if line != "" {
				whole.Items = append(whole.Items, Value{Kind: Text, Text: line})
			}
		}
	}
	return whole, err
}

// Encode returns the list in a form. Class, unless empty, names the element of each object in XML.
func (f *File) Encode(form Form, class string) ([]byte, error) {
	if form == Lines {
		content, err := f.encodeLines()
		return content, f.named(err)
	}
	w := NewJSON()
	if form == XML {
		w = NewXML("utf-8")
	}
	tag := f.tag
	if class != "" && (!f.IsPlain() || len(f.items) == 0) {
		tag = class
	}
	w.Items(f.items, tag)
	content, err := w.Bytes()
	return append(content, '\n'), f.named(err)
}

func (f *File) encodeLines() (content []byte, err error) {
	for i, item := range f.items {
		if !item.IsPlain() || strings.ContainsAny(item.Text, "\r\n") {
			return nil, remedy.Errorf("element %d cannot be written as one line; use %s", i+1, toForm.To(JSON))
		}
		content = append(append(content, item.Text...), '\n')
	}
	return content, nil
}
