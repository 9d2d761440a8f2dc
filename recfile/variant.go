package recfile

import (
	"fmt"
	"slices"
)

// Variant says which records use a REDEFINES branch.
type Variant struct {
	Branch  *Field
	Applies func(*Record) (bool, error)
}

// AddVariant makes a variant part of the layout, so that views, keys, conversions and a Builder all go by it. Call it
// before the layout is used. Applies must be safe for several goroutines at once.
//
// Reads lists the fields that Applies looks at. Those outside the variant's own branch tell the kinds of record apart,
// so every record has them, whichever branch they are declared in.
func (l *Layout) AddVariant(variant Variant, reads []*Field) error {
	declared := append(slices.Clone(l.variants), variant)
	all, err := withOuterBranches(declared)
	if err != nil {
		return err
	}
	l.variants = declared
	for _, f := range reads {
		f.isDiscriminator = f.isDiscriminator || !f.within(variant.Branch)
	}
	for f := range l.Fields() {
		f.variants = variantsOf(all, f)
		f.isConditional = len(f.variants) > 0 || f.Parent.isConditional
	}
	return nil
}

// withOuterBranches checks variants, and adds those that they imply: to choose a branch within a branch is to choose
// the outer one too, unless that has a variant of its own.
func withOuterBranches(declared []Variant) ([]Variant, error) {
	var all []Variant
	for _, variant := range declared {
		if !variant.Branch.overlaid() {
			return nil, fmt.Errorf("%s is no REDEFINES branch, so no variant can choose it", variant.Branch.Label())
		}
		innermost := true
		for f := variant.Branch; f != nil; f = f.Parent {
			isBranch := f.Redefines != nil || len(f.branches) > 0
			if f.Redefines != nil && !isChosenBy(declared, f) || innermost && isBranch {
				all = append(all, Variant{f, variant.Applies})
				innermost = false
			}
		}
	}
	return all, nil
}

func isChosenBy(variants []Variant, branch *Field) bool {
	return slices.ContainsFunc(variants, func(variant Variant) bool { return variant.Branch == branch })
}

// variantsOf returns the variants that choose among a field and those that share its storage.
func variantsOf(all []Variant, f *Field) []Variant {
	var variants []Variant
	for _, variant := range all {
		if variant.Branch.original() == f.original() {
			variants = append(variants, variant)
		}
	}
	return variants
}

func (f *Field) original() *Field {
	if f.Redefines != nil {
		return f.Redefines
	}
	return f
}

// chosenBranch returns the branch of the first variant that applies to the record, or nil if none does.
func (r *Record) chosenBranch(variants []Variant) (*Field, error) {
	for i := 0; i < len(variants) && !r.deleted; i++ {
		applies, err := variants[i].Applies(r)
		if err != nil {
			return nil, err
		}
		if applies {
			return variants[i].Branch, nil
		}
	}
	return nil, nil
}

// isLeftOpen reports whether a record to which none of the variants applies may use a branch. That is so for the first
// branch, and for those about which the variants say nothing.
func isLeftOpen(variants []Variant, branch *Field) bool {
	return branch.Redefines == nil || !isChosenBy(variants, branch)
}

func (r *Record) usesBranch(variants []Variant, branch *Field) (bool, error) {
	chosen, err := r.chosenBranch(variants)
	if chosen != nil || err != nil {
		return chosen == branch, err
	}
	return isLeftOpen(variants, branch), nil
}

// IsConditional reports whether the layout's variants make the field absent from some records.
func (f *Field) IsConditional() bool { return f.isConditional && !f.isDiscriminator }

// Uses reports whether a field lies in the REDEFINES branches that the layout's variants choose for this record.
func (r *Record) Uses(f *Field) (bool, error) {
	if !f.IsConditional() {
		return true, nil
	}
	return r.usesAllAround(f)
}

// usesAllAround goes from the outside in, because an inner variant may read what only the outer branch has.
func (r *Record) usesAllAround(f *Field) (bool, error) {
	if f.Parent.isConditional {
		if uses, err := r.usesAllAround(f.Parent); !uses {
			return false, err
		}
	}
	if len(f.variants) == 0 {
		return true, nil
	}
	return r.usesBranch(f.variants, f)
}

// RequireBranch returns an error unless the record Uses a field that has been given a value.
func (r *Record) RequireBranch(f *Field) error {
	uses, err := r.Uses(f)
	if uses || err != nil {
		return err
	}
	return fmt.Errorf("%s lies in a REDEFINES branch that this record does not use", f.Label())
}

// lacksAny reports whether one of the keys certainly lies in a branch that the record does not use.
func (r *Record) lacksAny(keys []Key) bool {
	return slices.ContainsFunc(keys, func(key Key) bool {
		uses, err := r.Uses(key.Field)
		return !uses && err == nil
	})
}
