package safefile

import (
	"os"
	"path/filepath"
	"testing"

	"amt/internal/testenv"
)

func TestPathsAreComparedAsTheDiskDoes(t *testing.T) {
	t.Chdir(t.TempDir())
	_ = testenv.Must(os.Create("there.dat")).Close()
	_, err := os.Stat("THERE.DAT")
	ignoresCase := err == nil
	for _, c := range []struct {
		a, b string
		want bool
	}{
		{"there.dat", testenv.Must(filepath.Abs("there.dat")), true},
		{"there.dat", "missing.dat", false},
		{"there.dat", "THERE.DAT", ignoresCase},
		{"missing.dat", "Missing.DAT", ignoresCase},
		{"new/missing.dat", "NEW/missing.dat", ignoresCase},
	} {
		var keys Keys
		if SamePath(c.a, c.b) != c.want || (keys.Of(c.a) == keys.Of(c.b)) != c.want {
			t.Errorf("%s and %s are the same: want %v", c.a, c.b, c.want)
		}
	}
	if left := testenv.Must(os.ReadDir(".")); len(left) != 1 {
		t.Errorf("a probe is left: %v", left)
	}
}

func TestFoldJoinsAccents(t *testing.T) {
	if Fold("CAF\u00c9") != Fold("cafe\u0301") {
		t.Error("the two spellings of an accent differ")
	}
}
