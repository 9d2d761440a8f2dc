package tools

import (
	"io"

	"amt/internal/flow/outfile"
)

// outputs returns an empty set of outputs that knows what this run has read.
func (s *session) outputs() *outfile.Set {
	return &outfile.Set{Stdout: s.stdout, Inputs: &s.read, Locks: s.files(0), OnDevice: s.progress.End}
}

// writeTo hands write the output: standard output for "" and "-", else a file that replaces path only
// if write succeeds. The output is not buffered.
func (s *session) writeTo(path string, write func(io.Writer) error) error {
	return s.outputs().Write(path, write)
}
