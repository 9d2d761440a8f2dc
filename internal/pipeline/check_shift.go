package pipeline

import (
	"fmt"
	"slices"

	"amt/internal/base/phrase"
	"amt/recfile"
)

// Shift is a point from which a layout's fields would fit the data if they were moved.
type Shift struct {
	// Field is the first that has to move, and Position its column in the layout, counted from 1.
	Field    string
	Position int
	// Distance is how many columns further right the data lies than the layout says. It is negative for the left,
	// and zero where the layout is right again after an earlier Shift.
	Distance int
	// Suspects are the first and the last field whose length may be the cause. They are empty before the first field.
	Suspects [2]string
}

func (s Shift) String() string {
	var text string
	switch {
	case s.Distance > 0:
		text = fmt.Sprintf("would fit if moved %s to the right", phrase.Count(s.Distance, "byte"))
	case s.Distance < 0:
		text = fmt.Sprintf("would fit if moved %s to the left", phrase.Count(-s.Distance, "byte"))
	default:
		text = "fit where they are"
	}
	text = fmt.Sprintf("the fields from %s (position %d) on %s", s.Field, s.Position, text)
	switch s.Suspects[0] {
	case "":
		return text + ": look for a header that the layout lacks or the records lack"
	case s.Suspects[1]:
		return text + ": check the length of " + s.Suspects[0] + ", and what follows it"
	}
	return text + ": check the lengths from " + s.Suspects[0] + " to " + s.Suspects[1]
}

const (
	// farthestShift is the most columns that fields are moved, either way.
	farthestShift = 32
	distances     = 2*farthestShift + 1
	// mostTrials bounds the work on a layout with very many columns.
	mostTrials = 2 << 20
)

// sampleSize returns how many records the moved fields are tried on.
func sampleSize(view *recfile.View) int { return min(mostTrials/(len(view.Columns)*distances), 200) }

// findShifts looks for distances by which to move the columns so that their values look best.
//
// Every column is tried at every distance on a sample of records. The cheapest way through that table, where each
// change of distance costs a penalty, is the proposal. It is returned only if it cures nearly all that was wrong.
// Surplus is how much longer than the layout the records are, where all have one length.
func findShifts(layout *recfile.Layout, view *recfile.View, sample []*recfile.Record, surplus int) []Shift {
	if max(surplus, -surplus) > farthestShift {
		return nil // The right distance is out of reach, so any that seemed to fit would mislead.
	}
	trials := newTrials(layout, view, sample)
	trials.surplus = surplus
	troubled := trials.troubledRecords()
	if surplus != 0 {
		troubled = len(sample)
	}
	// A few bad records are bad data. A wrong layout spoils many of them.
	if troubled == 0 || troubled*10 < len(sample) {
		return nil
	}
	trials.tryAll()
	// Moving one field there and back must cost more than it can save, or any field of garbage would be explained.
	route := trials.cheapestRoute(troubled*badValue*3/5 + 1)
	if !trials.isCure(route, troubled) {
		return nil
	}
	var shifts []Shift
	previous := 0
	for i, distance := range route {
		if i+1 < len(route) && route[i+1] == distance && trials.isTooLong(i, previous, distance) {
			continue
		}
		if distance != previous {
			shifts = append(shifts, trials.shiftAt(i, previous, distance))
		}
		previous = distance
	}
	return shifts
}

// cheapestRoute returns a distance for each column. Of two equally good points to change it, it takes the later.
func (t *trials) cheapestRoute(penalty int) []int {
	// best[d] is the cost of the cheapest route so far that ends at a distance, and came[i][d] its distance one column earlier.
	var best [distances]int
	for d := range best {
		if d != farthestShift {
			best[d] = 2 * penalty
		}
	}
	came := make([][distances]uint8, len(t.columns))
	for i := range t.columns {
		cheapest := nearestCheapest(best)
		changing := best[cheapest] + penalty
		for d := range best {
			came[i][d] = uint8(d)
			if changing <= best[d] {
				best[d] = changing
				came[i][d] = uint8(cheapest)
			}
			best[d] += t.costs[i][d].total
		}
	}
	for d := range best {
		best[d] += t.leftOver(d-farthestShift) * badValue
		if t.surplus != 0 && d-farthestShift != t.surplus {
			best[d] += penalty * 3 / 4
		}
	}
	route := make([]int, len(t.columns))
	d := nearestCheapest(best)
	for i := len(route) - 1; i >= 0; i-- {
		route[i] = d - farthestShift
		d = int(came[i][d])
	}
	return route
}

// nearestCheapest returns the index of the lowest cost, and among equal ones that of the shortest distance.
func nearestCheapest(costs [distances]int) int {
	cheapest := farthestShift
	for away := 1; away <= farthestShift; away++ {
		for _, d := range [...]int{farthestShift + away, farthestShift - away} {
			if costs[d] < costs[cheapest] {
				cheapest = d
			}
		}
	}
	return cheapest
}

// isCure reports whether the columns that a route moves have next to no bad values left, and look clearly better.
func (t *trials) isCure(route []int, troubled int) bool {
	var before, after cost
	for i, distance := range route {
		if distance != 0 {
			before.add(t.costs[i][farthestShift])
			after.add(t.costs[i][farthestShift+distance])
		}
	}
	leavesData := t.leftOver(route[len(route)-1])*10 > troubled && t.leftOver(0) == 0
	return after.bad*10 <= before.bad && (before.total-after.total)*2 >= troubled && !leavesData
}

// isTooLong reports whether a column that a route moves to the left is text that would do as well if it were shortened.
// It is then the likely cause, and the fields after it are those that have to move.
func (t *trials) isTooLong(column, earlier, distance int) bool {
	at := t.columns[column]
	size := at.Field.Size - (earlier - distance)
	if at.Field.Kind != recfile.Text || distance >= earlier || size <= 0 {
		return false
	}
	shortened := 0
	for _, rec := range t.records {
		shortened += t.tryText(rec.Record, at.Field, at.Shift+earlier, size)
	}
	return shortened <= t.costs[column][farthestShift+distance].total
}

// shiftAt describes a change of distance at a column. The cause lies before it: in the last column that fits better
// at the earlier distance, or in one of those between, which fit both.
func (t *trials) shiftAt(column, earlier, distance int) Shift {
	at := t.columns[column]
	shift := Shift{Field: at.Name, Position: at.Field.Offset + at.Shift + 1, Distance: distance}
	if column == 0 {
		return shift
	}
	first := column - 1
	for first > 0 && t.costs[first][farthestShift+distance].total <= t.costs[first][farthestShift+earlier].total {
		first--
	}
	shift.Suspects = [2]string{t.columns[first].Name, t.columns[column-1].Name}
	if at.Field.IsNumber() && !slices.ContainsFunc(t.columns[first:column], isText) {
		// A number with too few or too many leading digits reads well once it is moved.
		shift.Suspects[1] = at.Name
	}
	return shift
}

func isText(column trialColumn) bool { return !column.Field.IsNumber() }
