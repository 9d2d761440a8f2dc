package safefile

import (
	"os"
	"path/filepath"
	"testing"
)

func TestReplacementIsAllOrNothing(t *testing.T) {
	dir := t.TempDir()
	file, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	expect := func(want string) {
		t.Helper()
		got, _ := os.ReadFile(file)
		entries, _ := os.ReadDir(dir)
		if string(got) != want || len(entries) != 2 {
			t.Fatalf("content %q among %d files, want %q among 2", got, len(entries), want)
		}
	}
	must(os.WriteFile(file, []byte("old"), 0o640))
	must(os.Symlink("file", link))

	f, err := Create(link)
	must(err)
	_, err = f.Write([]byte("half"))
	must(err)
	f.Discard()
	expect("old")

	f, err = Create(link)
	must(err)
	_, err = f.Write([]byte("new"))
	must(err)
	must(f.Commit())
	expect("new")
	if info, _ := os.Stat(file); info.Mode().Perm() != 0o640 {
		t.Errorf("mode is %v", info.Mode())
	}
}
