package reconcile

import (
	"fmt"
	"strings"

	"amt/merge"
	"amt/recfile"
)

// difference is a pair that changed, or something that only one side has. All of it is only lent.
type difference struct {
	status  merge.Status
	changes []merge.Change
	// numbers are the record numbers on both sides. A side that lacks the record has 0.
	numbers [2]int64
	// isByPosition says that the numbers stand in the place of a key.
	isByPosition bool
	details
}

// details is what is decoded of a difference only if somebody asks. Each result lasts until the next call.
type details interface {
	// key returns the values of the key, under the left side's names.
	key() []namedValue
	// values returns all values of a record that has no partner, or as many as can be read.
	values() ([]namedValue, error)
	// object returns the same as one JSON object.
	object() ([]byte, error)
}

type namedValue struct {
	name string
	recfile.Value
}

// side returns the side whose record stands for the difference.
func (d *difference) side() int {
	if d.status == merge.RightOnly {
		return 1
	}
	return 0
}

// place says where the difference lies in both files.
func (d *difference) place() string {
	if document, isDocument := d.details.(*documentDetails); isDocument {
		if document.otherPlace == "" {
			return ""
		}
		return "in B: " + document.otherPlace
	}
	var numbers []string
	for side, number := range d.numbers {
		if number > 0 {
			numbers = append(numbers, fmt.Sprintf("%c\u00a0%d", "AB"[side], number))
		}
	}
	return "record " + strings.Join(numbers, ", ")
}

// reporter is one of those who hear of a comparison's differences.
type reporter interface {
	report(*difference) error
	// finish is called once the comparison is complete and the Result has its counts.
	finish(*Result) error
}
