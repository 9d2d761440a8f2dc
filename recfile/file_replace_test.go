package recfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"amt/internal/testenv"
)

// TestReplacingLosesNothing has some programs replace a file while others add to it. Where the file must be closed
// to be replaced, its locks end early, and nobody may slip in between.
func TestReplacingLosesNothing(t *testing.T) {
	const programs, rounds = 4, 15
	path := filepath.Join(quickFolder(t), "lines")
	try(os.WriteFile(path, nil, 0o666))
	var writers, watcher sync.WaitGroup
	var isDone atomic.Bool
	watcher.Go(func() {
		for !isDone.Load() {
			if _, err := os.Stat(path); isMissing(err) {
				t.Error("the file was missing")
				return
			}
		}
	})
	for program := range programs {
		writers.Go(func() {
			add := []func(*Files, string, []byte) error{(*Files).Append, addByReplacing}[program%2]
			for round := range rounds {
				var files Files
				if err := add(&files, path, fmt.Appendf(nil, "%d.%d\n", program, round)); err != nil {
					t.Error(err)
				}
				files.Close()
			}
		})
	}
	writers.Wait()
	isDone.Store(true)
	watcher.Wait()
	if lines := strings.Count(string(testenv.Must(os.ReadFile(path))), "\n"); lines != programs*rounds {
		t.Errorf("the file has %d lines of %d", lines, programs*rounds)
	}
	if left := testenv.Must(os.ReadDir(filepath.Dir(path))); len(left) != 1 {
		t.Errorf("something is left besides the file: %v", left)
	}
}

func addByReplacing(files *Files, path string, line []byte) error {
	return files.Replace(path, func(w io.Writer) error {
		old, readErr := os.ReadFile(path)
		_, writeErr := w.Write(append(old, line...))
		return errors.Join(readErr, writeErr)
	})
}
