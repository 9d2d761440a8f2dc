package pipeline

import (
	"errors"
	"fmt"
	"strings"

	"amt/internal/base/phrase"
	"amt/internal/flow/source"
	"amt/recfile"
)

// Inputs is the record files that a job has open.
type Inputs struct {
	Opener source.Opener
	// Faults says what becomes of bad records, and counts them. With nil they end the job.
	Faults *recfile.Faults
	// Advise, if set, is told what is odd but can be read.
	Advise func(warning error)
	// OnDeleted, if set, is told how many deleted records were passed over in a file, when that is closed.
	OnDeleted func(name string, count int64)

	open      []*source.Records
	usesStdin bool
}

// Open opens one more file, which stays open until Close.
func (in *Inputs) Open(path string, description source.Description) (*source.Records, error) {
	if path == source.Stdin && in.usesStdin {
		return nil, errors.New("standard input can be only one of the files")
	}
	in.usesStdin = in.usesStdin || path == source.Stdin
	if description.Advise == nil {
		description.Advise = in.Advise
	}
	records, err := in.Opener.OpenRecords(path, description)
	if err != nil {
		return nil, err
	}
	in.open = append(in.open, records)
	return records, nil
}

// Each opens one file after another, and closes each when use is done with it. The records of all have one layout.
func (in *Inputs) Each(paths []string, description source.Description, use func(*source.Records) error) error {
	isFirst := true
	for i, path := range paths {
		records, err := in.Open(path, description)
		if err != nil {
			return err
		}
		if isFirst && records.IsVoid() && i < len(paths)-1 {
			in.Close()
			continue
		}
		if isFirst {
			description = description.Following(records)
			isFirst = false
		}
		err = use(records)
		in.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

// Interrupt ends any wait for a pipe, so that the goroutines that read can be joined. It must not overlap Open or Close.
func (in *Inputs) Interrupt() {
	for _, records := range in.open {
		records.Stream.Interrupt()
	}
}

// Close closes the files that are open. More can be opened afterwards.
func (in *Inputs) Close() {
	for _, records := range in.open {
		records.Close()
	}
	for _, records := range in.open {
		if count := records.Deleted(); count > 0 && in.OnDeleted != nil {
			in.OnDeleted(records.Name(), count)
		}
	}
	in.open = nil
	in.usesStdin = false
}

// Passed describes the bad records and values that the policy has let pass, or returns nil if there were none.
func (in *Inputs) Passed() error {
	if in.Faults == nil {
		return nil
	}
	skipped, nulled, first := in.Faults.Passed()
	var passed []string
	if skipped > 0 {
		passed = append(passed, "skipped "+phrase.Count(skipped, "record"))
	}
	if nulled > 0 {
		passed = append(passed, "nulled "+phrase.Count(nulled, "value"))
	}
	if passed == nil {
		return nil
	}
	return fmt.Errorf("%s; the first: %w", strings.Join(passed, " and "), first)
}
