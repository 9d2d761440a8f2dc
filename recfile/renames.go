package recfile

import (
	"errors"
	"fmt"
	"slices"

	"amt/recfile/internal/copybook"
)

// Renames returns the fields of level 66, which give other names to storage that the layout already describes.
// Lookup finds them, but they are no members of any group.
func (l *Layout) Renames() []*Field { return l.renames }

// addRenames keeps the fault of a level 66 entry for whoever uses its name, since the record is sound without it.
func (l *Layout) addRenames(entry copybook.Renames, record *Field) {
	f, err := l.renamed(entry, record)
	if err != nil {
		if l.badRenames == nil {
			l.badRenames = map[string]error{}
		}
		l.badRenames[FoldName(entry.Name)] = entry.Errorf("RENAMES: %w", err)
		return
	}
	f.Name = entry.Name
	f.qualified = entry.Name
	l.renames = append(l.renames, f)
}

func (l *Layout) lookupRenames(folded string) (*Field, error) {
	for _, f := range l.renames {
		if FoldName(f.Name) == folded {
			return f, nil
		}
	}
	return nil, l.badRenames[folded]
}

func (l *Layout) renamed(entry copybook.Renames, record *Field) (*Field, error) {
	first, err := l.renamedItem(entry.First.Text, record)
	if err != nil {
		return nil, err
	}
	if entry.Last.Text == "" {
		alias := *first
		alias.Parent = first // It is present wherever the item is.
		alias.Redefines = nil
		alias.branches = nil
		alias.Value = nil
		return &alias, nil
	}
	last, err := l.renamedItem(entry.Last.Text, record)
	if err != nil {
		return nil, err
	}
	end := last.Offset + last.Size
	if last.Offset < first.Offset || end <= first.Offset+first.Size {
		return nil, fmt.Errorf("%s must end after %s, and not start before it", last.Label(), first.Label())
	}
	span := &Field{Kind: Text, Offset: first.Offset, Size: end - first.Offset, Parent: first.Parent}
	for !last.within(span.Parent) {
		span.Parent = span.Parent.Parent
	}
	members := membersBetween(span.Parent, first, last)
	for _, member := range members {
		if member.contains(func(f *Field) bool { return f.DependsOn != nil }) {
			return nil, fmt.Errorf("%s varies in size", member.Label())
		}
		// Packed and binary bytes are no text, so such a span stands for its fields.
		if member.contains((*Field).isRaw) {
			span.Kind = Group
			span.Children = members
		}
	}
	return span, nil
}

func (l *Layout) renamedItem(name string, record *Field) (*Field, error) {
	if name == "" {
		return nil, errors.New("it names no item")
	}
	f, err := l.Lookup(record.Name + "." + name)
	if err != nil {
		f, err = l.Lookup(name)
	}
	switch {
	case err != nil:
		return nil, err
	case f.Parent == nil:
		return nil, fmt.Errorf("%s is the whole record", name)
	case len(f.tables()) > 0:
		return nil, fmt.Errorf("%s lies in a table", name)
	}
	return f, nil
}

// membersBetween returns the largest items of a group that lie from the start of first to the end of last.
func membersBetween(group, first, last *Field) (members []*Field) {
	end := last.Offset + last.Size
	for _, member := range group.Children {
		isNamedBranch := func(branch *Field) bool { return first.within(branch) || last.within(branch) }
		if !isNamedBranch(member) && (member.Redefines != nil || slices.ContainsFunc(member.branches, isNamedBranch)) {
			continue
		}
		if member.Offset >= first.Offset && member.Offset+member.Extent() <= end && member.Redefines == nil {
			members = append(members, member)
		} else if member.Occurs == 0 {
			members = append(members, membersBetween(member, first, last)...)
		}
	}
	return members
}
