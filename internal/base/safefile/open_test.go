package safefile

import (
	"io"
	"maps"
	"os"
	"testing"

	"amt/internal/testenv"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// replacement returns a File that will give a path the content "new".
func replacement(t *testing.T, path string) *File {
	f := testenv.Must(Create(path))
	t.Cleanup(f.Discard)
	testenv.Must(f.Write([]byte("new")))
	return f
}

// expectFolder checks the names and contents of all files in the working folder.
func expectFolder(t *testing.T, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	for _, entry := range testenv.Must(os.ReadDir(".")) {
		got[entry.Name()] = string(testenv.Must(os.ReadFile(entry.Name())))
	}
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func TestEmptiedFileIsStillAppendedTo(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("a", []byte("old content"), 0o666))
	first := testenv.Must(OpenFile("a", os.O_WRONLY|os.O_TRUNC|os.O_APPEND, 0))
	second := testenv.Must(OpenFile("a", os.O_RDWR|os.O_APPEND, 0))
	testenv.Must(first.WriteString("1"))
	testenv.Must(second.WriteString("2"))
	testenv.Must(first.WriteString("3"))
	must(t, first.Close())
	must(t, second.Close())
	expectFolder(t, map[string]string{"a": "123"})
}

func TestReaderKeepsTheOldContent(t *testing.T) {
	for name, change := range map[string]func(*testing.T){
		"replaced": func(*testing.T) {},
		"removed":  func(t *testing.T) { must(t, Remove("a")) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			must(t, os.WriteFile("a", []byte("old"), 0o666))
			reader := testenv.Must(Open("a"))
			testenv.Must(reader.Read(make([]byte, 1)))
			change(t)
			must(t, replacement(t, "a").Commit())
			if rest := testenv.Must(io.ReadAll(reader)); string(rest) != "ld" {
				t.Errorf("the reader goes on with %q", rest)
			}
			must(t, reader.Close())
			expectFolder(t, map[string]string{"a": "new"})
		})
	}
}

func TestBackupWithoutHardLinksLeavesTheOriginal(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("a", []byte("old"), 0o666))
	must(t, copyFile("a", "backup"))
	expectFolder(t, map[string]string{"a": "old", "backup": "old"})
}
