package merge

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"amt/internal/base/phrase"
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
	// Audit, if set, is filled in once the comparison is complete.
	Audit *Audit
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
	differ    *differ
	readers   [2]*recfile.Reader
	sides     [2]side
	twins     *twins // nil unless the files are such
	cursor    *Cursor
	group     *group
	auditor   *auditor
	counts    Counts
	duplicate lastKey
	outcome   Outcome
	unseen    int64 // equal pairs that differ in a REDEFINES branch that was not compared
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
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	if n := len(d.unpaired); n > 0 {
		o.Warn("not compared, as the other layout has no such field: " + strings.Join(d.unpaired[:min(n, 8)], ", ") + phrase.More(n-8))
	}
	c := &comparison{CompareOptions: o, differ: d, readers: [2]*recfile.Reader{left.Reader, right.Reader}}
	streams := [2]*stream{c.open(inputs, 0)}
	defer streams[0].close()
	if c.hasTwins(inputs) {
		c.twins = &twins{streams[0], &lazySide{reader: right.Reader, encoder: recfile.NewKeyEncoder(inputs[1].Keys, o.Collation)}}
		c.sides = [2]side{c.twins.left, c.twins.right}
	} else {
		streams[1] = c.open(inputs, 1)
		defer streams[1].close()
		c.sides = [2]side{streams[0], streams[1]}
	}
	if !o.Sorted {
		sorted, err := sortSides(streams, c.readers, o.memory())
		defer sorted[0].sorter.Close()
		defer sorted[1].sorter.Close()
		watch(sorted, o.Progress)
		if c.sides = [2]side{sorted[0], sorted[1]}; err != nil {
			return Counts{}, err
		}
	}
	if o.Audit != nil {
		c.auditor = newAuditor(d.fields)
	}
	c.group = newGroup(c)
	defer c.group.close()
	if err := c.walk(); !errors.Is(err, io.EOF) {
		return c.counts, err
	}
	if o.Audit != nil {
		*o.Audit = c.auditor.result()
	}
	if c.unseen > 0 {
		o.Warn(fmt.Sprintf("%d equal pairs differ in bytes that only another REDEFINES branch describes: choose it with --variant", c.unseen))
	}
	return c.counts, nil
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
	own, _ := newDiffer(inputs, c.CompareOptions) // it was made once already
	wanted, skips := in.Filter, c.Faults != nil && c.Faults.Policy == recfile.Skip
	if c.Faults != nil && own.views[side] != nil && (skips || c.Faults.Policy == recfile.Null) {
		// A record must be left out before it is paired.
		in.Filter = func(rec *recfile.Record) (bool, error) {
			if wanted != nil {
				if ok, err := wanted(rec); !ok || err != nil {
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

func (c *comparison) walk() error {
	c.cursor = NewCursor(c.sides[0], c.sides[1])
	c.cursor.OutOfOrder = func(lead Lead) error {
		rec := c.sides[lead-Left].record()
		return &OrderError{File: rec.File(), Record: rec.Number}
	}
	lead, err := c.cursor.Next()
	for err == nil {
		c.noteDuplicates()
		switch lead {
		case Left:
			err = c.report(LeftOnly, c.sides[0].record(), nil, nil)
		case Right:
			err = c.report(RightOnly, nil, c.sides[1].record(), nil)
		case Both:
			var exact bool
			left, right := c.sides[0].record(), c.sides[1].record()
			if _, exact, err = c.differ.diff(left, right); err == nil && !exact {
				lead, err = c.group.resolve(left, right)
				continue
			}
			if err == nil {
				if err = c.report(Equal, left, right, nil); c.twins != nil {
					c.skipTwins()
				}
			}
		}
		if err == nil {
			lead, err = c.cursor.Next()
		}
	}
	return err
}

// noteDuplicates counts the key of the side that leads, if it repeats and has not been counted.
func (c *comparison) noteDuplicates() {
	if p := &c.cursor.left; p.repeated {
		c.noteDuplicate(p.key)
	}
	if p := &c.cursor.right; p.repeated {
		c.noteDuplicate(p.key)
	}
}

func (c *comparison) noteDuplicate(key []byte) {
	if !c.duplicate.started || !bytes.Equal(key, c.duplicate.key) {
		c.duplicate.step(key)
		c.counts.DuplicateKeys++
	}
}

// reportPair reports two records as equal or changed.
func (c *comparison) reportPair(left, right *recfile.Record) error {
	changes, _, err := c.differ.diff(left, right)
	switch {
	case err != nil:
		return err
	case len(changes) == 0:
		return c.report(Equal, left, right, nil)
	}
	return c.report(Changed, left, right, changes)
}

func (c *comparison) report(status Status, left, right *recfile.Record, changes []Change) error {
	if left != nil {
		c.counts.Left++
	}
	if right != nil {
		c.counts.Right++
	}
	if c.auditor != nil {
		c.auditor.add(left, right)
	}
	switch status {
	case Equal:
		if c.counts.Equal++; len(c.differ.hidden) > 0 && c.differsUnseen(left, right) {
			c.unseen++
		}
		if !c.ReportEqual {
			return nil
		}
	case Changed:
		c.counts.Changed++
	case LeftOnly:
		c.counts.LeftOnly++
	case RightOnly:
		c.counts.RightOnly++
	}
	if c.Report == nil {
		return nil
	}
	c.outcome = Outcome{status, left, right, changes}
	return c.Report(&c.outcome)
}

func (c *comparison) differsUnseen(left, right *recfile.Record) bool {
	return !left.SameAs(right) && left.IsEncodedLike(right) &&
		slices.ContainsFunc(c.differ.hidden, func(columns *recfile.Field) bool { return !left.SameField(right, columns, 0) })
}
