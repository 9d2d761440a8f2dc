package reconcile

import (
	"cmp"
	"context"
	"errors"

	"amt/internal/flow/source"
	"amt/merge"
	"amt/xmltool"
)

// XML compares XML documents by meaning.
type XML struct {
	// Rules holds the XPaths and their namespaces.
	Rules xmltool.Comparison
	// Encoding, unless empty, overrules the one that the documents declare.
	Encoding string
}

// XMLError is a fault in the document of that name.
type XMLError struct {
	Name string
	Err  error
}

func (e *XMLError) Error() string { return e.Name + ": " + e.Err.Error() }

func (e *XMLError) Unwrap() error { return e.Err }

func (x XML) compare(ctx context.Context, r *run, files [2]*source.Stream) error {
	r.result.Unit = Nodes
	r.result.Keys = []string{"path"}
	r.addReporters()
	comparison := x.Rules
	comparison.Memory = r.Memory
	comparison.Advise = r.warn
	comparison.Report = func(d *xmltool.Difference) error { return r.report(differenceOfNodes(d)) }
	left := xmltool.Source{Reader: files[0], Encoding: x.Encoding}
	right := xmltool.Source{Reader: files[1], Encoding: x.Encoding}
	compared, err := xmltool.Compare(ctx, left, right, comparison)
	if fault, ok := errors.AsType[*xmltool.SideError](err); ok {
		return &XMLError{files[fault.Side].Name(), fault.Err}
	}
	if err != nil {
		return err
	}
	paired := compared.Equal + compared.Changed
	r.result.Counts = merge.Counts{
		Left: paired + compared.LeftOnly, Right: paired + compared.RightOnly, Equal: compared.Equal, Changed: compared.Changed,
		LeftOnly: compared.LeftOnly, RightOnly: compared.RightOnly, DuplicateKeys: compared.DuplicateKeys,
	}
	x.describe(r, compared)
	return nil
}

func differenceOfNodes(nodes *xmltool.Difference) *difference {
	path := cmp.Or(nodes.Paths[0], nodes.Paths[1])
	details := &documentDetails{keyValues: []namedValue{{"path", textValue([]byte(path))}}, title: path}
	details.content = func() (namedValue, error) {
		field, content, err := nodes.Content()
		return namedValue{field, textValue(content)}, err
	}
	d := &difference{status: statusOf(nodes.Paths[0] != "", nodes.Paths[1] != ""), details: details}
	if nodes.IsMoved {
		details.otherPlace = nodes.Paths[1]
	}
	for _, change := range nodes.Changes {
		d.changes = append(d.changes, textChange(change.Field, change.Left, change.Right))
	}
	return d
}

func (x XML) describe(r *run, compared xmltool.Compared) {
	for side, encoding := range compared.Encodings {
		r.result.Files[side].ReadAs = "XML, " + encoding
	}
	r.result.Compared = []string{"elements, attributes and text, but not prefixes, indentation or comments"}
	for _, key := range x.Rules.Keys {
		r.result.ElementKeys = append(r.result.ElementKeys, key.Element+" by "+key.Value)
	}
	r.limit("Ignored: ", x.Rules.Ignore...)
}
