package tools

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"hash"
	"io"
	"slices"
	"strings"
	"time"

	"amt/internal/base/phrase"
	"amt/merge"
)

// signOff is the page of --html. It listens from before the files are opened, and writes when all is known.
type signOff struct {
	options  *compareOptions
	command  []string
	messages []string
	digests  []*digest
	audit    merge.Audit

	w           io.Writer
	files       *recordFiles
	inputs      [2]merge.Input
	differences *sample
}

// newSignOff returns nil unless a page is wanted.
func (o *compareOptions) newSignOff(s *session, files *recordFiles) *signOff {
	if o.html == "" {
		return nil
	}
	r := &signOff{options: o, command: s.args, files: files}
	s.onMessage = func(message string) { r.messages = append(r.messages, message) }
	files.tap = func(in io.Reader) io.Reader {
		r.digests = append(r.digests, &digest{in: in, sum: sha256.New()})
		return r.digests[len(r.digests)-1]
	}
	return r
}

// open creates the page's file, and asks the comparison for what the page needs.
func (r *signOff) open(outputs *pendingFiles, inputs [2]merge.Input, options *merge.CompareOptions) error {
	values, err := newOutcomeValues(inputs, nil)
	if err != nil {
		return err
	}
	r.inputs, r.differences, options.Audit = inputs, newSample(values), &r.audit
	r.w, err = outputs.create(r.options.html)
	return err
}

func (r *signOff) report(o *merge.Outcome) error {
	r.differences.add(o)
	return nil
}

func (r *signOff) finish(counts merge.Counts) error {
	var p page
	limits := r.limits()
	p.begin(fmt.Sprintf("Reconciliation of %s and %s", r.inputs[0].Reader.Name(), r.inputs[1].Reader.Name()))
	p.printf("<header><h1>Reconciliation report</h1><p>%s · amt %s</p></header>\n", time.Now().Format("2006-01-02 15:04:05 -07:00"), version())
	writeVerdict(&p, counts, len(limits) > 0)
	writeCounts(&p, counts)
	r.writeFiles(&p, counts)
	r.writeScope(&p, counts, limits)
	r.differences.writeFields(&p, counts)
	writeTotals(&p, counts, r.audit.Totals)
	p.printf(`<section class="sign"><h2>Sign-off</h2><div><p>Name</p><p>Date</p><p>Signature</p></div></section>` + "\n")
	r.differences.write(&p)
	p.printf("<footer>Made by <code>%s</code></footer>\n", clip(shellWords(r.command), longestNote))
	p.end()
	_, err := r.w.Write(p.Bytes())
	return err
}

func writeVerdict(p *page, c merge.Counts, isLimited bool) {
	class, verdict := "same", "The files are the same"
	switch {
	case !c.Same():
		class, verdict = "differ", "The files differ"
	case c.Equal == 0:
		class, verdict = "limited", "No records were compared"
	case isLimited:
		class, verdict = "limited", "No differences in what was compared"
	}
	p.printf(`<p class="verdict %s"><b>%s.</b> `, class, verdict)
	if !c.Same() {
		p.printf("Records that changed or have no partner: %s. ", grouped(c.Changed+c.LeftOnly+c.RightOnly))
	}
	if isLimited {
		p.printf(`Mind the <a href="#scope">limits of this comparison</a>.`)
	}
	p.printf("</p>\n")
}

func writeCounts(p *page, c merge.Counts) {
	parts := []struct {
		status merge.Status
		n      int64
	}{{merge.Equal, c.Equal}, {merge.Changed, c.Changed}, {merge.LeftOnly, c.LeftOnly}, {merge.RightOnly, c.RightOnly}}
	all := c.Equal + c.Changed + c.LeftOnly + c.RightOnly
	p.printf(`<section><div class="bar" aria-hidden="true">`)
	for _, part := range parts {
		if part.n > 0 {
			p.printf(`<i class="%s" style="flex-grow:%d"></i>`, part.status, 1+part.n*1000/all)
		}
	}
	p.printf("</div>\n" + `<dl class="counts">`)
	for _, part := range parts {
		p.printf(`<div class="%s"><dt>%s</dt><dd>%s <small>%s</small></dd></div>`, part.status, statusTitle(part.status), grouped(part.n), share(part.n, all))
	}
	p.printf("</dl></section>\n")
}

func statusTitle(status merge.Status) string {
	return map[merge.Status]string{merge.Equal: "Equal", merge.Changed: "Changed", merge.LeftOnly: "Only in A", merge.RightOnly: "Only in B"}[status]
}

func (r *signOff) writeFiles(p *page, c merge.Counts) {
	p.printf(`<section><h2>Files</h2><table class="files"><thead><tr><td></td><th>A</th><th>B</th></tr></thead>` + "\n")
	row := func(title string, cell func(side int) string) {
		p.printf(`<tr><th scope="row">%s</th><td>%s</td><td>%s</td></tr>`+"\n", title, clip(cell(0), longestNote), clip(cell(1), longestNote))
	}
	row("File", func(side int) string { return r.inputs[side].Reader.Name() })
	row("Records", func(side int) string { return grouped([2]int64{c.Left, c.Right}[side]) })
	row("Read as", func(side int) string {
		format := r.inputs[side].Reader.Format()
		return fmt.Sprintf("%s, %s", cmp.Or(format.Encoding, "utf-8"), cmp.Or(string(format.Framing), "no records"))
	})
	row("Layout", func(side int) string { return cmp.Or(r.options.record[side].layout, "none") })
	row("Bytes", func(side int) string { return grouped(r.digests[side].size) })
	row("SHA-256", func(side int) string { return r.digests[side].String() })
	p.printf("</table></section>\n")
}

func (r *signOff) writeScope(p *page, c merge.Counts, limits []string) {
	var compared []string
	seen := map[string]bool{}
	for _, name := range r.audit.Compared {
		if name = withoutSubscripts(name); !seen[name] {
			compared, seen[name] = append(compared, name), true
		}
	}
	key := cmp.Or(listed(r.differences.values.keyNames), "none: records pair only if they are equal")
	p.printf(`<section id="scope"><h2>What was compared</h2><table class="scope">` + "\n")
	p.printf(`<tr><th scope="row">Key</th><td>%s</td></tr>`+"\n", key)
	if c.DuplicateKeys > 0 {
		p.printf(`<tr><th scope="row">Repeats</th><td>Keys that occur more than once in a file: %s. `+
			"Their equal records were paired first, and the rest in file order.</td></tr>\n", grouped(c.DuplicateKeys))
	}
	if r.inputs[0].Reader.Layout() == nil {
		compared = []string{"the whole text of each record"}
	}
	p.printf(`<tr><th scope="row">Fields</th><td>%s</td></tr>`+"\n", cmp.Or(listed(compared), "only the key"))
	if pairs := r.options.pairs; len(pairs) > 0 {
		p.printf(`<tr><th scope="row">Renamed</th><td>%s</td></tr>`+"\n", listed(pairs))
	}
	if len(limits) > 0 {
		p.printf(`<tr><th scope="row">Limits</th><td><ul class="limits">`)
		for _, limit := range limits[:min(len(limits), mostListed)] {
			p.printf("<li>%s</li>", clip(limit, longestNote))
		}
		if n := len(limits) - mostListed; n > 0 {
			p.printf("<li>and %d more</li>", n)
		}
		p.printf("</ul></td></tr>\n")
	}
	p.printf("</table></section>\n")
}

// limits lists all that kept a record or a value out of the comparison, and all warnings.
func (r *signOff) limits() []string {
	o := r.options
	var limits []string
	add := func(format string, values ...string) {
		if text := listed(values); text != "" {
			limits = append(limits, fmt.Sprintf(format, text))
		}
	}
	for side, name := range [2]string{"A", "B"} {
		add("Only records of "+name+" where %s", o.where[side])
		format := o.record[side].format
		for _, skip := range []struct {
			n    int64
			what string
		}{{format.SkipLines, "leading line"}, {format.SkipBytes, "leading byte"}, {int64(format.TrailerBytes), "trailing byte"}} {
			if skip.n > 0 {
				add("Passed over in "+name+": %s", phrase.Count(skip.n, skip.what))
			}
		}
		if layout := r.inputs[side].Reader.Layout(); layout != nil && layout.IsPartial() && !o.fillers {
			add("The layout of %s describes only some columns", name)
		}
	}
	add("Only these fields: %s", o.fields...)
	add("Ignored: %s", o.ignored...)
	add("Taken as equal within a tolerance: %s", o.tolerances...)
	add("Unreadable data: %s", r.files.passed())
	return slices.Concat(limits, r.messages)
}

// digest takes the checksum of what is read through it.
type digest struct {
	in       io.Reader
	sum      hash.Hash
	size     int64
	complete bool
}

func (d *digest) Read(data []byte) (int, error) {
	n, err := d.in.Read(data)
	d.sum.Write(data[:n])
	d.size, d.complete = d.size+int64(n), err == io.EOF
	return n, err
}

func (d *digest) String() string {
	if !d.complete {
		return "not read to its end"
	}
	return fmt.Sprintf("%x", d.sum.Sum(nil))
}

// shellWords returns a command line that a shell would split into those words.
func shellWords(words []string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if word == "" || strings.ContainsAny(word, " \t\n\"'`$&|;<>()[]{}*?!#~\\") {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
