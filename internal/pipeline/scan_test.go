package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"amt/internal/flow/source"
	"amt/recfile"
)

const linesInTest = 200_000

func openLines(t *testing.T, rest io.Reader) *source.Records {
	t.Helper()
	lines := strings.NewReader(strings.Repeat("0123456789\n", linesInTest))
	records, err := source.Opener{Stdin: io.MultiReader(lines, rest)}.OpenRecords(source.Stdin, source.Description{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(records.Close)
	return records
}

// silentPipe returns a reader that keeps its caller waiting until the test ends.
func silentPipe(t *testing.T) io.Reader {
	r, w := io.Pipe()
	t.Cleanup(func() { _ = w.Close() })
	return r
}

func TestScanDeliversInOrderUpToTheFirstError(t *testing.T) {
	const firstBad = linesInTest - 10
	var delivered []int64
	workers := make([]Worker, 4)
	for i := range workers {
		var seen []int64
		workers[i].Visit = func(rec *recfile.Record) error {
			if rec.Number >= firstBad {
				return fmt.Errorf("bad %d", rec.Number)
			}
			seen = append(seen, rec.Number)
			return nil
		}
		workers[i].Deliver = func() error {
			delivered = append(delivered, seen...)
			seen = nil
			return nil
		}
	}
	err := Scan(t.Context(), openLines(t, silentPipe(t)), nil, workers)
	if err == nil || err.Error() != fmt.Sprint("bad ", firstBad) {
		t.Errorf("got the error %v", err)
	}
	if len(delivered) != firstBad-1 || !slices.IsSorted(delivered) {
		t.Errorf("%d records were delivered; in order: %v", len(delivered), slices.IsSorted(delivered))
	}
}

func TestScanStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var visited atomic.Int64
	visit := func(*recfile.Record) error {
		if visited.Add(1) == linesInTest {
			cancel()
		}
		return nil
	}
	err := Scan(ctx, openLines(t, silentPipe(t)), nil, []Worker{{Visit: visit}, {Visit: visit}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v", err)
	}
}
