package reconcile

import (
	"encoding/json"
	"io"

	"amt/merge"
)

type outcomeObject struct {
	Verdict   Verdict      `json:"verdict"`
	Title     string       `json:"title"`
	Pairs     []pairObject `json:"pairs"`
	NotRun    []string     `json:"not_run"`
	Unmatched []*Entry     `json:"unmatched"`
}

type pairObject struct {
	Name    string  `json:"name"`
	Verdict Verdict `json:"verdict"`
	merge.Counts
	Accepted   int64    `json:"accepted"`
	Unaccepted int64    `json:"unaccepted"`
	LeftFile   string   `json:"left_file"`
	RightFile  string   `json:"right_file"`
	Limits     []string `json:"limits"`
	Error      string   `json:"error,omitempty"`
}

// WriteJSON writes the outcome as one object, with the pairs in the order of the run file. No list is null.
func (o *Outcome) WriteJSON(w io.Writer) error {
	unmatched, _ := o.SplitEntries()
	object := outcomeObject{Verdict: o.Verdict(), Title: o.Title, NotRun: orEmpty(o.LeftOut), Unmatched: orEmpty(unmatched)}
	for _, pair := range o.Pairs {
		object.Pairs = append(object.Pairs, pairObject{
			Name: pair.Name, Verdict: pair.Verdict(), Counts: pair.Counts, Accepted: pair.Accepted.Differences, Unaccepted: pair.Unaccepted,
			LeftFile: pair.Files[0].Name, RightFile: pair.Files[1].Name, Limits: orEmpty(pair.Limits), Error: pair.Failure,
		})
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(object)
}

func orEmpty[T any](list []T) []T { return append([]T{}, list...) }
