package reconcile

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"strings"

	"amt/internal/base/phrase"
	"amt/internal/flow/source"
	"amt/merge"
	"amt/recfile"
)

var sideNames = [2]string{"A", "B"}

// checksum sums up what is read through it.
type checksum struct {
	from     io.Reader
	sum      hash.Hash
	size     int64
	complete bool
}

func (c *checksum) Read(data []byte) (int, error) {
	n, err := c.from.Read(data)
	c.sum.Write(data[:n])
	c.size += int64(n)
	c.complete = errors.Is(err, io.EOF)
	return n, err
}

// Read names the file, and hands use its content. It takes the checksum of that if use reads all of it.
func (f *File) Read(name string, content io.Reader, use func(io.Reader) error) error {
	sum := &checksum{from: content, sum: sha256.New()}
	err := use(sum)
	f.Name = name
	sum.describe(f)
	return err
}

func (c *checksum) describe(file *File) {
	file.Bytes = c.size
	if c.complete {
		file.SHA256 = hex.EncodeToString(c.sum.Sum(nil))
	}
}

// opener returns the host's opener, which takes the checksum of one side's file if the job wants evidence.
func (r *run) opener(side int) source.Opener {
	opener := r.host.Opener
	if !r.Evidence {
		return opener
	}
	watch := opener.Watch
	opener.Watch = func(stored source.Stored) (io.Reader, func()) {
		sum := &checksum{from: stored.Reader, sum: sha256.New()}
		r.checksums[side] = sum
		stored.Reader = sum
		if watch == nil {
			return sum, func() {}
		}
		return watch(stored)
	}
	return opener
}

// noteChecksums is called once the files are closed.
func (r *run) noteChecksums() {
	for side, sum := range r.checksums {
		if sum != nil {
			sum.describe(&r.result.Files[side])
		}
	}
}

// describe fills in what a comparison of records covered, and what it did not.
func (r *run) describe(inputs [2]merge.Input, audit merge.Audit, passed error) {
	result := r.result
	r.noteChecksums()
	for side, in := range inputs {
		result.Files[side].ReadAs = readAs(in.Reader.Format())
		result.Files[side].Layout = r.Sides[side].LayoutName
		r.describeComputing(side, in.Reader.Layout())
		if table := in.Reader.Format().Table(); table != nil {
			r.describeTable(side, table)
			continue
		}
		r.limitSide(side, in.Reader.Layout())
	}
	result.ByPosition = r.ByPosition
	result.Totals = totalsOf(audit)
	result.Compared = tablesOnce(audit.Compared)
	if inputs[0].Reader.Layout() == nil {
		result.Compared = []string{"the whole text of each record"}
	}
	r.describeRules()
	if passed != nil {
		r.limit("Unreadable data: ", r.host.Word(passed))
	}
	result.Limits = append(result.Limits, r.messages...)
}

// describeComputing lists the values that were not compared as the file stores them.
func (r *run) describeComputing(side int, layout *recfile.Layout) {
	name := sideNames[side]
	for _, formula := range r.Sides[side].Formulas {
		// A formula that was borrowed from the other file may not apply to this one.
		if column, found := layout.Find(formula.Field); found && column.Field.IsComputed() {
			r.limit("Computed in "+name+": ", formula.Text)
		}
	}
	r.result.Files[side].Variants = r.Sides[side].Variants
}

func (r *run) describeTable(side int, table *recfile.Table) {
	name := sideNames[side]
	file := &r.result.Files[side]
	file.ReadAs = table.Kind
	file.Layout = "its own columns"
	if table.Kind == source.Database {
		selection := r.Sides[side].Description.Table.Selection
		file.ReadAs = cmp.Or(selection.Query, "the table "+selection.Table)
	}
	r.limit("Only records of "+name+" where ", r.Sides[side].Condition)
	r.limit("Taken as null in "+name+": ", table.Nulls...)
	if table.NullIsZero {
		r.limit("In "+name, " null is taken as zero")
	}
}

func readAs(format recfile.Format) string {
	return fmt.Sprintf("%s, %s", cmp.Or(format.Encoding, "utf-8"), cmp.Or(string(format.Framing), "no records"))
}

// limit adds a limit to the result, unless it has no items.
func (r *run) limit(title string, items ...string) {
	if text := strings.Join(items, ", "); text != "" {
		r.result.Limits = append(r.result.Limits, title+text)
	}
}

func (r *run) limitSide(side int, layout *recfile.Layout) {
	name := sideNames[side]
	r.limit("Only records of "+name+" where ", r.Sides[side].Condition)
	skipped := func(count int64, noun string) {
		if count > 0 {
			r.limit("Passed over in "+name+": ", phrase.Count(count, noun))
		}
	}
	format := r.Sides[side].Description.Format
	skipped(format.SkipLines, "leading line")
	skipped(format.SkipBytes, "leading byte")
	skipped(int64(format.TrailerBytes), "trailing byte")
	if layout != nil && layout.IsPartial() && !r.Matching.Fillers {
		r.limit("The layout of "+name, " describes only some columns")
	}
}

// tablesOnce returns the names without their subscripts, each only once.
func tablesOnce(names []string) []string {
	var distinct []string
	seen := map[string]bool{}
	for _, name := range names {
		name = withoutSubscripts(name)
		if !seen[name] {
			seen[name] = true
			distinct = append(distinct, name)
		}
	}
	return distinct
}
