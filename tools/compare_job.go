package tools

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"amt/internal/reconcile"
	"amt/merge"
	"amt/recfile"
)

// job turns the flags into a comparison of two files, which has no outputs yet.
func (o *compareOptions) job(paths [2]string) (reconcile.Job, error) {
	job := reconcile.Job{
		Sorted: o.sorted, Memory: int64(o.memory), OnError: recfile.OnError(o.onError.policy), Collation: o.keys.collation,
	}
	var err error
	job.Matching, err = o.matching()
	if err != nil {
		return job, err
	}
	keys, err := o.keys.specs()
	if err != nil {
		return job, err
	}
	for side, path := range paths {
		described, err := o.record[side].describe()
		if err != nil {
			return job, err
		}
		description := descriptionOf(described)
		if side == 1 && o.record[1].layout == o.record[0].layout && slices.Equal(o.record[1].variants, o.record[0].variants) {
			// One Layout for both files lets the engine compare their bytes without decoding them.
			description.Layout = job.Sides[0].Description.Layout
		}
		job.Sides[side] = reconcile.Side{
			Path: path, Description: description, LayoutName: o.record[side].layout, Condition: o.where[side].String(),
			Bind: func(layout *recfile.Layout) (merge.Input, error) { return o.bind(side, layout, keys, job.Matching) },
		}
	}
	return job, nil
}

func (o *compareOptions) matching() (merge.Matching, error) {
	m := merge.Matching{Only: recfile.SplitList(o.fields...), Ignore: recfile.SplitList(o.ignored...), Fillers: o.fillers}
	for _, item := range recfile.SplitList(o.pairs...) {
		left, right, ok := strings.Cut(item, "=")
		if !ok {
			return m, fmt.Errorf("--map takes LEFT=RIGHT, not %q", item)
		}
		m.Map = append(m.Map, [2]string{strings.TrimSpace(left), strings.TrimSpace(right)})
	}
	for _, item := range recfile.SplitList(o.tolerances...) {
		field, amount, ok := strings.Cut(item, "=")
		if !ok {
			return m, fmt.Errorf("--tolerance takes FIELD=0.01, with a decimal point, not %q", item)
		}
		m.Tolerance = append(m.Tolerance, merge.Tolerance{Field: field, Amount: amount})
	}
	return m, nil
}

// bind finds one side's keys in its layout, and compiles its conditions.
func (o *compareOptions) bind(side int, layout *recfile.Layout, keys []keySpec, matching merge.Matching) (in merge.Input, err error) {
	for _, key := range keys {
		name := key.left
		if side == 1 {
			name = cmp.Or(key.right, matching.Partner(key.left))
		}
		in.Keys, err = appendKeys(in.Keys, layout, name, key.descending)
		if err != nil && side == 1 {
			return in, fmt.Errorf("%w (in the layout of B; a key with two names is LEFT=RIGHT)", err)
		}
		if err != nil {
			return in, err
		}
	}
	matchers, err := compileWhere("--where", o.where[side], layout)
	if err != nil {
		return in, err
	}
	in.Filter = matchers()
	return in, nil
}
