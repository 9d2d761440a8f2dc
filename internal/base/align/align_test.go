package align

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// words is two lists of lines, and what a walk made of them.
type words struct {
	lines   [2][]string
	read    [2]int
	visited [2][]string
	changes []string
}

func (w *words) Next(side int, into *string) (bool, error) {
	if w.read[side] == len(w.lines[side]) {
		return false, nil
	}
	*into = w.lines[side][w.read[side]]
	w.read[side]++
	return true, nil
}

func (w *words) Same(left, right *string) bool { return *left == *right }

func (w *words) Describe(line *string) (Print, int) {
	described := Print{Hash: Mix(0, *line)}
	for i, word := range strings.Fields(*line) {
		described.Sketch.Add(uint64(i), Mix(0, word))
	}
	return described, len(*line)
}

func (w *words) Visit(left, right *string) error {
	var shown [2]string
	for side, line := range [2]*string{left, right} {
		if line != nil {
			shown[side] = *line
			w.visited[side] = append(w.visited[side], *line)
		}
	}
	if shown[0] != shown[1] {
		w.changes = append(w.changes, shown[0]+">"+shown[1])
	}
	return nil
}

func changesOf(t *testing.T, left, right []string, lookahead int64) (changes []string, lostPlace bool) {
	t.Helper()
	w := &words{lines: [2][]string{left, right}}
	lostPlace, err := Walk[string](w, lookahead)
	if err != nil || !slices.Equal(w.visited[0], left) || !slices.Equal(w.visited[1], right) {
		t.Fatalf("not every line was visited once and in order (error %v)", err)
	}
	return w.changes, lostPlace
}

func numbered(format string, count int) []string {
	lines := make([]string, count)
	for i := range lines {
		lines[i] = fmt.Sprintf(format, i)
	}
	return lines
}

func TestSmallCases(t *testing.T) {
	for _, c := range []struct{ left, right, want string }{
		{"a,b,c", "a,c", "b>"},
		{"a,b", "x,a,b,y", ">x,>y"},
		{"a,b,c", "a,x,c", "b>x"},
		{"x,y", "y,y", "x>y"},
		{"a,b,c", "b,c,d", "a>,>d"},
		{"1 ann 5,3 cy 7", "1 ann 6,2 bo 1,3 cy 8", "1 ann 5>1 ann 6,>2 bo 1,3 cy 7>3 cy 8"},
	} {
		changes, _ := changesOf(t, strings.Split(c.left, ","), strings.Split(c.right, ","), 1<<20)
		if got := strings.Join(changes, ","); got != c.want {
			t.Errorf("%s against %s: got %s, want %s", c.left, c.right, got, c.want)
		}
	}
}

func TestFindsItsPlaceAfterALongBlock(t *testing.T) {
	left := numbered("old%d", 20_000)
	right := slices.Insert(slices.Clone(left), 100, numbered("new%d", 9000)...)
	if changes, lostPlace := changesOf(t, left, right, 8<<20); len(changes) != 9000 || lostPlace {
		t.Errorf("got %d changes and lostPlace=%v, want 9000", len(changes), lostPlace)
	}
	if _, lostPlace := changesOf(t, left, right, 100<<10); !lostPlace {
		t.Error("a block longer than the lookahead went unreported")
	}
}

func TestFindsItsPlaceWhenEveryLineChanged(t *testing.T) {
	left := numbered("%[1]d name%[1]d monday", 5000)
	right := slices.Delete(numbered("%[1]d name%[1]d friday", 5000), 1000, 1003)
	changes, lostPlace := changesOf(t, left, right, 200<<10)
	if len(changes) != 5000 || changes[1001] != left[1001]+">" || lostPlace {
		t.Errorf("got %d changes with %q, and lostPlace=%v", len(changes), changes[1001], lostPlace)
	}
}

func TestEditsGiveNoMoreChangesThanWereMade(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		distinct := []int{1, 3, 1 << 30}[seed%3]
		left := make([]string, 20+random.IntN(1500))
		for i := range left {
			left[i] = fmt.Sprint(random.IntN(distinct))
		}
		right := slices.Clone(left)
		edits := random.IntN(12)
		for i := range edits {
			at := random.IntN(len(right))
			right = slices.Replace(right, at, at+i%2, numbered(fmt.Sprint("edit", i, "-%d"), min(i%3, 1))...)
		}
		if changes, _ := changesOf(t, left, right, 1<<20); len(changes) > 2*edits || len(changes) == 0 != slices.Equal(left, right) {
			t.Errorf("seed %d: %d edits gave %d changes", seed, edits, len(changes))
		}
		changesOf(t, left, right, int64(random.IntN(3000)))
	}
}
