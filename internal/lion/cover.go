package lion

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"amt/internal/base/phrase"
)

// coverage counts the runs of each line that has a statement, by the path of its file.
type coverage map[string]map[int]*int64

func (c coverage) counter(file string, line int) *int64 {
	if c[file] == nil {
		c[file] = map[int]*int64{}
	}
	if c[file][line] == nil {
		c[file][line] = new(int64)
	}
	return c[file][line]
}

// report has a line for each file, and one for all.
func (c coverage) report() (report []string) {
	allRan, all := 0, 0
	for _, file := range slices.Sorted(maps.Keys(c)) {
		missed, ran := missedRanges(c[file])
		text := fmt.Sprintf("%s: %s", file, shareThatRan(ran, len(c[file])))
		if missed != nil {
			text += "; never ran: " + strings.Join(missed, ", ")
		}
		report = append(report, text)
		allRan += ran
		all += len(c[file])
	}
	if len(c) > 1 {
		report = append(report, "in all: "+shareThatRan(allRan, all))
	}
	return report
}

// shareThatRan rounds down, so that 100% means every line.
func shareThatRan(ran, all int) string {
	return fmt.Sprintf("%d of %s ran (%d%%)", ran, phrase.Count(all, "line"), ran*100/all)
}

// missedRanges returns the lines that never ran, such as 7 and 12-15.
func missedRanges(runs map[int]*int64) (ranges []string, ran int) {
	first, last := 0, 0
	for _, line := range slices.Sorted(maps.Keys(runs)) {
		switch {
		case *runs[line] > 0:
			ran++
		case ranges != nil && line == last+1:
			last = line
			ranges[len(ranges)-1] = fmt.Sprintf("%d-%d", first, last)
		default:
			first, last = line, line
			ranges = append(ranges, fmt.Sprint(line))
		}
	}
	return ranges, ran
}
