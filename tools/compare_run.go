package tools

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"amt/internal/base/remedy"
	"amt/internal/flow/outfile"
	"amt/internal/flow/rows"
	"amt/internal/flow/sink"
	"amt/internal/flow/source"
	"amt/internal/progress"
	"amt/internal/reconcile"
	"amt/internal/signoff"
	"amt/merge"
	"amt/xmltool"
)

// extractFlags name the files that get the records of one status.
type extractFlags struct{ leftOnly, rightOnly, matched, changed, changedRight string }

func (f *extractFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.leftOnly, "left-only", "", "write the records that only A has to `FILE`")
	flags.StringVar(&f.rightOnly, "right-only", "", "write the records that only B has to `FILE`")
	flags.StringVar(&f.matched, "matched", "", "write A's records that are equal in B to `FILE`")
	flags.StringVar(&f.changed, "changed", "", "write A's records that are changed in B to `FILE`")
	flags.StringVar(&f.changedRight, "changed2", "", "write B's side of the changed records to `FILE`")
}

func (f *extractFlags) create(outputs *outfile.Set) ([]reconcile.Extract, error) {
	var extracts []reconcile.Extract
	for _, flag := range []struct {
		path   string
		status merge.Status
		side   int
	}{
		{f.leftOnly, merge.LeftOnly, 0},
		{f.rightOnly, merge.RightOnly, 1},
		{f.matched, merge.Equal, 0},
		{f.changed, merge.Changed, 0},
		{f.changedRight, merge.Changed, 1},
	} {
		if flag.path == "" {
			continue
		}
		w, err := outputs.Create(flag.path)
		if err != nil {
			return nil, err
		}
		extracts = append(extracts, reconcile.Extract{Status: flag.status, Side: flag.side, Writer: w, TableFormat: tableFormatOf(flag.path, "")})
	}
	return extracts, nil
}

func (o *compareOptions) run(ctx context.Context, s *session, paths [2]string) error {
	if areFolders(paths[:]) {
		return errTwoFolders
	}
	if o.documents.kind() == "" && o.record[0].layout == "" && isNamedXML(paths[0]) && isNamedXML(paths[1]) {
		s.warn("these files are compared as lines; --xml compares them by meaning")
	}
	job, err := o.job(paths)
	if err != nil {
		return err
	}
	host := reconcile.Host{
		Opener: s.opener(), Word: explainOfPair, Warn: s.warn, Tell: s.tell, OnDeleted: s.tellDeleted, Progress: s.phase("comparing"),
	}
	result, err := o.compare(ctx, s, job, host)
	if result != nil && (err == nil || isClosedPipe(err)) && !result.Counts.Same() {
		return errNegative
	}
	return wordForPair(err)
}

// compare gives a job the outputs that the flags name, runs it, and commits them all.
func (o *compareOptions) compare(ctx context.Context, s *session, job reconcile.Job, host reconcile.Host) (_ *reconcile.Result, err error) {
	outputs := s.outputs()
	defer outputs.Discard()
	job.Extracts, err = o.extracts.create(outputs)
	if err != nil {
		return nil, err
	}
	var page io.Writer
	if o.html != "" {
		job.Evidence = true
		page, err = outputs.Create(o.html)
		if err != nil {
			return nil, err
		}
	}
	job.Listing, err = o.listing(outputs, page != nil || len(job.Extracts) > 0)
	if err != nil {
		return nil, err
	}
	result, err := reconcile.Run(ctx, job, host)
	if err != nil {
		return result, err
	}
	if page != nil {
		if err := signoff.WritePage(page, result, s.origin()); err != nil {
			return result, err
		}
	}
	return result, outputs.Commit()
}

// listing creates the output of the differences, unless another output has taken its place on standard output.
func (o *compareOptions) listing(outputs *outfile.Set, hasOtherOutputs bool) (reconcile.Listing, error) {
	if o.isUnlisted || outfile.IsStdout(o.rows.output) && outputs.UsesStdout() {
		return reconcile.Listing{}, nil
	}
	w, err := outputs.Create(o.rows.output)
	if err != nil {
		return reconcile.Listing{}, err
	}
	listing := reconcile.Listing{
		Writer: w, Format: o.rows.to, NoGuard: o.rows.noGuard, Width: progress.TerminalWidth(w),
	}
	if o.rows.to == "" && source.FormatByName(o.rows.output) == source.Parquet {
		listing.Format = sink.Parquet
	}
	if o.summary {
		listing.Format = reconcile.Summary
	}
	if listing.Format == "" || listing.Format == reconcile.Text {
		listing.Writer, listing.Coloured = progress.Coloured(w)
	}
	if hasOtherOutputs {
		listing.Writer = &pipeTolerantWriter{listing.Writer}
	}
	return listing, nil
}

// pipeTolerantWriter drops its output once the reader of its pipe has left, so that other outputs can be finished.
type pipeTolerantWriter struct{ io.Writer }

func (w *pipeTolerantWriter) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if isClosedPipe(err) {
		w.Writer = io.Discard
		return len(p), nil
	}
	return n, err
}

func (s *session) origin() signoff.Origin {
	return signoff.Origin{Command: s.shownArgs(), Version: version(), Time: time.Now()}
}

// wordForPair adds to the error of a comparison what only the command line knows.
func wordForPair(err error) error {
	err = wordForXML(err)
	if _, isOrder := errors.AsType[*merge.OrderError](err); isOrder {
		return fmt.Errorf("%w; leave out --sorted, or check -k and --collate", err)
	}
	if _, isRight := errors.AsType[*reconcile.RightError](err); isRight {
		return errors.New(explainOfPair(err))
	}
	return err
}

func wordForXML(err error) error {
	fault, isXML := errors.AsType[*reconcile.XMLError](err)
	if _, isUnread := errors.AsType[*xmltool.UnreadEntityError](err); !isXML || isUnread {
		return err
	}
	return explainXML(fault.Name, fault.Err)
}

// explainOfPair is explain for a command with two files: a remedy for B names the flag that ends in 2.
func explainOfPair(err error) string { return explainSides(err, asFlag) }

func explainSides(err error, wording remedy.Wording) string {
	if _, isRight := errors.AsType[*reconcile.RightError](err); !isRight {
		return remedy.Explain(err, wording)
	}
	return remedy.Explain(err, func(choice remedy.Choice) string {
		switch choice.Setting { //nolint:exhaustive // The other settings are the same for both files.
		case remedy.Encoding, remedy.Framing, remedy.Sign, remedy.RecordLength, remedy.SkipBytes, remedy.TrailerBytes, rows.HeaderLine:
			choice.Setting += "2"
		}
		return wording(choice)
	})
}
