package merge

import (
	"fmt"
	"slices"
	"strings"

	"amt/recfile"
)

// Matching says which fields Compare looks at, and when their values count as equal. Names are those of either
// layout, with subscripts where wanted. A name with * or ? is a pattern, which stands for all fields that it matches.
type Matching struct {
	// Map pairs fields whose names differ, left first. They are compared whatever their REDEFINES branch.
	// Each * of a right name stands for what that of the left name has matched.
	Map [][2]string
	// Only, if not empty, lists the left fields to compare. Otherwise all that pair are.
	Only   []string
	Ignore []string
	// Tolerance gives numbers and times the largest difference that still counts as equal.
	Tolerance []Tolerance
	Fillers   bool

	// IgnoreCase lists the texts in which capitals equal small letters. Like Dates and Codes, it applies to keys too.
	IgnoreCase []string
	// Dates says how each side spells its dates and times. A side that has no entry for one of the other side's
	// fields spells it in the same way, or as ISO 8601 does.
	Dates [2][]Date
	Codes []Codes
	// Optional lists those of the names above that need not stand for any field.
	Optional []string
}

// Tolerance is how far the values of a field may lie apart: a decimal number, a share of the left value such as
// 0.1%, or a time in ms, s, m, h or d.
type Tolerance struct{ Field, Amount string }

// Date gives a field a picture, such as CCYYMMDD or MM/DD/CCYY HH:MI:SS.
type Date struct{ Field, Picture string }

// Codes translates the left side's values of a field into the right side's. Other values stand for themselves.
type Codes struct {
	Field string
	Pairs [][2]string
}

// Partner returns what the right layout calls a field of the left.
func (m Matching) Partner(name string) string {
	for _, names := range m.Map {
		if recfile.FoldName(names[0]) == recfile.FoldName(name) {
			return names[1]
		}
	}
	for _, names := range m.Map {
		if partner, ok := newPattern(names[0]).rename(name, names[1]); ok {
			return partner
		}
	}
	return name
}

// Check returns the first mistake that can be seen without the layouts.
func (m Matching) Check() error {
	for _, names := range m.Map {
		if isPattern(names[0]) && strings.Count(names[1], "*") > strings.Count(names[0], "*") {
			return fmt.Errorf("%s has more * than %s, so they do not pair", names[1], names[0])
		}
	}
	_, err := m.rules()
	return err
}

// Names returns the names and patterns of all settings but Only.
func (m Matching) Names() []string {
	names := slices.Concat(m.Ignore, m.IgnoreCase)
	for _, both := range m.Map {
		names = append(names, both[0])
	}
	for _, tolerance := range m.Tolerance {
		names = append(names, tolerance.Field)
	}
	for _, date := range slices.Concat(m.Dates[:]...) {
		names = append(names, date.Field)
	}
	for _, codes := range m.Codes {
		names = append(names, codes.Field)
	}
	return names
}

// namesFields reports whether any setting needs a layout.
func (m Matching) namesFields() bool {
	isNeeded := func(name string) bool { return !slices.Contains(m.Optional, name) }
	return len(m.Only) > 0 || slices.ContainsFunc(m.Names(), isNeeded)
}
