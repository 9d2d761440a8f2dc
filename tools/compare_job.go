package tools

import (
	"cmp"
	"fmt"
	"slices"

	"amt/internal/reconcile"
	"amt/merge"
	"amt/recfile"
)

// job turns the flags into a comparison of two files, which has no outputs yet.
func (o *compareOptions) job(paths [2]string) (reconcile.Job, error) {
	job := reconcile.Job{
		Sorted: o.sorted, Memory: int64(o.memory), OnError: recfile.OnError(o.onError.policy), Collation: o.keys.collation,
		ByPosition: o.byPosition, Strict: o.strict, AllowEmpty: o.allowEmpty,
	}
	if err := o.documents.checkKind(); err != nil {
		return job, err
	}
	if o.documents.kind() != "" {
		return o.documentJob(job, paths)
	}
	var err error
	job.Matching, err = o.rules.matching()
	if err != nil {
		return job, err
	}
	keys, err := o.keys.specs()
	if err != nil {
		return job, err
	}
	namesFields := o.keys.namesFields() || o.rules.namesFields() || len(o.where[0])+len(o.where[1]) > 0 || o.strict || o.byPosition
	descriptions, err := describePair(&o.record, paths, namesFields)
	if err != nil {
		return job, err
	}
	for side, path := range paths {
		description := descriptions[side]
		description.Table.Text.KeepText = o.extracts != extractFlags{}
		if side == 1 && o.record[1].layout == o.record[0].layout && slices.Equal(o.record[1].variants, o.record[0].variants) {
			// One Layout for both files lets the engine compare their bytes without decoding them.
			description.Layout = job.Sides[0].Description.Layout
		}
		job.Sides[side] = reconcile.Side{
			Path: path, Description: description, LayoutName: o.record[side].layout, Condition: o.where[side].String(),
			Formulas: o.record[side].formulas.described(), Variants: o.record[side].variants,
			Bind: func(layout *recfile.Layout) (merge.Input, error) { return o.bind(side, layout, keys, job.Matching) },
		}
	}
	return job, nil
}

// bind finds one side's keys in its layout, and compiles its conditions.
func (o *compareOptions) bind(side int, layout *recfile.Layout, keys []keySpec, matching merge.Matching) (in merge.Input, err error) {
	in.Keys, err = keysOfSide(side, layout, keys, matching)
	if err != nil {
		return in, err
	}
	matchers, err := compileWhere("--where", o.where[side], layout)
	if err != nil {
		return in, err
	}
	in.Filter = matchers()
	return in, nil
}

// keysOfSide finds the keys in the layout of A or of B.
func keysOfSide(side int, layout *recfile.Layout, keys []keySpec, matching merge.Matching) (found []recfile.Key, err error) {
	for _, key := range keys {
		name := key.left
		if side == 1 {
			name = cmp.Or(key.right, partnerIn(layout, key.left, matching))
		} else if !hasKey(layout, name) {
			name = leftNameOf(layout, name, matching)
		}
		found, err = key.appendTo(found, layout, name)
		if err != nil && side == 1 {
			return nil, fmt.Errorf("%w (in the layout of B; a key with two names is LEFT=RIGHT)", err)
		}
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

// partnerIn returns B's name for a key of A. A pattern of --map renames only the keys that it leads to a field.
func partnerIn(layout *recfile.Layout, name string, matching merge.Matching) string {
	partner := matching.Partner(name)
	if !hasKey(layout, partner) && hasKey(layout, name) {
		return name
	}
	return partner
}

// leftNameOf returns A's name for a key that was given by B's, if --map leads to one.
func leftNameOf(layout *recfile.Layout, name string, matching merge.Matching) string {
	var back merge.Matching
	for _, names := range matching.Map {
		back.Map = append(back.Map, [2]string{names[1], names[0]})
	}
	if left := back.Partner(name); hasKey(layout, left) {
		return left
	}
	return name
}

func hasKey(layout *recfile.Layout, name string) bool {
	_, err := appendKeys(nil, layout, name, false)
	return err == nil
}
