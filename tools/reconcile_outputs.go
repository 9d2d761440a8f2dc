package tools

import (
	"io"

	"amt/internal/flow/outfile"
	"amt/internal/progress"
	"amt/internal/reconcile"
	"amt/internal/signoff"
)

// runOutputs are where a run's outcome goes. Those that are not wanted are nil.
type runOutputs struct {
	page, junitReport, json io.Writer
	draft                   *reconcile.Draft
	narrator                *reconcile.Narrator
	// isWatched says that the narrator writes to a terminal, where a failure need not be told twice.
	isWatched bool
}

// createOutputs comes before the first comparison, so that a wrong path does not cost the night.
func (r *reconciliation) createOutputs(outputs *outfile.Set) (err error) {
	create := func(path string) (w io.Writer) {
		if path == "" || err != nil {
			return nil
		}
		w, err = outputs.Create(path)
		return &pipeTolerantWriter{w}
	}
	r.page = create(r.html)
	r.junitReport = create(r.junit)
	if w := create(r.writeAccept); w != nil {
		r.draft = reconcile.NewDraft(w)
	}
	if err != nil || outfile.IsStdout(r.output) && outputs.UsesStdout() {
		return err
	}
	w, err := outputs.Create(r.output)
	if err != nil {
		return err
	}
	if r.to == "json" {
		r.json = &pipeTolerantWriter{w}
		return nil
	}
	r.isWatched = progress.TerminalWidth(w) > 0
	w, isColoured := progress.Coloured(w)
	r.narrator = &reconcile.Narrator{Writer: &pipeTolerantWriter{w}, Coloured: isColoured, Names: r.names()}
	return nil
}

// tell is called as each pair ends.
func (r *reconciliation) tell(pair *reconcile.Pair) error {
	if pair.Failure != "" && !r.isWatched {
		r.s.tell(pair.Name + ": " + pair.Failure)
	}
	if r.narrator == nil {
		return nil
	}
	return r.narrator.Pair(pair)
}

func (r *reconciliation) finishOutputs() error {
	origin := r.s.origin()
	_, kept := r.outcome.SplitEntries()
	for _, output := range []struct {
		isWanted bool
		finish   func() error
	}{
		{r.narrator != nil, func() error { return r.narrator.End(&r.outcome) }},
		{r.json != nil, func() error { return r.outcome.WriteJSON(r.json) }},
		{r.page != nil, func() error { return signoff.WriteRunPage(r.page, &r.outcome, origin) }},
		{r.junitReport != nil, func() error { return signoff.WriteJUnit(r.junitReport, &r.outcome, origin) }},
		{r.draft != nil, func() error { return r.draft.Finish(kept) }},
	} {
		if !output.isWanted {
			continue
		}
		if err := output.finish(); err != nil {
			return err
		}
	}
	return nil
}
