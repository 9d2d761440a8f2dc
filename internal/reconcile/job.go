package reconcile

import (
	"io"

	"amt/internal/flow/source"
	"amt/merge"
	"amt/recfile"
)

// Job is one comparison of two files.
type Job struct {
	Sides    [2]Side
	Matching merge.Matching
	// Document is set if the files are reports or XML. The settings for records then do not apply.
	Document Document
	// Sorted promises that both files are in key order.
	Sorted bool
	// ByPosition pairs records in the order in which they come.
	ByPosition bool
	// Strict fails if a field has no partner, a value is bad or, unless AllowEmpty is set, both files are empty.
	Strict, AllowEmpty bool
	Accepting          Accepting
	// Memory caps the sorts, in bytes.
	Memory  int64
	OnError recfile.OnError
	// Collation, if set, returns the order of text once the left file is open.
	Collation func(left *recfile.Reader) *recfile.Collation

	Listing  Listing
	Extracts []Extract
	// Evidence asks for what a page needs: checksums, control totals and a sample of the differences.
	Evidence bool
	// SampleBytes asks for a sample of about that size, with or without Evidence.
	SampleBytes int
}

// Side is one of the two files.
type Side struct {
	Path        string
	Description source.Description
	// Bind returns the keys, the filter and the variants for the layout that the open file has.
	Bind func(layout *recfile.Layout) (merge.Input, error)
	// LayoutName and Condition are the user's words for the layout and the filter. They are only shown.
	LayoutName, Condition string
	// Formulas and Variants are the user's words for the computed fields and for the choice of branches.
	Formulas []Formula
	Variants []string
}

// Formula is the text that gives a field a computed value.
type Formula struct{ Field, Text string }

// Listing says where and how every difference is printed. The zero Listing prints nothing.
type Listing struct {
	Writer io.Writer
	// Format is Text, Summary or the name of a format of rows.
	Format string
	// NoGuard leaves CSV text that a spreadsheet would run as a formula without its leading quote.
	NoGuard bool
	// Coloured and Width describe the terminal that the writer leads to, if it does.
	Coloured bool
	Width    int
}

// These formats of a Listing are not formats of rows.
const (
	Text    = "text"
	Summary = "summary"
)

// Extract gets one side's records of one status, unaltered.
type Extract struct {
	Status merge.Status
	Side   int
	Writer io.Writer
	// TableFormat, unless it is empty, is the format in which the rows of a table are written.
	TableFormat string
}

// Host is what a job has of the outside world.
type Host struct {
	Opener source.Opener
	// Word puts a warning, and the remedy that it may carry, in the front end's words.
	Word func(warning error) string
	// Warn is told what is odd, and Tell what was passed over. Both kinds of message are also in the Result's Limits.
	Warn, Tell func(message string)
	// OnDeleted is told how many deleted records were passed over in a file.
	OnDeleted func(name string, count int64)
	// Progress, if set, is told how many records have been compared once the files have been sorted.
	Progress func(done, total int64)
}

// RightError marks an error or warning as being about the right file, for which a front end has settings of its own.
type RightError struct{ Err error }

func (e *RightError) Error() string { return e.Err.Error() }

func (e *RightError) Unwrap() error { return e.Err }

func about(side int, err error) error {
	if side == 1 && err != nil {
		return &RightError{err}
	}
	return err
}
