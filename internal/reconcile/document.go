package reconcile

import (
	"context"
	"errors"

	"amt/internal/flow/source"
	"amt/merge"
	"amt/recfile"
)

// Document is the rules for comparing files that are not records: a Report or XML.
type Document interface {
	compare(ctx context.Context, r *run, files [2]*source.Stream) error
}

// Unit is what a Result counts.
type Unit string

// The units. The zero Unit is a record.
const (
	Lines Unit = "line"
	Nodes Unit = "node"
)

// Noun returns the unit's name in the singular.
func (u Unit) Noun() string {
	if u == "" {
		return "record"
	}
	return string(u)
}

func (r *run) compareDocuments(ctx context.Context) error {
	if r.Sides[0].Path == source.Stdin && r.Sides[1].Path == source.Stdin {
		return errors.New("standard input can be only one of the files")
	}
	var files [2]*source.Stream
	for side := range files {
		file, err := r.opener(side).Open(r.Sides[side].Path)
		if err != nil {
			return about(side, err)
		}
		defer file.Close()
		files[side] = file
		r.result.Files[side].Name = file.Name()
	}
	if err := r.Document.compare(ctx, r, files); err != nil {
		return err
	}
	for _, file := range files {
		file.Close()
	}
	r.noteChecksums()
	r.result.Limits = append(r.result.Limits, r.messages...)
	return r.finish()
}

// documentDetails is the details of a difference between documents.
type documentDetails struct {
	keyValues []namedValue
	// title says where the difference lies, and otherPlace where its right side does if that is elsewhere.
	title, otherPlace string
	// content returns what the side that has no partner holds.
	content func() (namedValue, error)
}

func (d *documentDetails) key() []namedValue { return d.keyValues }

func (d *documentDetails) values() ([]namedValue, error) {
	content, err := d.content()
	return []namedValue{content}, err
}

func (d *documentDetails) object() ([]byte, error) {
	values, err := d.values()
	return appendJSONObject(nil, values), err
}

func statusOf(hasLeft, hasRight bool) merge.Status {
	switch {
	case !hasRight:
		return merge.LeftOnly
	case !hasLeft:
		return merge.RightOnly
	}
	return merge.Changed
}

func textValue(text []byte) recfile.Value { return recfile.Value{Kind: recfile.TextValue, Text: text} }

func textChange(field string, left, right []byte) merge.Change {
	return merge.Change{Field: field, Left: textValue(left), Right: textValue(right)}
}
