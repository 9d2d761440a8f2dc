package reconcile

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"amt/internal/base/phrase"
	"amt/internal/base/remedy"
	"amt/internal/pipeline"
	"amt/merge"
	"amt/recfile"
)

// Run does a job. The Result is never nil: after an error it holds what was known by then.
func Run(ctx context.Context, job Job, host Host) (*Result, error) {
	r := &run{Job: job, host: host, result: new(Result), acceptor: newAcceptor(job.Accepting)}
	if job.Document != nil {
		return r.result, r.compareDocuments(ctx)
	}
	return r.result, r.compareRecords(ctx)
}

// run is a Job under way.
type run struct {
	Job
	host      Host
	result    *Result
	layouts   [2]*recfile.Layout
	checksums [2]*checksum
	reporters []reporter
	// ruled holds the values to which each name or pattern of a rule applies.
	ruled    map[string][]string
	acceptor *acceptor // It is nil if nothing is accepted or drafted.

	// Both files are read at once, so their messages need a lock.
	messagesLock sync.Mutex
	messages     []string
}

func (r *run) note(message string) {
	r.messagesLock.Lock()
	defer r.messagesLock.Unlock()
	r.messages = append(r.messages, message)
}

func (r *run) warn(warning error) {
	message := r.host.Word(warning)
	r.note(message)
	r.host.Warn(message)
}

func (r *run) tellDeleted(name string, count int64) {
	r.note(fmt.Sprintf("Passed over in %s: %s", name, phrase.Count(count, "deleted record")))
	r.host.OnDeleted(name, count)
}

func (r *run) compareRecords(ctx context.Context) error {
	files := &pipeline.Inputs{Faults: &recfile.Faults{Policy: r.OnError}, OnDeleted: r.tellDeleted}
	defer func() {
		files.Close()
		if passed := files.Passed(); passed != nil {
			r.host.Tell(r.host.Word(passed))
		}
	}()
	inputs, err := r.open(files)
	if err != nil {
		return err
	}
	options := merge.CompareOptions{Matching: r.Matching, Sorted: r.Sorted, ByPosition: r.ByPosition, Strict: r.Strict, Advise: r.warn}
	options.Options = merge.Options{Memory: r.Memory, Faults: files.Faults, Progress: r.host.Progress, Context: ctx}
	options.Ruled = func(values map[string][]string) { r.ruled = values }
	if r.Collation != nil {
		options.Collation = r.Collation(inputs[0].Reader)
	}
	var audit merge.Audit
	if r.Evidence {
		options.Audit = &audit
	}
	extracts, err := openExtracts(r.Extracts, inputs)
	if err != nil {
		return err
	}
	options.ReportEqual = extracts.wantEqual()
	options.Report, err = r.listen(inputs, files.Faults, extracts)
	if err != nil {
		return err
	}
	r.result.Counts, err = merge.Compare(inputs[0], inputs[1], options)
	if err != nil {
		return err
	}
	files.Close()
	r.describe(inputs, audit, files.Passed())
	if err := extracts.flush(); err != nil {
		return err
	}
	return r.finish()
}

// open opens both files, and binds the keys and conditions to their layouts.
func (r *run) open(files *pipeline.Inputs) (inputs [2]merge.Input, _ error) {
	for i, side := range r.Sides {
		files.Opener = r.opener(i)
		description := side.Description
		description.Advise = func(warning error) { r.warn(about(i, warning)) }
		if description.Table != nil {
			description.Table.ReadsThrough = r.Evidence
		}
		records, err := files.Open(side.Path, description)
		if err != nil {
			return inputs, about(i, err)
		}
		r.result.Files[i].Name = records.Name()
		r.layouts[i] = records.Layout()
		inputs[i], err = side.Bind(records.Layout())
		if err != nil {
			return inputs, about(i, err)
		}
		inputs[i].Reader = records.Reader
	}
	for _, key := range inputs[0].Keys {
		r.result.Keys = append(r.result.Keys, key.Name())
	}
	return inputs, nil
}

// listen sets up the reporters, and returns the function that passes them the outcomes of a comparison.
func (r *run) listen(inputs [2]merge.Input, faults *recfile.Faults, extracts extracts) (func(*merge.Outcome) error, error) {
	decoded, err := newRecordDetails(inputs, faults)
	if err != nil {
		return nil, err
	}
	r.addReporters()
	d := difference{details: decoded, isByPosition: r.ByPosition}
	return func(outcome *merge.Outcome) error {
		if err := extracts.write(outcome); err != nil || outcome.Status == merge.Equal {
			return err
		}
		decoded.load(&d, outcome)
		return r.report(&d)
	}, nil
}

func (r *run) addReporters() {
	if r.wantsPatterns() {
		r.reporters = append(r.reporters, &explainer{run: r})
	}
	if r.Evidence || r.SampleBytes > 0 {
		r.reporters = append(r.reporters, newSampler(cmp.Or(r.SampleBytes, usualSampleBytes)))
	}
	if r.Listing.Writer != nil {
		r.reporters = append(r.reporters, r.Listing.reporter(r.result.Keys))
	}
}

func (r *run) report(d *difference) error {
	if r.acceptor != nil {
		isOpen, err := r.acceptor.sift(d)
		if !isOpen || err != nil {
			return err
		}
	}
	r.result.Unaccepted += int64(max(len(d.changes), 1))
	for _, reporter := range r.reporters {
		if err := reporter.report(d); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) finish() error {
	if counts := r.result.Counts; r.Strict && !r.AllowEmpty && counts.Left+counts.Right == 0 {
		return remedy.Errorf("no %s was compared, as neither file gave one; if that may be so, add %s", r.result.Unit.Noun(), remedy.Setting("allow empty"))
	}
	if r.acceptor != nil {
		r.result.Accepted = r.acceptor.result()
	}
	for _, reporter := range r.reporters {
		if err := reporter.finish(r.result); err != nil {
			return err
		}
	}
	return nil
}
