package safefile

import (
	"errors"
	"os"
	"testing"
	"time"

	"amt/internal/testenv"
)

// A file that package os has opened stands for one that another program has open: no disk can replace it.
func TestFileThatIsOpenElsewhere(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("a", []byte("old"), 0o666))
	must(t, os.WriteFile("b", []byte("old"), 0o666))
	other := testenv.Must(os.Open("b"))
	defer func() { _ = other.Close() }()

	a, b := replacement(t, "a"), replacement(t, "b")
	b.InUse.Patience = time.Millisecond
	if err := CommitAll(a, b); !errors.Is(err, ErrInUse) {
		t.Errorf("the error is %v", err)
	}
	expectFolder(t, map[string]string{"a": "old", "b": "old"})

	b = replacement(t, "b")
	b.InUse.LetGo = func() {
		if !IsBeingReplaced("b") {
			t.Error("no sign keeps others away")
		}
		time.AfterFunc(20*time.Millisecond, func() { _ = other.Close() })
	}
	must(t, b.Commit())
	expectFolder(t, map[string]string{"a": "old", "b": "new"})
}

func TestSignLeftByPowerCutMeansNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile(signPath("a"), nil, 0o666))
	if IsBeingReplaced("a") {
		t.Error("the sign counts")
	}
}
