package interp

import (
	"slices"

	"amt/script/internal/syntax"
)

// copyFields compiles a.* := b.* as one assignment for each pair of fields of the same name.
func (c *compiler) copyFields(s *syntax.Assign, target *syntax.AllFields) stmt {
	source, ok := s.Value.(*syntax.AllFields)
	if !ok || s.Op != "" {
		c.errorf(target.Pos, "fields are copied as in a.* := b.*")
		return nothing
	}
	faults := c.faults
	targets := c.fieldsOfSide(target.X)
	sources := c.fieldsOfSide(source.X)
	if targets == nil || sources == nil {
		return nothing
	}
	copies := c.copyNamesakes(targets, sources)
	if copies == nil && c.faults == faults {
		c.errorf(target.Pos, "%s and %s have no field of the same name, so nothing would be copied", describe(target.X), describe(source.X))
	}
	return sequence(copies)
}

// copyNamesakes returns the assignments from sources to the targets that have their names.
func (c *compiler) copyNamesakes(targets, sources []namedField) []stmt {
	to := indexFields(targets)
	from := indexFields(sources)
	var copies []stmt
	var filled []namedField
	for _, target := range targets {
		source, found := c.namesake(target, to, from)
		// The members of two groups pair up by themselves.
		if !found || target.isSetByDatabase() || target.isGroup() && source.isGroup() {
			continue
		}
		// Another view of positions that are already filled would add nothing, and may not suit the data.
		if target.redefines && source.redefines && target.liesWithin(filled) {
			continue
		}
		if copyOne := c.copyField(target.value, source.value); copyOne != nil {
			copies = append(copies, copyOne)
			filled = append(filled, target)
		}
	}
	return copies
}

// fieldIndex finds the fields of one side by their names, and by their names with the groups around them.
type fieldIndex struct {
	byKey  map[string][]namedField
	byPath map[string][]namedField
}

func indexFields(fields []namedField) fieldIndex {
	index := fieldIndex{byKey: map[string][]namedField{}, byPath: map[string][]namedField{}}
	for _, f := range fields {
		index.byKey[f.key] = append(index.byKey[f.key], f)
		index.byPath[f.path] = append(index.byPath[f.path], f)
	}
	return index
}

// namesake returns the source that target is to get. Where a side has a name twice, the groups around it must agree too.
func (c *compiler) namesake(target namedField, targets, sources fieldIndex) (source namedField, found bool) {
	candidates := sources.byPath[target.path]
	if candidates == nil {
		candidates = sources.byKey[target.key]
	}
	if candidates == nil {
		return namedField{}, false
	}
	source = candidates[0]
	rivals := targets.byKey[target.key]
	isPaired := func(rival namedField) bool { return sources.byPath[rival.path] != nil }
	switch {
	case target.isGroup() && source.isGroup():
	case len(rivals) > 1 && source.path != target.path:
		if !slices.ContainsFunc(rivals, isPaired) {
			c.errorf(target.value.at, "%s could be copied to %s or to %s", source.value.name(), rivals[0].value.name(), rivals[1].value.name())
		}
	case len(candidates) > 1:
		c.errorf(source.value.at, "%s could be copied from %s or from %s", target.value.name(), source.value.name(), candidates[1].value.name())
	default:
		return source, true
	}
	return namedField{}, false
}

// copyField is assign for one pair of fields. It returns nil if there is nothing to copy.
func (c *compiler) copyField(target, source *expr) stmt {
	switch {
	case target.typ.kind == kindArray && source.typ.kind == kindArray:
		return c.copyElements(target, source)
	case target.typ.kind == kindStructure && source.typ.kind == kindStructure:
		copies := c.copyNamesakes(c.fieldsOf(target), c.fieldsOf(source))
		if copies == nil {
			return nil
		}
		return sequence(copies)
	case target.typ.kind == kindStructure:
		// The members of the target must find the digits of a number in their places.
		return c.assign(target, c.positions(withoutPicture(source)))
	case target.loose != nil:
		return c.assign(c.valued(target), source)
	}
	return c.assign(target, c.valued(source))
}

func (c *compiler) copyElements(target, source *expr) stmt {
	if !slices.Equal(target.typ.dims, source.typ.dims) {
		c.errorf(target.at, "arrays of different sizes cannot be copied: %s and %s", target.description(), source.description())
		return nil
	}
	count := target.typ.elements()
	var nth int
	var subscripts []*expr
	remaining := count
	for _, size := range target.typ.dims {
		remaining /= size
		stride := remaining
		subscripts = append(subscripts, integerExpr(func() int64 { return int64(nth/stride%size + 1) }))
	}
	copyOne := c.copyField(c.elementOf(target, subscripts), c.elementOf(source, subscripts))
	if copyOne == nil {
		return nil
	}
	return func() flow {
		for nth = range count {
			copyOne()
		}
		return flowNext
	}
}

func (c *compiler) elementOf(array *expr, subscripts []*expr) *expr {
	pick := c.arrayElement
	if array.place.field != nil {
		pick = c.fieldElement
	}
	element := pick(array, subscripts)
	element.at = array.at
	element.node = array.node
	return element
}
