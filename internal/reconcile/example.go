package reconcile

import (
	"cmp"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/phrase"
	"amt/merge"
	"amt/recfile"
)

// These limits keep an example small, whatever the files and the layout.
const (
	longestValue = 200 // characters
	mostValues   = 40  // of one record, besides those that are the examples of a rare kind
	mostChanges  = 300 // of one record in all
)

// Example is one difference, copied and cut to a size that a page can show.
type Example struct {
	Status merge.Status
	// Key is the values of the key, and Place says where the two sides lie in their files.
	Key, Place string
	// Changes is set for a pair that changed.
	Changes []ExampleChange
	// Tally and Values are set for a record that has no partner.
	Tally  *Tally
	Values []ExampleValue
	// Omitted counts the changes or values that were left out.
	Omitted int
	// Unreadable says that the record has further values that cannot be read.
	Unreadable bool
}

// ExampleValue is a value of a record that has no partner.
type ExampleValue struct{ Name, Text string }

// ExampleChange is a field whose values differ.
type ExampleChange struct {
	Field  string
	Tally  *Tally
	Values [2]Excerpt
	// Rise is how much higher the right value is. It is zero unless both values are numbers.
	Rise decimal.Decimal
}

// Excerpt is a value in three parts, of which only the middle one differs from the other side's value.
type Excerpt struct{ Before, Differing, After string }

func (s *sampler) exampleOf(d *difference) Example {
	var key []string
	for _, value := range d.key() {
		key = append(key, shown(value.Value))
	}
	example := Example{Status: d.status, Key: phrase.Clip(strings.Join(key, " · "), longestValue), Place: d.place()}
	if document, isDocument := d.details.(*documentDetails); isDocument {
		example.Key = phrase.Clip(document.title, 2*longestValue)
		example.Place = phrase.Clip(example.Place, 2*longestValue)
	}
	if d.status == merge.Changed {
		example.Changes = s.pickChanges(d.changes)
		example.Omitted = len(d.changes) - len(example.Changes)
		return example
	}
	example.Tally = s.Unpaired[d.side()]
	example.Tally.Listed++
	values, err := d.values()
	for _, value := range values[:min(len(values), mostValues)] {
		name, text := phrase.Clip(value.name, longestValue), phrase.Clip(shown(value.Value), longestValue)
		example.Values = append(example.Values, ExampleValue{name, text})
	}
	example.Omitted = len(values) - len(example.Values)
	example.Unreadable = err != nil
	return example
}

// pickChanges keeps the first changes of a record, and those after them whose field still wants an example.
func (s *sampler) pickChanges(changes []merge.Change) []ExampleChange {
	var picked []ExampleChange
	isListed := map[*Tally]bool{}
	for i, change := range changes {
		tally := s.tallyOf(change.Field)
		if i >= mostValues && (isListed[tally] || !s.wantsExample(tally) || len(picked) >= mostChanges) {
			continue
		}
		if !isListed[tally] {
			isListed[tally] = true
			tally.Listed++
		}
		field := phrase.Clip(change.Field, longestValue)
		picked = append(picked, ExampleChange{Field: field, Tally: tally, Values: excerpts(change), Rise: rise(change)})
	}
	return picked
}

// excerpts marks the part of two texts that differs. Of other values it marks the whole.
func excerpts(change merge.Change) (both [2]Excerpt) {
	left, right := []rune(shown(change.Left)), []rune(shown(change.Right))
	before, after := 0, 0
	if isFilledText(change.Left) && isFilledText(change.Right) {
		shorter := min(len(left), len(right))
		for before < shorter && left[before] == right[before] {
			before++
		}
		for before+after < shorter && left[len(left)-1-after] == right[len(right)-1-after] {
			after++
		}
	}
	for side, text := range [2][]rune{left, right} {
		both[side].Before = string(text[:before])
		if before > longestValue {
			both[side].Before = "…" + string(text[before-longestValue/2:before])
		}
		both[side].Differing = phrase.Clip(string(text[before:len(text)-after]), longestValue)
		both[side].After = phrase.Clip(string(text[len(text)-after:]), longestValue/2)
	}
	return both
}

func isFilledText(value recfile.Value) bool {
	return value.Kind == recfile.TextValue && len(value.Text) > 0
}

func rise(change merge.Change) decimal.Decimal {
	if change.Left.Kind != recfile.NumberValue && change.Right.Kind != recfile.NumberValue {
		return decimal.Decimal{}
	}
	left, leftErr := decimal.Parse(change.Left.Text)
	right, rightErr := decimal.Parse(change.Right.Text)
	if leftErr != nil || rightErr != nil {
		return decimal.Decimal{}
	}
	return right.Sub(left)
}

func shown(value recfile.Value) string {
	if value.Kind == recfile.NoValue {
		return "(none)"
	}
	return cmp.Or(string(value.Text), "(blank)")
}

// size estimates the bytes that an example takes on a page.
func (e Example) size() int {
	const rowMarkup, valueMarkup = 120, 30
	size := rowMarkup + escapedSize(e.Key, e.Place)
	for _, value := range e.Values {
		size += valueMarkup + escapedSize(value.Name, value.Text)
	}
	for _, change := range e.Changes {
		size += rowMarkup + escapedSize(change.Field)
		for _, value := range change.Values {
			size += escapedSize(value.Before, value.Differing, value.After)
		}
	}
	return size
}

// escapedSize counts generously for the characters that a page must escape or spell out.
func escapedSize(texts ...string) (size int) {
	for _, text := range texts {
		for _, character := range text {
			size++
			if character < ' ' || character > '~' || strings.ContainsRune(`<>&'"`, character) {
				size += 5
			}
		}
	}
	return size
}
