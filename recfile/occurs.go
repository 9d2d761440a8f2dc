package recfile

import (
	"fmt"
)

// hole is the cells of a table's unused occurrences, which a record stored short leaves out.
type hole struct{ start, end int }

// Count returns how many occurrences of a table are in use. The shift is that of the table's first occurrence.
func (r *Record) Count(table *Field, shift int) (int, error) {
	if table.DependsOn == nil {
		return table.Occurs, nil
	}
	countShift := table.countShift(shift)
	value, err := r.decode(table.DependsOn, countShift)
	if err != nil {
		return 0, err
	}
	n, ok := value.Int64()
	if !ok || n < 0 || n > int64(table.Occurs) {
		cause := fmt.Sprintf("the count is %s, but %s occurs at most %d times", value, table.Label(), table.Occurs)
		return 0, r.fault(table.DependsOn, countShift, cause, cureLayout)
	}
	return int(n), nil
}

// countShift keeps the part of a table's shift that comes from the tables around its count field.
func (f *Field) countShift(shift int) int {
	for outer := f.DependsOn.Parent; outer != nil; outer = outer.Parent {
		if outer.Occurs > 0 {
			within := shift
			for _, table := range outer.tables() {
				within %= table.Size
			}
			return shift - within
		}
	}
	return 0
}

// inUse reports whether an occurrence of a field lies within the counts of all tables around it. Rest is the part of
// the shift that tables further in account for.
func (r *Record) inUse(f *Field, shift int) (used bool, rest int, err error) {
	if f == nil {
		return true, shift, nil
	}
	if used, rest, err = r.inUse(f.Parent, shift); !used || f.Occurs == 0 {
		return used, rest, err
	}
	count, err := r.Count(f, shift-rest)
	return rest/f.Size < count, rest % f.Size, err
}

// InUse reports whether an occurrence of a field lies within the counts of its tables. None does if they are unreadable.
func (r *Record) InUse(f *Field, shift int) bool {
	used, _, _ := r.inUse(f, shift)
	return used
}

// findHoles calls reach before it reads each count, and found for each hole, in the order of the columns.
func (r *Record) findHoles(f *Field, shift int, reach func(column int), found func(hole)) error {
	if f.Redefines != nil || len(f.branches) > 0 || f.Kind != Group && f.DependsOn == nil {
		return nil
	}
	used := max(f.Occurs, 1)
	if f.DependsOn != nil {
		reach(f.Offset + shift)
		var err error
		if used, err = r.Count(f, shift); err != nil {
			return err
		}
	}
	for i := range used {
		for _, member := range f.Children {
			if err := r.findHoles(member, shift+i*f.Size, reach, found); err != nil {
				return err
			}
		}
	}
	start := f.Offset + shift
	if used < f.Occurs {
		found(hole{start + used*f.Size, start + f.Extent()})
	}
	return nil
}

// expand spreads the cells of a record stored short over the layout's full size, so that every field lies at
// its usual offset. It returns how many cells the counts call for. The cells must not lie in r.own.
func (r *Record) expand(layout *Layout) (needed int, err error) {
	short, shortWide := r.cells, r.wide
	r.own = append(r.own[:0], make([]byte, layout.Size+len(short))...)
	fill(r.own, r.codec.blank)
	r.cells = r.own
	r.wide = nil
	r.holes = r.holes[:0]
	r.stored = 0
	if len(shortWide) > 0 {
		r.widen()
	}
	next, taken := 0, 0
	reach := func(column int) {
		n := copy(r.cells[next:max(column, next)], short[min(taken, len(short)):])
		if n > 0 {
			r.stored = next + n
			if len(shortWide) > 0 {
				copy(r.wide[next:], shortWide[taken:taken+n])
			}
		}
		taken += max(column-next, 0)
		next = max(column, next)
	}
	err = r.findHoles(layout.Root, 0, reach, func(h hole) {
		reach(h.start)
		r.holes = append(r.holes, h)
		next = h.end
	})
	reach(layout.Size)
	needed = taken
	reach(layout.Size + max(len(short)-needed, 0))
	r.cells = r.cells[:next]
	r.wide = r.wide[:min(next, len(r.wide))]
	return needed, err
}
