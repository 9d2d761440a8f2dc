package merge

import (
	"strings"

	"amt/recfile"
)

// pairWithNulls gives a partner to each occurrence that lies past the other side's last. A table has only as many
// columns as its longest array needs, so the further occurrences are null there, and are not fields that it lacks.
func (f *fields) pairWithNulls(whole [2][]recfile.Column, taken [2]map[place]bool) {
	for side, columns := range whole {
		other := 1 - side
		if !f.layouts[other].IsTable() {
			continue
		}
		isPaired := map[string]bool{}
		for _, c := range columns {
			if taken[side][place{c.Field, c.Shift}] && strings.Contains(c.Name, "[") {
				isPaired[withEmptySubscripts(c.Name)] = true
			}
		}
		for i, c := range columns {
			if taken[side][place{c.Field, c.Shift}] || !isPaired[withEmptySubscripts(c.Name)] {
				continue
			}
			var both [2]int
			both[side] = i
			both[other] = f.views[other].AddNull(c.Name)
			p := f.add(both[0], both[1])
			f.pairs[len(f.pairs)-1].isAlwaysNull[other] = true
			taken[side][placeOf(p.keys[side])] = true
		}
	}
}

// withEmptySubscripts returns lines[].amount for lines[2].amount.
func withEmptySubscripts(name string) string {
	pieces := strings.Split(name, "[")
	for i := 1; i < len(pieces); i++ {
		pieces[i] = strings.TrimLeft(pieces[i], "0123456789,")
	}
	return strings.Join(pieces, "[")
}
