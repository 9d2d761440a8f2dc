package tools

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/base/phrase"
	"amt/recfile"
	"amt/script"
)

// recordFiles is the record files that a command has open, and what it has passed over in them.
type recordFiles struct {
	s       *session
	faults  *recfile.Faults
	inputs  []*input
	readers []*recfile.Reader
	// tap, if set, comes between each file and its reader.
	tap func(io.Reader) io.Reader
}

// errorFlag is --on-error.
type errorFlag struct{ policy string }

func (f *errorFlag) add(cmd *cobra.Command) {
	f.policy = string(recfile.Fail)
	addChoice(cmd, &f.policy, "on-error", "what becomes of a record with a value that cannot be read", "fail", "skip", "null")
}

func (f *errorFlag) files(s *session) *recordFiles {
	return &recordFiles{s: s, faults: &recfile.Faults{Policy: recfile.OnError(f.policy)}}
}

// openRecords is open for a record file, which must first be rid of a change that was cut short.
func (s *session) openRecords(path string) (*input, error) {
	if err := s.files(0).Recover(path); err != nil {
		return nil, err
	}
	return s.open(path)
}

func (r *recordFiles) open(path string, described *script.Definition) (*recfile.Reader, error) {
	if path == "-" && slices.ContainsFunc(r.inputs, func(in *input) bool { return in.file == nil }) {
		return nil, errors.New("standard input can be only one of the files")
	}
	in, err := r.s.openRecords(path)
	if err != nil {
		return nil, err
	}
	r.inputs = append(r.inputs, in)
	if r.tap != nil {
		in.Reader = r.tap(in.Reader)
	}
	reader, err := recfile.NewReader(recfile.Source{Reader: in, Name: in.name, Size: in.size, Warn: r.s.warn}, described.Layout, described.Format)
	if err == nil {
		r.readers = append(r.readers, reader)
	}
	return reader, err
}

// closeInputs closes the files that are open, and counts their deleted records on standard error.
func (r *recordFiles) closeInputs() {
	for _, in := range r.inputs {
		in.close()
	}
	for _, reader := range r.readers {
		if n := reader.Deleted(); n > 0 {
			r.s.tell(fmt.Sprintf("%s: passed over %s (--keep-deleted reads them)", reader.Name(), phrase.Count(n, "deleted record")))
		}
	}
	r.inputs, r.readers = nil, nil
}

// close is closeInputs, and counts what --on-error let pass.
func (r *recordFiles) close() {
	r.closeInputs()
	if message := r.passed(); message != "" {
		r.s.tell(message)
	}
}

func (r *recordFiles) passed() string {
	skipped, nulled, first := r.faults.Passed()
	var passed []string
	if skipped > 0 {
		passed = append(passed, "skipped "+phrase.Count(skipped, "record"))
	}
	if nulled > 0 {
		passed = append(passed, "nulled "+phrase.Count(nulled, "value"))
	}
	if passed == nil {
		return ""
	}
	return fmt.Sprintf("%s; the first: %v", strings.Join(passed, " and "), first)
}
