package safefile

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

func TestReplacementIsAllOrNothing(t *testing.T) {
	dir := t.TempDir()
	file, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	expect := func(want string) {
		t.Helper()
		got, _ := os.ReadFile(file)
		entries, _ := os.ReadDir(dir)
		if string(got) != want || len(entries) != 2 {
			t.Fatalf("content %q among %d files, want %q among 2", got, len(entries), want)
		}
	}
	must(t, os.WriteFile(file, []byte("old"), 0o640))
	must(t, os.Symlink("file", link))

	f, err := Create(link)
	must(t, err)
	_, err = f.Write([]byte("half"))
	must(t, err)
	f.Discard()
	expect("old")

	f, err = Create(link)
	must(t, err)
	_, err = f.Write([]byte("new"))
	must(t, err)
	must(t, f.Commit())
	expect("new")
	if info, _ := os.Stat(file); info.Mode().Perm() != 0o640 && runtime.GOOS != "windows" {
		t.Errorf("mode is %v", info.Mode())
	}
}
