package outfile

import (
	"errors"
	"io"
	"maps"
	"os"
	"testing"
	"time"

	"amt/recfile"
)

// start returns a set that has written "new" to a, b and c, in a folder where a and c hold "old".
func start(t *testing.T) *Set {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("a", []byte("old"), 0o666))
	must(t, os.WriteFile("c", []byte("old"), 0o666))
	set := &Set{Inputs: new(Inputs)}
	t.Cleanup(set.Discard)
	for _, path := range []string{"a", "b", "c"} {
		w, err := set.Create(path)
		must(t, err)
		_, err = io.WriteString(w, "new")
		must(t, err)
	}
	return set
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantFolder(t *testing.T, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	got := map[string]string{}
	for _, entry := range entries {
		content, _ := os.ReadFile(entry.Name()) // A folder counts as empty.
		got[entry.Name()] = string(content)
	}
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %v, want %v", got, want)
	}
}

func TestCommitReplacesAll(t *testing.T) {
	set := start(t)
	if _, err := set.Create("./a"); err == nil {
		t.Error("one path was accepted for two outputs")
	}
	must(t, set.Commit())
	wantFolder(t, map[string]string{"a": "new", "b": "new", "c": "new"})
}

func TestFailedRenameRestoresTheOthers(t *testing.T) {
	set := start(t)
	must(t, os.Remove("c"))
	must(t, os.Mkdir("c", 0o777))
	if set.Commit() == nil {
		t.Error("a folder was replaced")
	}
	wantFolder(t, map[string]string{"a": "old", "c": ""})
}

func TestLockOnOneOutputStopsAll(t *testing.T) {
	set := start(t)
	var other recfile.Files
	defer other.Close()
	must(t, other.Lock("c"))
	set.Locks = &recfile.Files{Wait: time.Millisecond}
	defer set.Locks.Close()
	if err := set.Commit(); !errors.Is(err, recfile.ErrLocked) {
		t.Errorf("got %v", err)
	}
	wantFolder(t, map[string]string{"a": "old", "c": "old"})
}

func TestOwnLockMovesToTheNewFile(t *testing.T) {
	set := start(t)
	set.Locks = new(recfile.Files)
	defer set.Locks.Close()
	must(t, set.Locks.Lock("c"))
	must(t, set.Commit())
	for path, want := range map[string]bool{"a": false, "c": true} {
		locked, err := new(recfile.Files).IsLocked(path)
		if err != nil || locked != want {
			t.Errorf("%s: locked is %v (%v)", path, locked, err)
		}
	}
}

func TestChangedInputIsNotReplaced(t *testing.T) {
	set := start(t)
	info, err := os.Stat("c")
	must(t, err)
	set.Inputs.Note("c", info)
	must(t, os.WriteFile("c", []byte("theirs"), 0o666))
	if err := set.Commit(); !errors.Is(err, recfile.ErrNotChanged) {
		t.Errorf("got %v", err)
	}
	wantFolder(t, map[string]string{"a": "old", "c": "theirs"})
}
