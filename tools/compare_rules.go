package tools

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"amt/merge"
	"amt/recfile"
)

// ruleFlags say which fields are compared, and when their values count as equal.
type ruleFlags struct {
	pairs, fields, ignored []string
	tolerances, anyCase    []string
	dates                  [2][]string
	values                 []string
	fillers                bool
}

func (f *ruleFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.pairs, "map", nil, "pair the fields `LEFT=RIGHT`, or many as in 'OLD-*=*'; repeatable, or a comma list")
	flags.StringArrayVar(&f.fields, "fields", nil, "compare only these `FIELDS`")
	flags.StringArrayVar(&f.ignored, "ignore", nil, "do not compare `FIELD`; repeatable, or a comma list")
	flags.StringArrayVar(&f.tolerances, "tolerance", nil, "`FIELD=0.01` lets a value differ by that much, or by 0.1% of A's, or by a time such as 5s; repeatable")
	flags.StringArrayVar(&f.anyCase, "ignore-case", nil, "ignore upper and lower case in `FIELD`; repeatable, or a comma list")
	flags.StringArrayVar(&f.dates[0], "date", nil, "say how A spells a date or time, as `FIELD=CCYYMMDD`; repeatable")
	flags.StringArrayVar(&f.dates[1], "date2", nil, "say how B spells a date or time, as `FIELD=MM/DD/CCYY`")
	flags.StringArrayVar(&f.values, "values", nil, "pair A's codes with B's, as `FIELD=Y:true,N:false`; repeatable")
	flags.BoolVar(&f.fillers, "fillers", false, "compare fillers too")
}

func (f *ruleFlags) namesFields() bool {
	return len(slices.Concat(f.pairs, f.fields, f.ignored, f.tolerances, f.anyCase, f.dates[0], f.dates[1], f.values)) > 0
}

func (f *ruleFlags) matching() (merge.Matching, error) {
	m := merge.Matching{
		Only: recfile.SplitList(f.fields...), Ignore: recfile.SplitList(f.ignored...), IgnoreCase: recfile.SplitList(f.anyCase...), Fillers: f.fillers,
	}
	for _, item := range recfile.SplitList(f.pairs...) {
		left, right, ok := cutRule(item)
		if !ok {
			return m, fmt.Errorf("--map takes LEFT=RIGHT, not %q", item)
		}
		m.Map = append(m.Map, [2]string{left, right})
	}
	for _, item := range recfile.SplitList(f.tolerances...) {
		field, amount, ok := cutRule(item)
		if !ok {
			return m, fmt.Errorf("--tolerance takes FIELD=0.01, with a decimal point, not %q", item)
		}
		m.Tolerance = append(m.Tolerance, merge.Tolerance{Field: field, Amount: amount})
	}
	for side, flag := range [...]string{"--date", "--date2"} {
		for _, item := range splitRules(f.dates[side]) {
			field, picture, ok := cutRule(item)
			if !ok {
				return m, fmt.Errorf("%s takes FIELD=PICTURE, such as day=CCYYMMDD, not %q", flag, item)
			}
			m.Dates[side] = append(m.Dates[side], merge.Date{Field: field, Picture: picture})
		}
	}
	for _, item := range f.values {
		codes, err := parseCodes(item)
		if err != nil {
			return m, err
		}
		m.Codes = append(m.Codes, codes)
	}
	return m, m.Check()
}

// names returns the names and patterns that the rules give.
func (f *ruleFlags) names() []string {
	m, _ := f.matching() // The mistake has been noted.
	return m.Names()
}

func cutRule(item string) (field, setting string, ok bool) {
	field, setting, ok = strings.Cut(item, "=")
	return strings.TrimSpace(field), strings.TrimSpace(setting), ok
}

// splitRules splits lists of FIELD=SETTING in which a setting may have commas of its own, as MMM DD, CCYY has.
func splitRules(lists []string) (items []string) {
	for _, list := range lists {
		first := len(items)
		for piece := range strings.SplitSeq(list, ",") {
			last := len(items) - 1
			if last >= first && (!strings.Contains(piece, "=") || !strings.Contains(items[last], "=")) {
				items[last] += "," + piece
			} else {
				items = append(items, piece)
			}
		}
	}
	return items
}

// parseCodes reads FIELD=A:B,A:B. A backslash makes the comma, colon or backslash after it a part of a code.
func parseCodes(item string) (merge.Codes, error) {
	field, list, _ := cutRule(item)
	codes := merge.Codes{Field: field}
	const comma, colon = "\x00,", "\x00:"
	list = strings.NewReplacer(`\\`, `\`, `\,`, ",", `\:`, ":", ",", comma, ":", colon).Replace(list)
	for both := range strings.SplitSeq(list, comma) {
		sides := strings.Split(both, colon)
		if len(sides) != 2 {
			return codes, fmt.Errorf("--values takes FIELD=A:B,A:B with the codes of both files, not %q", item)
		}
		codes.Pairs = append(codes.Pairs, [2]string{strings.TrimSpace(sides[0]), strings.TrimSpace(sides[1])})
	}
	return codes, nil
}
