package journal

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"amt/internal/base/safefile"
	"amt/internal/testenv"
)

const (
	before = "0010gasket\n0020pump  \n0030valve \n"
	after  = "0010gasket\n0020PUMP  \n0030valve \n0040washer\n"
	torn   = "0010gasket\n0020PUMP  \n0030valve \n0040w"
)

func open(t *testing.T, path string) *os.File {
	file := testenv.Must(safefile.OpenFile(path, os.O_RDWR, 0))
	t.Cleanup(func() { _ = file.Close() })
	return file
}

func write(t *testing.T, path, content string) {
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

// crash makes the change from before to after, but nothing from the middle of its last write on.
func crash(t *testing.T) (path string) {
	path = filepath.Join(t.TempDir(), "parts.dat")
	write(t, path, before)
	dead := false
	steps := func(size int, do func(int) error) error {
		if !dead && size != len("0040washer\n") {
			return do(size)
		} else if !dead {
			dead, _ = true, do(5)
		}
		return errors.New("dead")
	}
	err := Apply(path, open(t, path), steps, func(c *Change) error {
		testenv.Must(c.WriteAt([]byte("PUMP  "), 15))
		testenv.Must(c.WriteAt([]byte("0040washer\n"), int64(len(before))))
		return nil
	})
	if content := string(testenv.Must(os.ReadFile(path))); err == nil || content != torn {
		t.Fatalf("the crash gave %v and left %q", err, content)
	}
	return path
}

func expect(t *testing.T, path string, wantState State, want string) {
	t.Helper()
	state, err := Recover(path, open(t, path), true, nil)
	if content := string(testenv.Must(os.ReadFile(path))); err != nil || state != wantState || content != want || Exists(path) {
		t.Errorf("state %d, error %v, content %q, journal left %t; want state %d and %q", state, err, content, Exists(path), wantState, want)
	}
}

func TestVersion1(t *testing.T) {
	path := filepath.Join(t.TempDir(), "parts.dat")
	write(t, path, torn)
	write(t, Path(path), string(testenv.Must(os.ReadFile("testdata/v1.amt-journal"))))
	expect(t, path, Torn, before)
}

func TestOnlyItsOwnChangeIsUndone(t *testing.T) {
	for name, c := range map[string]struct {
		content string
		state   State
		want    string
	}{
		"torn":               {torn, Torn, before},
		"lost in power cut":  {torn + "\x00\x00\x00", Torn, before},
		"complete":           {after, Whole, after},
		"not begun":          {before, Whole, before},
		"appended to since":  {torn + "0050x\n", Foreign, torn + "0050x\n"},
		"written over since": {"9" + torn[1:], Foreign, "9" + torn[1:]},
		"emptied since":      {"", Foreign, ""},
	} {
		t.Run(name, func(t *testing.T) {
			path := crash(t)
			write(t, path, c.content)
			expect(t, path, c.state, c.want)
		})
	}
}

func TestReplacedFileIsLeftAlone(t *testing.T) {
	path := crash(t)
	write(t, path+".new", torn)
	if err := errors.Join(safefile.Remove(path), os.Rename(path+".new", path)); err != nil {
		t.Fatal(err)
	}
	expect(t, path, Whole, torn)
}

func TestIncompleteJournalIsIgnored(t *testing.T) {
	path := crash(t)
	whole := string(testenv.Must(os.ReadFile(Path(path))))
	write(t, path, before)
	for length := range len(whole) {
		write(t, Path(path), whole[:length])
		expect(t, path, Whole, before)
	}
}

func TestNewerVersionIsRefused(t *testing.T) {
	path := crash(t)
	write(t, Path(path), strings.Replace(string(testenv.Must(os.ReadFile(Path(path)))), magic+"\x00\x00\x00\x01", magic+"\x00\x00\x00\x02", 1))
	if _, err := Recover(path, open(t, path), true, nil); err == nil || !Exists(path) {
		t.Errorf("got %v", err)
	}
}

func TestAppendDuringTheSyncIsNotOverwritten(t *testing.T) {
	const theirs = before + "0050flange\n"
	path := filepath.Join(t.TempDir(), "parts.dat")
	write(t, path, before)
	planned := false
	steps := func(size int, do func(int) error) error {
		if planned && size == 0 {
			planned = false
			write(t, path, theirs)
		}
		return do(size)
	}
	err := Apply(path, open(t, path), steps, func(c *Change) error {
		planned = true
		_, err := c.WriteAt([]byte("0040washer\n"), int64(len(before)))
		return err
	})
	if content := string(testenv.Must(os.ReadFile(path))); !errors.Is(err, ErrWritten) || content != theirs || Exists(path) {
		t.Fatalf("the change gave %v and left %q", err, content)
	}
}
