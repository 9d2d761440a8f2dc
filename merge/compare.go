package merge

import (
	"errors"
	"fmt"

	"amt/recfile"
)

// CompareOptions are the options of Compare.
type CompareOptions struct {
	Options
	Matching
	// Sorted promises that both files are in key order; the first record that is not is an OrderError.
	Sorted bool
	// ByPosition pairs the first record of one file with the first of the other, and so on. The inputs have no keys.
	ByPosition bool
	// Strict makes it an error that a field has no partner or that any compared value is bad, whatever Faults says.
	Strict bool
	// Report, if set, is told each difference in key order, and with ReportEqual each equal pair too.
	Report      func(*Outcome) error
	ReportEqual bool
	// Warn, if set, is told what the comparison could not cover.
	Warn func(message string)
	// Advise, if set, takes the place of Warn. Its warnings carry their remedies, for the caller to put into words.
	Advise func(warning error)
	// Ruled, if set, is told the values to which each name or pattern of the Matching applies.
	Ruled func(values map[string][]string)
	// Audit, if set, is filled in once the comparison is complete.
	Audit *Audit
}

func (o CompareOptions) warn(warning error) {
	if o.Advise != nil {
		o.Advise(warning)
	} else if o.Warn != nil {
		o.Warn(warning.Error())
	}
}

// Status says how a record came out.
type Status string

// The statuses.
const (
	Equal     Status = "equal"
	Changed   Status = "changed"
	LeftOnly  Status = "left_only"
	RightOnly Status = "right_only"
)

// Outcome is a pair of records, or one without a partner. All of it is only lent.
type Outcome struct {
	Status      Status
	Left, Right *recfile.Record
	Changes     []Change
}

// Counts sum up a comparison. Each record is in exactly one of Equal, Changed, LeftOnly and RightOnly.
type Counts struct {
	Left      int64 `json:"left"`
	Right     int64 `json:"right"`
	Equal     int64 `json:"equal"`
	Changed   int64 `json:"changed"`
	LeftOnly  int64 `json:"left_only"`
	RightOnly int64 `json:"right_only"`
	// DuplicateKeys counts the keys that occur more than once in either file.
	DuplicateKeys int64 `json:"duplicate_keys"`
}

// Same reports whether nothing differs.
func (c Counts) Same() bool { return c.Changed+c.LeftOnly+c.RightOnly == 0 }

func (c *Counts) addEqual(pairs int64) {
	c.Left += pairs
	c.Right += pairs
	c.Equal += pairs
}

// comparison is one run of Compare.
type comparison struct {
	CompareOptions
	differ   *differ
	readers  [2]*recfile.Reader
	sides    [2]side
	lockstep *lockstep  // It is nil unless the files qualify for that shortcut.
	taken    *takenKeys // It is nil unless equal pairs were sifted out in key order.
	cursor   *Cursor
	group    *group
	auditor  *auditor

	counts        Counts
	lastDuplicate lastKey
	outcome       Outcome
	// hiddenChanges counts the equal pairs that differ in a REDEFINES branch that was not compared.
	hiddenChanges int64
}

// Compare pairs the records of two files by key, and compares them field by field, by value. Without keys, all that
// is compared is the key. Among records with one key, equal ones pair first and the rest in file order.
func Compare(left, right Input, o CompareOptions) (Counts, error) {
	inputs := [2]Input{left, right}
	if o.ByPosition && len(left.Keys) > 0 {
		return Counts{}, errors.New("records pair either by position or by a key, not by both")
	}
	if o.Strict {
		o.Faults = nil
	}
	if err := matchKeys(&inputs); err != nil {
		return Counts{}, err
	}
	d, err := newDiffer(inputs, o)
	if err != nil {
		return Counts{}, err
	}
	c := &comparison{CompareOptions: o, differ: d, readers: [2]*recfile.Reader{left.Reader, right.Reader}}
	if o.Ruled != nil {
		o.Ruled(d.ruled)
	}
	if err := c.tellUnpaired(); err != nil {
		return Counts{}, err
	}
	if o.Audit != nil {
		c.auditor = newAuditor(d.fields)
	}
	if err := c.run(inputs); err != nil {
		return c.counts, err
	}
	if o.Audit != nil {
		*o.Audit = c.auditor.result()
	}
	return c.counts, c.tellHidden()
}

// run brings both files into key order, in the cheapest way that they allow, and walks them.
func (c *comparison) run(inputs [2]Input) error {
	left := c.open(inputs, 0)
	defer left.close()
	if c.allowsLockstep(inputs) {
		c.lockstep = newLockstep(left, inputs[1], c.Collation)
		return c.walk(left, c.lockstep.right)
	}
	right := c.open(inputs, 1)
	defer right.close()
	if c.Sorted || c.ByPosition {
		return c.walk(left, right)
	}
	return c.walkUnsorted(inputs, [2]*stream{left, right})
}

// matchKeys makes the two sides' keys comparable, value by value.
func matchKeys(inputs *[2]Input) error {
	for side := range inputs {
		var leaves []recfile.Key
		for _, key := range inputs[side].Keys {
			leaves = append(leaves, key.Leaves()...)
		}
		inputs[side].Keys = leaves
	}
	left, right := inputs[0].Keys, inputs[1].Keys
	if len(left) != len(right) {
		return fmt.Errorf("the key holds %d values in the first layout and %d in the second: name its fields one by one", len(left), len(right))
	}
	for i := range left {
		matchKinds(&left[i], &right[i])
	}
	return nil
}
