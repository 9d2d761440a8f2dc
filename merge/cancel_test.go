package merge

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync/atomic"
	"testing"

	"amt/internal/testenv"
	"amt/recfile"
)

// endless is a file that repeats one line for ever.
type endless struct{}

func (endless) Read(data []byte) (int, error) {
	return copy(data, strings.Repeat("1\n", len(data)/2)), nil
}

func textInput(r io.Reader) Input {
	format := recfile.Format{Encoding: "utf-8", Framing: testenv.Must(recfile.ParseFraming("lf"))}
	return Input{Reader: testenv.Must(recfile.NewReader(recfile.Source{Reader: r}, nil, format))}
}

func TestCancellingEndsEveryJob(t *testing.T) {
	jobs := map[string]func(*recfile.Writer, []Input, Options) error{
		"sort":  func(w *recfile.Writer, in []Input, o Options) error { return Sort(w, in, SortOptions{Options: o}) },
		"merge": func(w *recfile.Writer, in []Input, o Options) error { return Merge(w, in, SortOptions{Options: o}) },
		"check": func(_ *recfile.Writer, in []Input, o Options) error { return Check(in, SortOptions{Options: o}) },
		"compare": func(_ *recfile.Writer, in []Input, o Options) error {
			_, err := Compare(in[0], in[1], CompareOptions{Options: o})
			return err
		},
	}
	for name, job := range jobs {
		ctx, cancel := context.WithCancel(t.Context())
		var returned atomic.Bool
		inputs := []Input{textInput(endless{}), textInput(endless{})}
		inputs[0].Filter = func(rec *recfile.Record) (bool, error) {
			if returned.Load() {
				t.Errorf("%s called its filter after it had returned", name)
			}
			if rec.Number == 1000 {
				cancel()
			}
			return true, nil
		}
		out := testenv.Must(recfile.NewWriter(io.Discard, nil, inputs[0].Reader.Format()))
		err := job(out, inputs, Options{Context: ctx})
		returned.Store(true)
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s ended with %v", name, err)
		}
	}
}

func TestAnErrorDoesNotWaitForASilentPipe(t *testing.T) {
	silent, writer := io.Pipe()
	defer func() { _ = writer.Close() }()
	start := strings.NewReader(strings.Repeat("2\n", 1<<19) + "1\n")
	err := Check([]Input{textInput(io.MultiReader(start, silent))}, SortOptions{})
	if _, ok := errors.AsType[*OrderError](err); !ok {
		t.Errorf("got %v, want an OrderError", err)
	}
}
