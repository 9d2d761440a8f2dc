package merge

import (
	"fmt"
	"strings"

	"amt/internal/base/phrase"
	"amt/internal/base/remedy"
	"amt/recfile"
)

// CompareOptions are the options of Compare.
type CompareOptions struct {
	Options
	Matching
	// Sorted promises that both files are in key order; the first record that is not is an OrderError.
	Sorted bool
	// Report, if set, is told each difference in key order, and with ReportEqual each equal pair too.
	Report      func(*Outcome) error
	ReportEqual bool
	// Warn, if set, is told what the comparison could not cover.
	Warn func(message string)
	// Advise, if set, takes the place of Warn. Its warnings carry their remedies, for the caller to put into words.
	Advise func(warning error)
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

// comparison is one run of Compare.
type comparison struct {
	CompareOptions
	differ   *differ
	readers  [2]*recfile.Reader
	sides    [2]side
	lockstep *lockstep // It is nil unless the files qualify for that shortcut.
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
	if err := matchKeys(&inputs); err != nil {
		return Counts{}, err
	}
	d, err := newDiffer(inputs, o)
	if err != nil {
		return Counts{}, err
	}
	if n := len(d.unpaired); n > 0 {
		o.warn(fmt.Errorf("not compared, as the other layout has no such field: %s%s", strings.Join(d.unpaired[:min(n, 8)], ", "), phrase.More(n-8)))
	}
	c := &comparison{CompareOptions: o, differ: d, readers: [2]*recfile.Reader{left.Reader, right.Reader}}
	if o.Audit != nil {
		c.auditor = newAuditor(d.fields)
	}
	if err := c.run(inputs); err != nil {
		return c.counts, err
	}
	if o.Audit != nil {
		*o.Audit = c.auditor.result()
	}
	if c.hiddenChanges > 0 {
		o.warn(remedy.Errorf("%d equal pairs differ in bytes that only another REDEFINES branch describes: choose it with %s", c.hiddenChanges, remedy.Variant))
	}
	return c.counts, nil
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
	if c.Sorted {
		return c.walk(left, right)
	}
	sorted, err := c.sortSides([2]*stream{left, right}, c.readers)
	defer sorted[0].sorter.Close()
	defer sorted[1].sorter.Close()
	if err != nil {
		return err
	}
	reportProgress(sorted, c.Progress)
	return c.walk(sorted[0], sorted[1])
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

// open starts reading one side.
func (c *comparison) open(inputs [2]Input, side int) *stream {
	in := inputs[side]
	// The stream's goroutine needs a differ of its own. Making one has succeeded once already.
	own, _ := newDiffer(inputs, c.CompareOptions)
	wanted := in.Filter
	skips := c.policy() == recfile.Skip
	if own.views[side] != nil && c.policy() != recfile.Fail {
		// A record must be left out before it is paired.
		in.Filter = func(rec *recfile.Record) (bool, error) {
			if wanted != nil {
				ok, err := wanted(rec)
				if !ok || err != nil {
					return false, err
				}
			}
			if skips {
				return true, own.check(side, rec)
			}
			_, err := own.views[side].Presence(rec)
			return true, err
		}
	}
	if len(in.Keys) > 0 {
		return c.stream(in)
	}
	return c.streamBy(in, contentKey{own, side})
}

// contentKey makes all that is compared the key.
type contentKey struct {
	*differ
	side int
}

func (k contentKey) Append(dst []byte, rec *recfile.Record) ([]byte, error) {
	return k.appendContent(dst, k.side, rec, false)
}
