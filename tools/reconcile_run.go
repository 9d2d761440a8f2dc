package tools

import (
	"context"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"amt/internal/base/remedy"
	"amt/internal/flow/database"
	"amt/internal/flow/source"
	"amt/internal/progress"
	"amt/internal/reconcile"
	"amt/internal/signoff"
)

// reconciliation is one run of amt reconcile.
type reconciliation struct {
	*reconcileOptions
	s       *session
	path    string
	pairs   []*plannedPair
	outcome reconcile.Outcome
	series  *progress.Series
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
		// An error in LION goes on with lines that point at its place, for which a pair's row has no room.
		pair.Failure, _, _ = strings.Cut(explainInRunFile(wordForXML(err)), "\n    ")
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
