package tools

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"amt/merge"
	"amt/recfile"
	"amt/script"
)

type compareOptions struct {
	record                 [2]recordFlags
	where                  [2]string
	variants               [2][]string
	keys                   keyFlags
	onError                errorFlag
	rows                   rowFlags
	memory                 memorySize
	pairs, fields, ignored []string
	tolerances             []string
	fillers, sorted        bool
	summary                bool
	extracts               extractFlags
	html                   string
	signOff                *signOff
}

func newCompare(s *session) *cobra.Command {
	var o compareOptions
	cmd := &cobra.Command{
		Use:   "compare A B [-l LAYOUT] [-k KEY]",
		Short: "Reconcile two record files by key, field by field",
		Long: `Pair the records of A and B by key, and compare them by value: an EBCDIC file with packed fields can
equal its ASCII twin. With no key, the whole record is the key. Exits with 0 if the files are the same and 1 if not.

The files may be in any order. Among records with one key, equal ones pair first and the rest in file order.
B is read with A's flags, except where one that ends in 2 says otherwise.`,
		Example: `  amt compare examples/accounts.ebcdic examples/accounts.txt -k acct-id -l examples/account.cpy -e cp037 --layout2 examples/account-new.cpy --encoding2 auto
  # only the counts, allowing a cent's difference
  amt compare examples/accounts.ebcdic examples/accounts.txt -k acct-id -l examples/accounts.lion:f_old --layout2 examples/accounts.lion:f_new --tolerance balance=0.01 --summary
  # a page to sign off, and the records that went missing
  amt compare examples/accounts.ebcdic examples/accounts.txt -k acct-id -l examples/accounts.lion:f_old --layout2 examples/accounts.lion:f_new --html report.html --left-only lost.ebcdic`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			o.inherit(cmd)
			return o.run(s, [2]string(args))
		},
	}
	o.addFlags(cmd)
	return cmd
}

func (o *compareOptions) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	o.record[0].addReading(cmd)
	flags.StringVar(&o.record[1].layout, "layout2", "", "the `LAYOUT` of B")
	o.record[1].addStorage(cmd, "2")
	o.record[1].addSkips(cmd, "2")
	o.keys.add(cmd)
	flags.StringVar(&o.where[0], "where", "", "use only the records that meet a `CONDITION`: of both files, or of A if B has its own layout")
	flags.StringVar(&o.where[1], "where2", "", "the `CONDITION` for B")
	addVariants(cmd, &o.variants[0])
	flags.StringArrayVar(&o.variants[1], "variant2", nil, "--variant `'GROUP: CONDITION'` for B")
	flags.StringArrayVar(&o.pairs, "map", nil, "pair the fields `LEFT=RIGHT`; repeatable, or a comma list")
	flags.StringArrayVar(&o.fields, "fields", nil, "compare only these `FIELDS`")
	flags.StringArrayVar(&o.ignored, "ignore", nil, "do not compare `FIELD`; repeatable, or a comma list")
	flags.StringArrayVar(&o.tolerances, "tolerance", nil, "`FIELD=0.01` lets a number differ by that much; repeatable")
	flags.BoolVar(&o.fillers, "fillers", false, "compare fillers too")
	flags.BoolVar(&o.sorted, "sorted", false, "both files are in key order; fail at the first record that is not")
	addMemory(cmd, &o.memory)
	o.onError.add(cmd)
	flags.BoolVar(&o.summary, "summary", false, "print only the counts, as JSON")
	addChoice(cmd, &o.rows.to, "to", "what to print", "text", "jsonl", "json", "csv", "tsv", "table")
	flags.StringVarP(&o.rows.output, "output", "o", "", "write to `FILE`")
	flags.BoolVar(&o.rows.noGuard, "no-guard", false, "in csv, put no ' before text that a spreadsheet would run as a formula")
	flags.StringVar(&o.html, "html", "", "write a report to `FILE`: one page, for signing off")
	o.extracts.add(cmd)
}

// inherit gives B the flags of A that it has none of its own for.
func (o *compareOptions) inherit(cmd *cobra.Command) {
	own, b := o.record[1], &o.record[1]
	*b = o.record[0]
	b.layout, b.encoding = cmp.Or(own.layout, b.layout), cmp.Or(own.encoding, b.encoding)
	b.framing, b.sign = cmp.Or(own.framing, b.framing), cmp.Or(own.sign, b.sign)
	given := cmd.Flags().Changed
	if given("record-length2") {
		b.format.RecordLength = own.format.RecordLength
	}
	if given("skip-lines2") {
		b.format.SkipLines = own.format.SkipLines
	}
	if given("skip-bytes2") {
		b.format.SkipBytes = own.format.SkipBytes
	}
	if given("trailer-bytes2") {
		b.format.TrailerBytes = own.format.TrailerBytes
	}
	if own.layout == "" && !given("where2") {
		o.where[1] = o.where[0]
	}
	if own.layout == "" && !given("variant2") {
		o.variants[1] = o.variants[0]
	}
}

func (o *compareOptions) run(s *session, paths [2]string) error {
	matching, err := o.matching()
	if err != nil {
		return err
	}
	files := o.onError.files(s)
	defer files.close()
	o.signOff = o.newSignOff(s, files)
	inputs, err := o.open(files, paths, matching)
	if err != nil {
		return err
	}
	options := merge.CompareOptions{
		Options:  merge.Options{Collation: o.keys.collation(inputs[0].Reader), Memory: int64(o.memory), Faults: files.faults},
		Matching: matching, Sorted: o.sorted, Warn: s.warn,
	}
	options.Progress = s.phase("comparing")
	var counts merge.Counts
	err = s.writeTo(o.rows.output, func(w io.Writer) (err error) {
		counts, err = o.compare(w, files, inputs, options)
		return err
	})
	if (err == nil || isClosedPipe(err)) && !counts.Same() {
		return errNegative
	}
	if _, disordered := errors.AsType[*merge.OrderError](err); disordered {
		return fmt.Errorf("%w; leave out --sorted, or check -k and --collate", err)
	}
	return err
}

// reporter is one of the outputs of a comparison.
type reporter interface {
	report(*merge.Outcome) error
	finish(merge.Counts) error
}

func (o *compareOptions) compare(w io.Writer, files *recordFiles, inputs [2]merge.Input, options merge.CompareOptions) (merge.Counts, error) {
	outputs := &pendingFiles{stdout: w}
	defer outputs.discard()
	if path := o.rows.output; path != "" && path != "-" {
		_ = outputs.reserve(path) // it is the first
	}
	reporters, err := o.extracts.open(outputs, inputs)
	if err != nil {
		return merge.Counts{}, err
	}
	if o.signOff != nil {
		if err := o.signOff.open(outputs, inputs, &options); err != nil {
			return merge.Counts{}, err
		}
		reporters = append(reporters, o.signOff)
	}
	options.ReportEqual = o.extracts.matched != ""
	// Files must be finished even if the reader of standard output leaves.
	shown := &patientWriter{Writer: w, patient: len(outputs.files) > 0}
	switch {
	case outputs.usesStdout:
	case o.summary:
		reporters = append(reporters, summaryReporter{shown})
	default:
		printer, err := o.newReporter(shown, w, inputs, files.faults)
		if err != nil {
			return merge.Counts{}, err
		}
		reporters = append(reporters, printer)
	}
	options.Report = func(outcome *merge.Outcome) error {
		for _, r := range reporters {
			if err := r.report(outcome); err != nil {
				return err
			}
		}
		return nil
	}
	counts, err := merge.Compare(inputs[0], inputs[1], options)
	files.closeInputs()
	for i := 0; i < len(reporters) && err == nil; i++ {
		err = reporters[i].finish(counts)
	}
	if err != nil {
		return counts, err
	}
	return counts, outputs.commit()
}

// patientWriter, if patient, takes a closed pipe for one that is still read.
type patientWriter struct {
	io.Writer
	patient bool
}

func (w *patientWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if w.patient && isClosedPipe(err) {
		w.Writer = io.Discard
		return len(p), nil
	}
	return n, err
}

type summaryReporter struct{ w io.Writer }

func (summaryReporter) report(*merge.Outcome) error { return nil }

func (r summaryReporter) finish(counts merge.Counts) error {
	return json.NewEncoder(r.w).Encode(counts)
}

func (o *compareOptions) matching() (merge.Matching, error) {
	m := merge.Matching{Only: recfile.SplitList(o.fields...), Ignore: recfile.SplitList(o.ignored...), Fillers: o.fillers}
	for _, item := range recfile.SplitList(o.pairs...) {
		left, right, ok := strings.Cut(item, "=")
		if !ok {
			return m, fmt.Errorf("--map takes LEFT=RIGHT, not %q", item)
		}
		m.Map = append(m.Map, [2]string{strings.TrimSpace(left), strings.TrimSpace(right)})
	}
	for _, item := range recfile.SplitList(o.tolerances...) {
		field, amount, ok := strings.Cut(item, "=")
		if !ok {
			return m, fmt.Errorf("--tolerance takes FIELD=0.01, with a decimal point, not %q", item)
		}
		m.Tolerance = append(m.Tolerance, merge.Tolerance{Field: field, Amount: amount})
	}
	return m, nil
}

func (o *compareOptions) open(files *recordFiles, paths [2]string, matching merge.Matching) (inputs [2]merge.Input, err error) {
	specs, err := o.keys.specs()
	if err != nil {
		return inputs, err
	}
	var described [2]*script.Definition
	for side := range inputs {
		if described[side], err = o.record[side].describe(); err != nil {
			return inputs, err
		}
		if o.record[side].layout == o.record[0].layout {
			described[side].Layout = described[0].Layout
		}
		in, layout := &inputs[side], described[side].Layout
		for _, spec := range specs {
			name := [2]string{spec.left, cmp.Or(spec.right, matching.Partner(spec.left))}[side]
			if in.Keys, err = appendKeys(in.Keys, layout, name, spec.descending); err != nil && side == 1 {
				return inputs, fmt.Errorf("%w (in the layout of B; a key with two names is LEFT=RIGHT)", err)
			} else if err != nil {
				return inputs, err
			}
		}
		matchers, err := compileWhere("--where", o.where[side], layout)
		if err != nil {
			return inputs, err
		}
		in.Filter = matchers()
		if in.Variants, err = compileVariants(o.variants[side], layout); err != nil {
			return inputs, err
		}
	}
	for side := range inputs {
		if inputs[side].Reader, err = files.open(paths[side], described[side]); side == 1 && errors.Is(err, recfile.ErrLooksEBCDIC) {
			return inputs, errors.New(strings.Replace(err.Error(), "add -e ", "add --encoding2 ", 1))
		} else if err != nil {
			return inputs, err
		}
	}
	return inputs, nil
}
