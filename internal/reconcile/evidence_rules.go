package reconcile

import (
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/moment"
	"amt/internal/base/phrase"
)

// describeRules lists the rules that have applied. Those that can hide a difference are among the limits.
func (r *run) describeRules() {
	m := r.Matching
	var ignored, tolerances, anyCase []string
	for _, names := range m.Map {
		r.result.Renamed = r.appendRule(r.result.Renamed, names[0], "="+names[1])
	}
	for _, name := range m.Ignore {
		ignored = r.appendRule(ignored, name, "")
	}
	for _, tolerance := range m.Tolerance {
		tolerances = r.appendRule(tolerances, tolerance.Field, "="+tolerance.Amount)
	}
	for _, name := range m.IgnoreCase {
		anyCase = r.appendRule(anyCase, name, "")
	}
	r.limit("Only these fields: ", m.Only...)
	r.limit("Ignored: ", ignored...)
	r.limit("Taken as equal within a tolerance: ", tolerances...)
	r.limit("Taken as equal in any letter case: ", anyCase...)
	r.describeSpellings()
}

func (r *run) describeSpellings() {
	var spellings, shortYears []string
	for side, dates := range r.Matching.Dates {
		for _, date := range dates {
			spellings = r.appendRule(spellings, date.Field, fmt.Sprintf(" is %s in %c", date.Picture, "AB"[side]))
			if picture, err := moment.NewPicture(date.Picture); err == nil && picture.LacksCentury() {
				shortYears = r.appendRule(shortYears, date.Field, "")
			}
		}
	}
	for _, codes := range r.Matching.Codes {
		var pairs []string
		for _, both := range codes.Pairs {
			pairs = append(pairs, both[0]+" → "+both[1])
		}
		spellings = r.appendRule(spellings, codes.Field, " has the codes "+strings.Join(pairs, ", "))
	}
	r.result.Spellings = spellings
	r.limit("The century is not compared: ", slices.Compact(shortYears)...)
}

// appendRule spells out what a pattern stands for, and leaves out an optional rule that has found no field.
func (r *run) appendRule(list []string, name, setting string) []string {
	const mostNamed = 20
	fields := tablesOnce(r.ruled[name])
	switch {
	case len(fields) == 0 && slices.Contains(r.Matching.Optional, name):
		return list
	case len(fields) == 0 || !strings.ContainsAny(name, "*?"):
		return append(list, name+setting)
	}
	named := strings.Join(fields[:min(len(fields), mostNamed)], ", ") + phrase.More(len(fields)-mostNamed)
	return append(list, fmt.Sprintf("%s%s (%s)", name, setting, named))
}
