package tools

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"amt/internal/base/charset"
	"amt/internal/flow/list"
	"amt/xmltool"
)

type listOptions struct {
	from, to, typeName, class, output string
	inPlace, descending               bool
	toLines                           bool // plain lists are written as lines unless --to is given
	by                                []string
	start                             int64
}

func (o *listOptions) addFlags(cmd *cobra.Command, v listVerb) {
	flags := cmd.Flags()
	flags.StringVar(&o.typeName, "type", "", "the LION `TYPE` of the elements, such as 'numeric 7.2' (default: as found; lines are text)")
	completeWith(cmd, "type", []string{"alpha", "boolean", "financial", "integer", "numeric", "realstring", "signed", "string"})
	addListForm(cmd, &o.from, "from", "the list's form, if not as detected")
	if v.answer != nil {
		return
	}
	addListForm(cmd, &o.to, "to", "the form to write")
	if v.to != "json" {
		flags.StringVar(&o.class, "class", "", "the `NAME` of each object in XML (default: as read, else item)")
	}
	flags.StringVarP(&o.output, "output", "o", "", "write to `FILE`, replacing it only when complete")
	if v.change != nil {
		flags.BoolVarP(&o.inPlace, "in-place", "i", false, "replace the list's own file")
		cmd.MarkFlagsMutuallyExclusive("output", "in-place")
	}
}

// addListForm lets the flag of a form that the verb has fixed say the same again.
func addListForm(cmd *cobra.Command, form *string, name, usage string) {
	if *form == "" {
		addChoice(cmd, form, name, usage, "lines", "json", "xml")
		return
	}
	addChoice(cmd, form, name, usage, *form)
	cmd.Flags().Lookup(name).Hidden = true
}

// openList is a list that a command has read.
type openList struct {
	*listOptions
	session            *session
	path, name, format string
	items              []list.Value
	typ                *list.Type // from --type
	tag                string     // of the elements in XML, if known
}

func (l *openList) fault(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", l.name, err)
}

func (o *listOptions) read(s *session, path, format string) (l *openList, err error) {
	l = &openList{listOptions: o, session: s, path: path, format: format}
	if o.typeName != "" {
		if l.typ, err = list.ParseType(o.typeName); err != nil {
			return nil, fmt.Errorf("--type: %w", err)
		}
	}
	in, err := s.open(path)
	if err != nil {
		return nil, err
	}
	defer in.close()
	l.name = in.name
	content, err := io.ReadAll(in)
	if err != nil {
		return nil, l.fault(err)
	}
	text, err := l.decode(bytes.TrimSuffix(content, []byte("\x1a")))
	if err == nil {
		err = l.parse(text)
	}
	return l, l.fault(err)
}

// decode heeds what XML declares only where the bytes leave a doubt: ToXml says utf-16 however it is saved.
func (l *openList) decode(content []byte) (text string, err error) {
	isXML := (l.format == "" || l.format == "xml") && bytes.HasPrefix(content, []byte("<?xml"))
	if !isXML || utf8.Valid(content) {
		return charset.Decode(content)
	}
	root, err := xmltool.Compile("/*", xmltool.Names{})
	if err == nil {
		err = root.Markup(xmltool.Source{Reader: bytes.NewReader(content)}, func(markup string) error { text = markup; return nil })
	}
	return text, err
}

// listFormat takes a JSON object, and a file whose name says JSON or XML, for that form: as lines they would give nonsense.
func listFormat(path, text string) string {
	start := strings.TrimSpace(text)
	members, isObject := strings.CutPrefix(start, "{")
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case strings.HasPrefix(start, "["), isObject && strings.HasPrefix(strings.TrimSpace(members), `"`):
		return "json"
	case strings.HasPrefix(start, "<"):
		return "xml"
	case extension == ".json" || extension == ".xml":
		return extension[1:]
	}
	return "lines"
}

func (l *openList) parse(text string) error {
	detected := l.format == ""
	if detected {
		l.format = listFormat(l.path, text)
	}
	whole, err := l.parseWhole(text)
	if err != nil && detected && l.format != "lines" {
		return fmt.Errorf("%w (read as %s; for lines of text, add --from lines)", err, strings.ToUpper(l.format))
	}
	if l.items = whole.Items; err != nil || l.typ == nil || len(l.by) > 0 {
		return err
	}
	l.tag = l.typ.Tag()
	return (&list.Type{Kind: list.List, Elem: l.typ}).Fit(&whole)
}

func (l *openList) parseWhole(text string) (whole list.Value, err error) {
	switch l.format {
	case "json":
		if whole, err = list.ParseJSON(text); err == nil && whole.Kind != list.List {
			err = fmt.Errorf("expected a JSON array, found %s", whole.Kind)
		}
	case "xml":
		if whole, l.tag, err = list.ParseXML(text); err == nil {
			err = list.Guess(&whole)
		}
	default:
		whole = list.Value{Kind: list.List, Items: make([]list.Value, 0, strings.Count(text, "\n")+1)}
		for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
			if l.typ == nil || l.typ.Name != "realstring" {
				line = strings.TrimRight(line, " ")
			}
			if line != "" {
				whole.Items = append(whole.Items, list.Value{Kind: list.Text, Text: line})
			}
		}
	}
	return whole, err
}

// kind returns what the elements are, or Null if none shows it.
func (l *openList) kind() list.Kind {
	if i := slices.IndexFunc(l.items, func(v list.Value) bool { return v.Kind != list.Null }); i >= 0 {
		return l.items[i].Kind
	}
	switch l.tag {
	case "":
		return list.Null
	case "string":
		return list.Text
	case "boolean":
		return list.Bool
	case "decimal", "long":
		return list.Number
	}
	return list.Object
}

// parseItem reads a value from the command line as one more element of the list.
func (l *openList) parseItem(text string) (list.Value, error) {
	item, kind, typ := list.Value{Kind: list.Text, Text: text}, l.kind(), l.typ
	if kind == list.Null && l.format == "json" && strings.HasPrefix(text, "{") {
		kind = list.Object
	}
	switch {
	case typ != nil:
	case kind == list.Object || kind == list.List:
		item, err := list.ParseJSON(text)
		if err != nil || item.Kind != kind {
			return item, fmt.Errorf("each element is %s, so write the new one as that in JSON, not as %.40q", kind, text)
		}
		return item, nil
	case kind == list.Text || kind == list.Null:
		return item, nil
	case l.tag == "long":
		typ = &list.Type{Kind: kind, Name: "integer"}
	default:
		typ = &list.Type{Kind: kind}
	}
	err := typ.Fit(&item)
	return item, err
}

func (l *openList) write() error {
	content, err := l.encode()
	if err != nil {
		return l.fault(err)
	}
	path := l.output
	if l.inPlace {
		if path = l.path; path == "-" {
			return errors.New("--in-place needs a file")
		}
	}
	return l.session.writeTo(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func (l *openList) encode() ([]byte, error) {
	format, plain := l.to, !slices.ContainsFunc(l.items, func(v list.Value) bool { return !v.IsPlain() })
	switch {
	case format != "":
	case !l.toLines:
		format = l.format
	case plain:
		format = "lines"
	}
	if format == "lines" {
		return l.encodeLines()
	}
	w := list.NewJSON()
	if format == "xml" {
		w = list.NewXML("utf-8")
	}
	if l.class != "" && (!plain || len(l.items) == 0) {
		l.tag = l.class
	}
	w.Items(l.items, l.tag)
	content, err := w.Bytes()
	return append(content, '\n'), err
}

func (l *openList) encodeLines() (content []byte, err error) {
	for i, item := range l.items {
		if !item.IsPlain() || strings.ContainsAny(item.Text, "\r\n") {
			return nil, fmt.Errorf("element %d cannot be written as one line; use --to json", i+1)
		}
		content = append(append(content, item.Text...), '\n')
	}
	return content, nil
}
