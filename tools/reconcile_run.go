package tools

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"amt/internal/base/remedy"
	"amt/internal/base/suggest"
	"amt/internal/flow/database"
	"amt/internal/flow/source"
	"amt/internal/progress"
	"amt/internal/reconcile"
	"amt/internal/reconcile/runfile"
	"amt/internal/signoff"
)

// reconciliation is one run of amt reconcile.
type reconciliation struct {
	*reconcileOptions
	s     *session
	path  string
	pairs []*plannedPair
	// addresses are the two sides of every pair, also of those that are not run.
	addresses []string
	outcome   reconcile.Outcome
	series    *progress.Series
	runOutputs
}

func (o *reconcileOptions) run(ctx context.Context, s *session, path string) error {
	r := &reconciliation{reconcileOptions: o, s: s, path: path}
	if err := r.load(); err != nil {
		s.listsFaults = true
		return err
	}
	outputs := s.outputs()
	defer outputs.Discard()
	if err := r.createOutputs(outputs); err != nil {
		return err
	}
	if err := r.compareAll(ctx); err != nil {
		return err
	}
	s.progress.End()
	if err := r.finishOutputs(); err != nil {
		return err
	}
	if err := outputs.Commit(); err != nil {
		return err
	}
	switch r.outcome.Verdict() {
	case reconcile.Failed:
		return exitStatus(exitTrouble)
	case reconcile.Different:
		return errNegative
	default:
		return nil
	}
}

// load reads the run file and the accepted differences, and picks the pairs.
func (r *reconciliation) load() error {
	variables := map[string]string{}
	for _, item := range r.variables {
		name, value, ok := strings.Cut(item, "=")
		if !ok || name == "" {
			return fmt.Errorf("--var takes NAME=VALUE, not %q", item)
		}
		variables[name] = value
	}
	in, err := r.s.open(r.path)
	if err != nil {
		return err
	}
	defer in.close()
	file, err := runfile.Read(in, r.path, variables)
	if err != nil {
		return err
	}
	r.outcome.Title = file.Title
	for _, pair := range file.Pairs {
		r.addresses = append(r.addresses, pair.Sides[:]...)
	}
	r.pairs = planPairs(file)
	if err := file.Mistakes.Err(); err != nil {
		return err
	}
	if err := r.pick(); err != nil {
		return err
	}
	if r.accept != "" || file.Accept.Line == 0 {
		return r.loadEntries(r.accept)
	}
	if err := r.loadEntries(file.Accept.Values[0]); err != nil {
		file.Mistakes.AddError(file.Accept.Line, err)
	}
	return file.Mistakes.Err()
}

func (r *reconciliation) loadEntries(path string) error {
	if path == "" {
		return nil
	}
	r.outcome.EntriesFile = path
	in, err := r.s.open(path)
	if errors.Is(err, fs.ErrNotExist) && r.writeAccept != "" {
		return nil // The file is yet to be drafted.
	}
	if err != nil {
		return err
	}
	defer in.close()
	r.outcome.Entries, err = reconcile.ReadEntries(in, path)
	return err
}

// pick keeps the pairs that --only names.
func (r *reconciliation) pick() error {
	var wanted []string
	names := r.names()
	for _, item := range r.only {
		if slices.Contains(names, item) {
			wanted = append(wanted, item)
		} else {
			wanted = append(wanted, strings.Split(item, ",")...)
		}
	}
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			return fmt.Errorf("%s has no pair %s%s", r.path, name, suggest.Hint(name, names))
		}
	}
	if len(wanted) > 0 {
		r.outcome.LeftOut = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(wanted, name) })
		r.pairs = slices.DeleteFunc(r.pairs, func(pair *plannedPair) bool { return !slices.Contains(wanted, pair.Name) })
	}
	return nil
}

func (r *reconciliation) names() (names []string) {
	for _, pair := range r.pairs {
		names = append(names, pair.Name)
	}
	return names
}

func (r *reconciliation) compareAll(ctx context.Context) error {
	weights := make([]int64, len(r.pairs))
	var total int64
	for i, pair := range r.pairs {
		weights[i] = weightOf(pair.Sides[0]) + weightOf(pair.Sides[1])
		total += weights[i]
	}
	r.series = r.s.bar().Series(total)
	for i, planned := range r.pairs {
		r.series.Next(fmt.Sprintf("%d/%d %s", i+1, len(r.pairs), planned.Name), weights[i])
		pair := r.compare(ctx, planned)
		if err := ctx.Err(); err != nil {
			return err
		}
		r.outcome.Pairs = append(r.outcome.Pairs, pair)
		if err := r.tell(pair); err != nil {
			return err
		}
	}
	return nil
}

// weightOf is a side's share of the progress bar: its size, or for a database that of a small file.
func weightOf(side string) int64 {
	if info, err := os.Stat(side); err == nil {
		return info.Size() + 1
	}
	return 1 << 20
}

// compare never fails, because a pair's failure is its verdict.
func (r *reconciliation) compare(ctx context.Context, planned *plannedPair) *reconcile.Pair {
	started := time.Now()
	pair := &reconcile.Pair{Name: planned.Name}
	job, err := planned.job(planned.Sides)
	if err == nil {
		job.Matching.Optional = planned.optional
		job.Accepting = reconcile.Accepting{Pair: planned.Name, Entries: r.outcome.Entries, Draft: r.draft}
		job.Evidence = r.page != nil
		job.SampleBytes = signoff.SampleBytes(len(r.pairs))
		planned.isUnlisted = planned.rows.output == ""
		pair.Result, err = planned.compare(ctx, r.s, job, r.host(planned.Name))
	}
	if err != nil {
		pair.Failure = explainInRunFile(wordForXML(err))
		pair.Result = new(reconcile.Result)
		for side, path := range planned.Sides {
			pair.Files[side].Name = database.Name(path)
		}
	}
	pair.Elapsed = time.Since(started)
	return pair
}

// host names the pair in every message, and counts its files towards the bar of the whole run.
func (r *reconciliation) host(pair string) reconcile.Host {
	s := r.s
	opener := s.opener()
	opener.Watch = func(stored source.Stored) (io.Reader, func()) {
		if stored.Info != nil {
			s.read.Note(stored.Name, stored.Info)
		}
		return r.series.Track(stored.Reader), func() {}
	}
	return reconcile.Host{
		Opener: opener, Word: explainInRunFile, Progress: r.series.Advance,
		Warn:      func(message string) { s.warn(pair + ": " + message) },
		Tell:      func(message string) { s.tell(pair + ": " + message) },
		OnDeleted: func(name string, count int64) { s.tellDeleted(pair+": "+name, count) },
	}
}

// explainInRunFile words a remedy as the setting of a pair.
func explainInRunFile(err error) string {
	return explainSides(err, func(choice remedy.Choice) string {
		key := strings.ReplaceAll(string(choice.Setting), " ", "-")
		switch {
		case key == "allow-empty":
			return key + " = true"
		case choice.Value == "":
			return "the key " + key
		}
		return key + " = " + strconv.Quote(choice.Value)
	})
}
