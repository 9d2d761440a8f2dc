package script_test

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"amt/internal/testenv"
	"amt/script"
)

func randomText(random *rand.Rand, alphabet string, length int) string {
	letters := []rune(alphabet)
	text := make([]rune, length)
	for i := range text {
		text[i] = letters[random.IntN(len(letters))]
	}
	return string(text)
}

// expectLines runs the statements, each of which writes one line.
func expectLines(t *testing.T, definitions string, statements, want []string) {
	output, err := runSource(t, definitions+"\n"+strings.Join(statements, "\n"), script.Options{})
	if err != nil {
		t.Fatal(err)
	}
	got := strings.Split(strings.TrimSuffix(output, "\n"), "\n")
	if len(got) != len(want) {
		t.Fatalf("got %d lines, want %d", len(got), len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			t.Errorf("%s\ngives %q, want %q", statements[i], got[i], want[i])
		}
	}
}

func TestLikeAgreesWithRegularExpressions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	asRegexp := strings.NewReplacer("%", ".*", "_", ".")
	var statements, want []string
	for range 2000 {
		text := randomText(random, "aéè", random.IntN(6))
		pattern := randomText(random, "aéè%%_", random.IntN(6))
		matches := regexp.MustCompile("^" + asRegexp.Replace(pattern) + "$").MatchString(text)
		statements = append(statements, fmt.Sprintf("sme ('%s' like '%s')", text, pattern))
		want = append(want, strings.ToUpper(fmt.Sprint(matches)))
	}
	expectLines(t, "", statements, want)
}

// randomInspection returns one step of INSPECT in LION and in COBOL.
func randomInspection(random *rand.Rand) (lion, cobol string) {
	mode := []string{"all", "leading", "trailing"}[random.IntN(3)]
	length := 1 + random.IntN(2)
	old := randomText(random, "ab ", length)
	replacement := randomText(random, "XY", length)
	switch random.IntN(4) {
	case 0:
		lion = fmt.Sprintf("counting (n, %s, '%s'", mode, old)
		cobol = fmt.Sprintf("tallying n for %s '%s'", mode, old)
	case 1:
		lion = "counting (n, characters"
		cobol = "tallying n for characters"
	case 2:
		lion = fmt.Sprintf("replacing (%s, '%s', '%s'", mode, old, replacement)
		cobol = fmt.Sprintf("replacing %s '%s' by '%s'", mode, old, replacement)
	default:
		lion = "converting ('ab', 'bZ'"
		cobol = "converting 'ab' to 'bZ'"
	}
	if side := []string{"", "before", "after"}[random.IntN(3)]; side != "" {
		limit := randomText(random, "abc", 1+random.IntN(2))
		lion += fmt.Sprintf(", %s, '%s'", side, limit)
		cobol += fmt.Sprintf(" %s initial '%s'", side, limit)
	}
	return lion + ")", cobol
}

func TestInspectAgreesWithCOBOL(t *testing.T) {
	testenv.Need(t, "cobc")
	random := rand.New(rand.NewPCG(2, 2))
	source := "identification division. program-id. peer.\ndata division. working-storage section.\n" +
		"01 a pic x(8).\n01 n pic 9.\nprocedure division.\n"
	var statements []string
	for range 300 {
		text := randomText(random, "aabbc ", 8)
		lion, cobol := randomInspection(random)
		statements = append(statements, fmt.Sprintf("a := '%s'; n := 0; inspect (a); %s; endinspect; sme (notrunc (a) & n)", text, lion))
		source += fmt.Sprintf("move '%s' to a. move 0 to n. inspect a %s. display a n.\n", text, cobol)
	}
	peer := filepath.Join(t.TempDir(), "peer")
	messages, err := exec.Command("cobc", "-x", "-free", "-o", peer, writeFile(t, "peer.cob", source)).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, messages)
	}
	output, err := exec.Command(peer).Output()
	if err != nil {
		t.Fatal(err)
	}
	expectLines(t, "a : alpha 8; n : integer", statements, strings.Split(strings.TrimSuffix(string(output), "\n"), "\n"))
}
