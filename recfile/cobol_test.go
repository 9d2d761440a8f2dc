package recfile

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"amt/internal/base/decimal"
	"amt/internal/testenv"
)

// randomItem returns the clauses of a number, and a value that it holds.
func randomItem(random *rand.Rand) (clauses, value string) {
	usage := []string{"", "", " COMP-3", " COMP-3", " COMP", " COMP-5", " SIGN LEADING", " SIGN LEADING SEPARATE", " SIGN TRAILING SEPARATE"}[random.IntN(9)]
	most := 36
	if usage == " COMP" || usage == " COMP-5" {
		most = 18
	}
	digits := 1 + random.IntN(most)
	if usage == " COMP-5" {
		digits = max(digits, 3) // below that GnuCOBOL takes one byte, and IBM two
	}
	decimals := random.IntN(digits) * random.IntN(2)
	shown := 1 + random.IntN(digits)
	value = strings.Repeat("0", digits-shown)
	for range shown {
		value += fmt.Sprint(min(random.IntN(12), 9))
	}
	clauses = fmt.Sprintf("9(%d)", digits-decimals)
	if decimals > 0 {
		clauses += fmt.Sprintf("V9(%d)", decimals)
		value = value[:digits-decimals] + "." + value[digits-decimals:]
	}
	if strings.Contains(usage, "SIGN") || random.IntN(3) > 0 {
		clauses = "S" + clauses
		if random.IntN(2) == 0 && strings.Trim(value, "0.") != "" {
			value = "-" + value
		}
	}
	return "PIC " + clauses + usage, value
}

const cobolProgram = `IDENTIFICATION DIVISION. PROGRAM-ID. peer.
ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL. SELECT f ASSIGN "peer.dat" ORGANIZATION SEQUENTIAL.
DATA DIVISION. FILE SECTION. FD f.
%s
PROCEDURE DIVISION. OPEN OUTPUT f.
%s
WRITE r. CLOSE f. STOP RUN.
`

// GnuCOBOL stores hundreds of random numbers. We must read their values, and write the same bytes.
func TestCodecsAgreeWithGnuCOBOL(t *testing.T) {
	cobc := testenv.Need(t, "cobc")
	for seed, c := range []struct{ theirs, ours string }{{"EBCDIC", "mainframe"}, {"ASCII", "unix"}} {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		copybook := "01 r.\n"
		moves := ""
		values := []string{}
		for i := range 600 {
			clauses, value := randomItem(random)
			copybook += fmt.Sprintf("05 n%d %s.\n", i, clauses)
			moves += fmt.Sprintf("MOVE %s TO n%d.\n", value, i)
			values = append(values, value)
		}
		dir := t.TempDir()
		compile := exec.Command(cobc, "-xj", "-free", "-fsign="+c.theirs, "-fbinary-size=2-4-8", "-o", "peer", "-")
		compile.Dir = dir
		compile.Stdin = strings.NewReader(fmt.Sprintf(cobolProgram, copybook, moves))
		if output, err := compile.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		stored := testenv.Must(os.ReadFile(filepath.Join(dir, "peer.dat")))
		layout := testenv.Must(parseCopybook("c", copybook, "", Dialect{LittleEndian: true}))
		signs := testenv.Must(ParseSigns(c.ours))
		format := Format{Encoding: "latin1", Framing: Fixed, Signs: signs}
		theirs := testenv.Must(testenv.Must(NewReader(Source{Reader: bytes.NewReader(stored)}, layout, format)).Next())
		ours := NewRecord(layout, signs)
		for i, f := range layout.Root.Children {
			want := testenv.Must(decimal.Parse(values[i]))
			if got, err := theirs.Value(f, 0); err != nil || got.Cmp(want) != 0 {
				t.Errorf("%s: read %s (%v), want %s", f.Type(), got, err, want)
			}
			err := ours.SetValue(f, 0, want)
			ourBytes := ours.cells[f.Offset:][:f.Size]
			theirBytes := stored[f.Offset:][:f.Size]
			if err != nil || !bytes.Equal(ourBytes, theirBytes) {
				t.Errorf("%s %s: wrote %X (%v), want %X", f.Type(), values[i], ourBytes, err, theirBytes)
			}
		}
	}
}
