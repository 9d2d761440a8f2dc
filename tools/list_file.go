package tools

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"amt/internal/flow/list"
)

type listOptions struct {
	from, to, typeName, class, output string
	collate                           string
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
	*list.File
	options *listOptions
	session *session
	path    string
}

func (o *listOptions) read(s *session, path string) (*openList, error) {
	options := list.ReadOptions{Form: list.Form(o.from), By: o.by}
	if o.typeName != "" {
		typ, err := list.ParseType(o.typeName)
		if err != nil {
			return nil, fmt.Errorf("--type: %w", err)
		}
		options.Type = typ
	}
	in, err := s.opener().Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	s.read.NoteCompression(path, in.Compression())
	file, err := list.Read(in, in.Name(), options)
	return &openList{File: file, options: o, session: s, path: path}, err
}

func (l *openList) outputForm() list.Form {
	switch {
	case l.options.to != "":
		return list.Form(l.options.to)
	case !l.options.toLines:
		return l.Form()
	case l.IsPlain():
		return list.Lines
	}
	return list.JSON
}

func (l *openList) write() error {
	content, err := l.Encode(l.outputForm(), l.options.class)
	if err != nil {
		return err
	}
	path := l.options.output
	if l.options.inPlace {
		if l.path == "-" {
			return errors.New("--in-place needs a file")
		}
		path = l.path
	}
	return l.session.writeTo(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}
