package tools

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"amt/internal/base/phrase"
)

// pageOf compares two files of so many lines by their field id, and returns the page.
func pageOf(t *testing.T, layout string, lines int, line func(side, i int) string) string {
	t.Helper()
	var out strings.Builder
	args := []string{"amt", "compare", "-l", layout, "-k", "id", "--html", "-"}
	for side := range 2 {
		var text strings.Builder
		for i := range lines {
			text.WriteString(line(side, i) + "\n")
		}
		args = append(args, filepath.Join(t.TempDir(), "data"))
		if err := os.WriteFile(args[len(args)-1], []byte(text.String()), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	s := &session{stdout: &out, stderr: &out, args: args}
	if status := s.report(execute(newRoot(s), args)); status != exitNegative {
		t.Fatalf("exit status %d: %s", status, phrase.Clip(out.String(), 500))
	}
	return out.String()
}

func expectPage(t *testing.T, page string, mostBytes int, texts ...string) {
	t.Helper()
	if len(page) > mostBytes {
		t.Errorf("the page has %d bytes, want at most %d", len(page), mostBytes)
	}
	for _, text := range texts {
		if !strings.Contains(page, text) {
			t.Errorf("the page lacks %q", text)
		}
	}
}

func TestPageShowsARareDifferenceAmongMany(t *testing.T) {
	const lines = 100_000
	page := pageOf(t, "id:n6,common:n1,rare:a1", lines, func(side, i int) string {
		return fmt.Sprintf("%06d%d%c", i, side, 'a'+side*(i/(lines-1)))
	})
	expectPage(t, page, 400<<10, "Left out of this list: 98,999 of the 100,000", "common: 1,001 of 100,000", "rare: 1 of 1", "<ins>b</ins>")
}

func TestPageOfAHugeLayoutIsSmall(t *testing.T) {
	const fields, width = 1000, 300
	layout := "id:n3"
	for i := range fields {
		layout += fmt.Sprintf(",text%d:a%d,number%d:n1", i, width, i)
	}
	page := pageOf(t, layout, 20, func(side, i int) string {
		return fmt.Sprintf("%03d", i) + strings.Repeat(strings.Repeat(`<"`[side:side+1], width)+"01"[side:side+1], fields)
	})
	expectPage(t, page, 2<<20, "Left out: 1700 more fields", "Left out: the totals of 702 more fields", "more changes")
}

func TestPageShowsTheChangeInALongText(t *testing.T) {
	page := pageOf(t, "id:n1,text:a9000", 1, func(side, _ int) string {
		return "1" + strings.Repeat("é", 4000) + [2]string{"\t", "\u202e"}[side] + strings.Repeat("z", 4000)
	})
	expectPage(t, page, 16<<10, `é<del>\t</del>z`, `é<ins>\u202e</ins>z`, "…é", "z…")
}

func TestPageShowsNoPassword(t *testing.T) {
	s := &session{args: []string{"amt", "compare", "a", "postgres://clerk:hunter2@db.invalid/books?password=hunter2"}}
	if command := s.origin().Command; command[3] != "postgres://clerk@db.invalid/books" {
		t.Errorf("the page would show %q", command)
	}
}
