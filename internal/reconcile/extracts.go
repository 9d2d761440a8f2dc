package reconcile

import (
	"slices"

	"amt/merge"
	"amt/recfile"
)

// extracts are the open Extracts of a job.
type extracts []openExtract

type openExtract struct {
	Extract
	records *recfile.Writer
}

func openExtracts(wanted []Extract, inputs [2]merge.Input) (extracts, error) {
	var opened extracts
	for _, extract := range wanted {
		reader := inputs[extract.Side].Reader
		records, err := recfile.NewWriter(extract.Writer, reader.Layout().Stored(), reader.Format().WrittenAs(extract.TableFormat))
		if err != nil {
			return nil, err
		}
		opened = append(opened, openExtract{extract, records})
	}
	return opened, nil
}

func (all extracts) wantEqual() bool {
	return slices.ContainsFunc(all, func(e openExtract) bool { return e.Status == merge.Equal })
}

func (all extracts) write(outcome *merge.Outcome) error {
	for _, extract := range all {
		if extract.Status != outcome.Status {
			continue
		}
		if err := extract.records.Write([2]*recfile.Record{outcome.Left, outcome.Right}[extract.Side]); err != nil {
			return err
		}
	}
	return nil
}

func (all extracts) flush() error {
	for _, extract := range all {
		if err := extract.records.Flush(); err != nil {
			return err
		}
	}
	return nil
}
