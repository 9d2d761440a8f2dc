package script_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"amt/script"
)

// A file of some megabytes is read ahead of the program, which must not be able to tell.
func TestLargeFiles(t *testing.T) {
	const records = 60_000
	const definitions = `r, s : structure; nr : numeric 6; name : alpha 60; end_structure
		f, g : file 'in.dat'; n, sum : integer
		`
	var content strings.Builder
	for i := 1; i <= records; i++ {
		fmt.Fprintf(&content, "%06d%-60s\n", i, "Name")
	}
	for _, c := range []struct{ name, tail, source, want string }{
		{"twice", "", "loop readfile (f, r); sum += r.nr; endloop; loop readfile (f, r); n += 1; endloop; sme (sum, n)", "1800030000 60000\n"},
		{"left early", "", "readfile (f, r); namefile (f, 'in.dat'); readfile (f, r); readfile (f, r); sme (r.nr)", "2\n"},
		{"compared", "", "compare (f, r, g, s, 1001); key (r.nr, s.nr); if si-fileid = '' then n += 1; endcompare; sme (n)", "59000\n"},
		{"appended to", "", "g.append (); loop readfile (f, r); writefile (g, r); n += 1; endloop; sme (n)", "60000\n"},
		{"rewritten", "", "loop readfile (f, r); r.nr += 1; writefile (g, r); endloop; g.close (); loop readfile (f, r); sum += r.nr; endloop; sme (sum)", "1800090000\n"},
		{"late accent", "060001Zo\xEB\n", "loop readfile (f, r); endloop; sme (r.name)", "Zoë\n"},
		{"late warning", strings.Repeat("1", 70), "loop readfile (f, r); n += 1; endloop; sme (n)", "60001\nin.dat: record 60001 has 70 columns"},
		{"late fault", "06000x\n", "loop readfile (f, r); sum += r.nr; endloop", "in.dat: record 60001, field nr"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := os.WriteFile("in.dat", []byte(content.String()+c.tail), 0o666); err != nil {
				t.Fatal(err)
			}
			warnings := ""
			got, err := runSource(t, definitions+c.source, script.Options{Warn: func(text string) { warnings += text }})
			got += warnings + fmt.Sprint(err)
			if !strings.Contains(got, c.want) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestFullDiskStopsTheRun(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip(err)
	}
	for _, records := range []int{1, 100_000} {
		source := fmt.Sprintf("f : file '/dev/full'; a : alpha 50; i : integer; loop for i := 1 to %d; writefile (f, a); endloop", records)
		if _, err := runSource(t, source, script.Options{}); err == nil || !strings.Contains(err.Error(), "no space left") {
			t.Errorf("%d records give %v", records, err)
		}
	}
}
