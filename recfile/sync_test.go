package recfile

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"amt/internal/testenv"
)

// randomGroup writes the members of a group, and adds the names of its fields to names.
func randomGroup(random *rand.Rand, text *strings.Builder, level int, names *[]string) {
	clauses := []string{"PIC X", "PIC X(3)", "PIC S9(4) COMP SYNC", "PIC S9(9) COMP SYNC", "PIC S9(18) COMP SYNC", "COMP-1 SYNC", "COMP-2 SYNC", "PIC 9(4) COMP"}
	for range 1 + random.IntN(4) {
		name := fmt.Sprint("f", text.Len())
		if level == 4 || random.IntN(4) > 0 {
			*names = append(*names, name)
			fmt.Fprintf(text, "%02d %s %s.\n", level, name, clauses[random.IntN(len(clauses))])
			continue
		}
		fmt.Fprintf(text, "%02d %s %s.\n", level, name, []string{"", "OCCURS 1", "OCCURS 3"}[random.IntN(3)])
		randomGroup(random, text, level+1, names)
	}
}

func TestSyncAgreesWithGnuCOBOL(t *testing.T) {
	cobc := testenv.Need(t, "cobc")
	var book strings.Builder
	var names []string
	random := rand.New(rand.NewPCG(1, 2))
	book.WriteString("01 r.\n")
	for range 60 {
		randomGroup(random, &book, 2, &names)
	}
	layout := testenv.Must(parseCopybook("c", book.String(), "", Dialect{Sync: "gnucobol"}))
	program := "identification division. program-id. p. data division. working-storage section.\n" + book.String() +
		"01 p usage pointer. 01 n redefines p binary-double. 01 origin binary-double. 01 shown pic 9(6).\n" +
		"procedure division.\nset p to address of r move n to origin\n"
	var want []string
	for _, name := range names {
		f := testenv.Must(layout.Lookup(name))
		if len(f.tables()) > 0 {
			name += " (" + strings.Repeat("1 ", len(f.tables())) + ")"
		}
		program += "set p to address of " + name + " compute shown = n - origin display shown\n"
		want = append(want, fmt.Sprintf("%06d", f.Offset))
	}
	compile := exec.Command(cobc, "-xj", "-free", "-fbinary-size=2-4-8", "-o", "peer", "-")
	compile.Dir = t.TempDir()
	compile.Stdin = strings.NewReader(program + ".\n")
	got := strings.Fields(string(testenv.Must(compile.Output())))
	for i, name := range names {
		if got[i] != want[i] {
			t.Fatalf("%s lies at %s, but GnuCOBOL has it at %s in\n%s", name, want[i], got[i], book.String())
		}
	}
}
