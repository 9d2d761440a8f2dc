package tools

import (
	"fmt"

	"github.com/spf13/cobra"

	"amt/internal/base/phrase"
	"amt/internal/flow/source"
	"amt/internal/pipeline"
	"amt/recfile"
	"amt/script"
)

// errorFlag is --on-error.
type errorFlag struct{ policy string }

func (f *errorFlag) add(cmd *cobra.Command) {
	f.policy = string(recfile.Fail)
	addChoice(cmd, &f.policy, "on-error", "what to do about a value that cannot be read (skip leaves its record out)", "fail", "skip", "null")
}

// files returns a command's record files, of which none is open yet.
func (f *errorFlag) files(s *session) *recordFiles {
	faults := &recfile.Faults{Policy: recfile.OnError(f.policy)}
	inputs := &pipeline.Inputs{Opener: s.opener(), Faults: faults, Advise: s.advise, OnDeleted: s.tellDeleted}
	return &recordFiles{Inputs: inputs, s: s}
}

func (s *session) tellDeleted(name string, count int64) {
	s.tell(fmt.Sprintf("%s: passed over %s (--keep-deleted reads them)", name, phrase.Count(count, "deleted record")))
}

// recordFiles is the record files that a command has open.
type recordFiles struct {
	*pipeline.Inputs
	s *session
}

func descriptionOf(described *script.Definition) source.Description {
	return source.Description{Layout: described.Layout, Format: described.Format}
}

// close closes the files, and counts on standard error what --on-error let pass.
func (r *recordFiles) close() {
	r.Close()
	if passed := r.Passed(); passed != nil {
		r.s.tell(explain(passed))
	}
}
