package parquet

import (
	"errors"
	"fmt"
	"slices"

	pq "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// maxColumns keeps one long list from becoming more columns than a record can hold.
const maxColumns = 1 << 16

// addLeaves adds the columns below a group, whose own name is the path.
func (d *decoder) addLeaves(group *pq.Column, path []step) error {
	for _, member := range group.Columns() {
		if err := d.addMember(member, append(slices.Clip(path), step{member: member.Name()})); err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) addMember(column *pq.Column, path []step) error {
	if column.Repeated() {
		path = append(slices.Clip(path), step{isElement: true})
	}
	if column.Leaf() {
		l := &leaf{index: column.Index(), path: path, lengths: make([]int, column.MaxRepetitionLevel())}
		var err error
		l.column, l.spell, err = describeType(column.Type())
		if err != nil {
			return fmt.Errorf("column %s: %w", l.name(nil), err)
		}
		d.leaves = append(d.leaves, l)
		return nil
	}
	if !isCollection(column) {
		return d.addLeaves(column, path)
	}
	// Parquet wraps the elements of a list in groups whose names, such as list.element, mean nothing to a user.
	repeated := column.Columns()[0]
	isWrapper := len(repeated.Columns()) == 1 && repeated.Name() != "array" && repeated.Name() != column.Name()+"_tuple"
	if isWrapper {
		return d.addMember(repeated.Columns()[0], append(slices.Clip(path), step{isElement: true}))
	}
	return d.addMember(repeated, path)
}

func isCollection(group *pq.Column) bool {
	logical := group.Type().LogicalType()
	if logical == nil || len(group.Columns()) != 1 || !group.Columns()[0].Repeated() {
		return false
	}
	switch logical.Value.(type) {
	case *format.ListType, *format.MapType:
		return true
	}
	return false
}

// describe gives each leaf as many columns as its longest lists need.
func (d *decoder) describe() error {
	if len(d.leaves) == 0 {
		return errors.New("the Parquet file has no columns")
	}
	for _, l := range d.leaves {
		if err := l.measureLists(d.groups); err != nil {
			return fmt.Errorf("column %s: %w", l.name(nil), err)
		}
		if len(d.columns)+l.width > maxColumns {
			return fmt.Errorf("column %s: the lists make more than the limit of %d values in a row", l.name(nil), maxColumns)
		}
		for slot := range l.width {
			column := l.column
			column.Name = l.name(l.subscriptsOf(slot))
			d.columns = append(d.columns, column)
		}
	}
	return nil
}
