package recfile

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"amt/internal/testenv"
)

const (
	varyingRecord = `01 r. 05 n PIC 999. 05 t PIC X OCCURS 1 TO 400 DEPENDING ON n.`

	varyingProgram = `IDENTIFICATION DIVISION. PROGRAM-ID. peer.
ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL. SELECT f ASSIGN "peer.dat" ORGANIZATION SEQUENTIAL.
DATA DIVISION. FILE SECTION. FD f RECORD VARYING FROM 4 TO 403 DEPENDING ON size-of-r.
` + varyingRecord + `
WORKING-STORAGE SECTION. 01 i PIC 999. 01 size-of-r PIC 999.
PROCEDURE DIVISION. OPEN OUTPUT f.
PERFORM VARYING i FROM 1 BY 37 UNTIL i > 400
  MOVE i TO n MOVE ALL "x" TO r(4:i) COMPUTE size-of-r = i + 3 WRITE r
END-PERFORM.
CLOSE f. STOP RUN.
`
)

// GnuCOBOL writes variable records behind each of its headers. We must detect them, and write the same bytes.
func TestFramingsAgreeWithGnuCOBOL(t *testing.T) {
	dir := t.TempDir()
	compile := exec.Command(testenv.Need(t, "cobc"), "-x", "-free", "-o", "peer", "-")
	compile.Dir = dir
	compile.Stdin = strings.NewReader(varyingProgram)
	if output, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	var want []string
	for n := 1; n <= 400; n += 37 {
		want = append(want, fmt.Sprintf("%d|%d%s", len(want)+1, n, strings.Repeat("|x", n)))
	}
	layout := layoutOf(varyingRecord)
	for setting, framing := range []Framing{RDWExcl, Len4, Len4LE, Len2} {
		run := exec.Command(filepath.Join(dir, "peer"))
		run.Dir = dir
		run.Env = append(os.Environ(), fmt.Sprint("COB_VARSEQ_FORMAT=", setting))
		if output, err := run.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		theirs := testenv.Must(os.ReadFile(filepath.Join(dir, "peer.dat")))
		source := Source{Reader: bytes.NewReader(theirs), Warn: func(message string) { t.Error(message) }}
		if got := readAll(source, layout, Format{}); !slices.Equal(got, want) {
			t.Errorf("%s: read %.80q", framing, got)
		}
		if ours := rewritten(theirs, layout, framing); !bytes.Equal(ours, theirs) {
			t.Errorf("%s: wrote %.40q, want %.40q", framing, ours, theirs)
		}
	}
}

// rewritten encodes the records of a file afresh.
func rewritten(file []byte, layout *Layout, framing Framing) []byte {
	var out bytes.Buffer
	r := testenv.Must(NewReader(Source{Reader: bytes.NewReader(file)}, layout, Format{}))
	w := testenv.Must(NewWriter(&out, layout, Format{Framing: framing}))
	for rec, err := r.Next(); err == nil; rec, err = r.Next() {
		testenv.Must(0, w.Write(rec.Clone()))
	}
	testenv.Must(0, w.Flush())
	return out.Bytes()
}
