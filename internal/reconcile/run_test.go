package reconcile

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"amt/internal/testenv"
	"amt/merge"
	"amt/recfile"
)

var silentHost = Host{Word: error.Error, Warn: func(string) {}, Tell: func(string) {}, OnDeleted: func(string, int64) {}}

// jobOf returns a job that pairs two files of that layout by their field id.
func jobOf(t *testing.T, layout string, contents ...[]byte) Job {
	t.Helper()
	job := Job{Evidence: true}
	parsed := testenv.Must(recfile.ParseInline(layout))
	for i, content := range contents {
		side := &job.Sides[i]
		side.Path = filepath.Join(t.TempDir(), "file")
		side.Description.Layout = parsed
		side.Bind = func(layout *recfile.Layout) (merge.Input, error) {
			id, err := layout.Lookup("id")
			return merge.Input{Keys: []recfile.Key{{Field: id}}}, err
		}
		testenv.Must(0, os.WriteFile(side.Path, content, 0o666))
	}
	return job
}

func TestResultDescribesACompressedFileAsItIsStored(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	testenv.Must(w.Write([]byte("1100a\n2200b\n")))
	testenv.Must(0, w.Close())
	job := jobOf(t, "id:n1,amount:n3.2,note:a1", packed.Bytes(), []byte("2250c\n1100a\n3005d\n"))
	job.Matching.Ignore = []string{"note"}

	result := testenv.Must(Run(t.Context(), job, silentHost))

	if want := (merge.Counts{Left: 2, Right: 3, Equal: 1, Changed: 1, RightOnly: 1}); result.Counts != want {
		t.Errorf("counts %+v, want %+v", result.Counts, want)
	}
	left := result.Files[0]
	if left.Bytes != int64(packed.Len()) || left.SHA256 != fmt.Sprintf("%x", sha256.Sum256(packed.Bytes())) {
		t.Errorf("the left file is described as %+v", left)
	}
	if rise := result.Totals[1].Difference().String(); rise != "0.55" {
		t.Errorf("the amounts rose by %s, want 0.55", rise)
	}
	if !slices.Equal(result.Limits, []string{"Ignored: note"}) {
		t.Errorf("limits %q", result.Limits)
	}
	change := result.Sample.Examples[0].Changes[0]
	if change.Field != "amount" || change.Values[1].Differing != "2.50" || change.Rise.String() != "0.50" {
		t.Errorf("the first example has the change %+v", change)
	}
}
