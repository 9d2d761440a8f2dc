package recfile

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"amt/internal/testenv"
)

func undoOnce(log string) (Undone, error) {
	files := Files{Log: Log{Path: log}}
	defer files.Close()
	return files.Undo("")
}

func contentOf(path string) string { return string(testenv.Must(os.ReadFile(path))) }

// verifyLog checks that a change which is there can be taken back, and that one which is not leaves nothing to take back.
func (tr trial) verifyLog(t *testing.T, changed bool) {
	t.Helper()
	_, err := undoOnce(tr.log)
	switch {
	case changed && err != nil:
		t.Fatalf("the change is stored, but cannot be taken back: %v", err)
	case !changed && !errors.Is(err, ErrNothingToUndo) && !isMissing(err):
		t.Fatalf("the change is not stored, but its undo gives %v", err)
	case contentOf(tr.path) != tr.before:
		t.Fatal("the undo did not bring back the old bytes")
	}
	if _, again := undoOnce(tr.log); !errors.Is(again, ErrNothingToUndo) && !isMissing(again) {
		t.Fatalf("a second undo gives %v", again)
	}
}

// TestUndoIsAllOrNothing cuts an undo short at every step, in the ways of TestChangeIsAllOrNothing. Another undo must
// then finish the job, and must not go on to the change before.
func TestUndoIsAllOrNothing(t *testing.T) {
	t.Parallel()
	dir := quickFolder(t)
	for _, c := range crashCases() {
		if c.name == "bulk add" || c.name == "delete" {
			continue // Their undos take the same steps as those of "add" and "update".
		}
		tr := newTrial(dir, c)
		tr.log = filepath.Join(dir, "changes.log")
		p := tr.reset()
		c.change(p)
		try(p.Commit())
		p.files.Close()
		logged := contentOf(tr.log)
		start := func() {
			try(os.WriteFile(tr.path, []byte(tr.after), 0o666))
			try(os.WriteFile(tr.log, []byte(logged), 0o666))
		}
		steps := 0
		for finished := false; !finished; steps++ {
			for _, late := range []bool{false, true} {
				start()
				finished = child("die undoing", tr.path, steps, late, tr.log).Run() == nil
				if changed := tr.verify(t, late); finished && changed {
					t.Fatalf("%s: the undo is lost", c.name)
				}
				start()
				files := Files{Log: Log{Path: tr.log}, steps: failAt(steps, late)}
				_, err := files.Undo("")
				files.Close()
				if changed := tr.verify(t, late); err == nil && changed {
					t.Fatalf("%s: step %d failed unreported, and the undo is lost", c.name, steps)
				}
			}
		}
		if steps < 6 {
			t.Errorf("%s: only %d steps", c.name, steps)
		}
	}
}

// TestUndoGivesBackTheSameBytes logs some changes to each kind of file, and takes them back one by one.
func TestUndoGivesBackTheSameBytes(t *testing.T) {
	root := quickFolder(t)
	rapid.Check(t, func(t *rapid.T) {
		kind := rapid.SampledFrom(fileKinds()).Draw(t, "kind")
		dir := testenv.Must(os.MkdirTemp(root, ""))
		defer func() { _ = os.RemoveAll(dir) }()
		path, log := filepath.Join(dir, "parts.dat"), filepath.Join(dir, "changes.log")
		try(os.WriteFile(path, []byte(kind.content), 0o666))
		contents := []string{kind.content}
		for range rapid.IntRange(1, 5).Draw(t, "changes") {
			p := openParts(path, kind.layout, kind.format)
			p.files.Log.Path = log
			changeAtRandom(t, p)
			try(p.Commit())
			p.files.Close()
			if now := contentOf(path); now != contents[len(contents)-1] {
				contents = append(contents, now)
			}
		}
		for _, want := range slices.Backward(contents[:len(contents)-1]) {
			if _, err := undoOnce(log); err != nil {
				t.Fatalf("%s: %v", kind.name, err)
			}
			if got := contentOf(path); got != want {
				t.Fatalf("%s: got %q, want %q", kind.name, got, want)
			}
			try(indexesAreTrue(path))
		}
	})
}

func changeAtRandom(t *rapid.T, p *partsFile) {
	for range rapid.IntRange(1, 4).Draw(t, "steps") {
		cursor := p.Cursor()
		found := testenv.Must(cursor.Position(rapid.Int64Range(1, 5).Draw(t, "number")))
		var err error
		switch {
		case !found:
			err = p.add(drawPart(t))
		case rapid.IntRange(0, 2).Draw(t, "deletes") == 0:
			err = cursor.Delete()
		default:
			err = cursor.Update(p.record(drawPart(t)), p.layout)
		}
		if err != nil && !errors.Is(err, ErrDuplicate) {
			t.Fatal(err)
		}
	}
}

func TestUndoOfSwappedUniqueKeys(t *testing.T) {
	const before = "00001a       \n00002b       \n"
	path := filepath.Join(t.TempDir(), "parts.dat")
	try(os.WriteFile(path, []byte(before), 0o666))
	p := openParts(path, textParts, Format{})
	p.files.Log.Path = path + ".log"
	for _, step := range [][2]int64{{1, 9}, {2, 1}, {1, 2}} {
		cursor := p.Cursor()
		testenv.Must(cursor.Position(step[0]))
		try(cursor.Update(p.record(part{step[1], "c"}), p.layout))
	}
	try(p.Commit())
	p.files.Close()
	testenv.Must(undoOnce(path + ".log"))
	if got := contentOf(path); got != before {
		t.Errorf("got %q", got)
	}
}

const loggedAdditions = 25

func addLogged(p *partsFile, writer int, log string) {
	p.files.Log.Path = log
	for i := range loggedAdditions {
		try(p.add(part{int64(writer*loggedAdditions + i + 1), "new"}))
		try(p.Commit())
	}
}

func TestWritersToSeveralFilesShareALog(t *testing.T) {
	const writers = 4
	dir := quickFolder(t)
	log := filepath.Join(dir, "changes.log")
	paths := []string{filepath.Join(dir, "a.dat"), filepath.Join(dir, "b.dat")}
	runTogether(t, writers, func(i int) *exec.Cmd { return child("log", paths[i%2], i, log) })
	for range writers * loggedAdditions {
		if done, err := undoOnce(log); err != nil || done.Deleted > 0 {
			t.Fatalf("%+v, %v", done, err)
		}
	}
	if left := contentOf(paths[0]) + contentOf(paths[1]); left != "" {
		t.Errorf("the files still have %q", left)
	}
	for line := range strings.Lines(contentOf(log)) {
		if !json.Valid([]byte(line)) {
			t.Errorf("this is no JSON: %s", line)
		}
	}
}

// The sample has an update, a deletion, an addition that was taken back, and another addition.
func TestLogOfVersion1(t *testing.T) {
	dir := t.TempDir()
	try(os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "log-v1"))))
	log := filepath.Join(dir, "changes.log")
	for range 3 {
		testenv.Must(undoOnce(log))
	}
	if got, want := contentOf(filepath.Join(dir, "parts.dat")), contentOf(filepath.Join(dir, "before.dat")); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if _, err := undoOnce(log); !errors.Is(err, ErrNothingToUndo) {
		t.Errorf("a fourth undo gives %v", err)
	}
}
