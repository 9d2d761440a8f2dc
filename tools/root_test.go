package tools

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"amt/internal/testenv"
)

func allCommands() []*cobra.Command {
	root := newRoot(new(session))
	return append([]*cobra.Command{root}, descendants(root)...)
}

func TestProgramName(t *testing.T) {
	for program, want := range map[string]string{
		"/usr/bin/amt":    "x",
		"bin/amt-compare": "compare x",
		"compare":         "compare x",
		"AMT-COMPARE.EXE": "compare x",
		"amt-xml-select":  "xml select x",
		"amt-linux-amd64": "x",
		"install":         "x",
	} {
		if got := commandLine(newRoot(new(session)), []string{program, "x"}); !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("%s x runs %q, want %s", program, got, want)
		}
	}
}

// TestExamples runs each command's examples, in their order, in a folder with a copy of examples/.
func TestExamples(t *testing.T) {
	testenv.Need(t, "bash")
	examples := os.DirFS(filepath.Join(testenv.Root(t), "examples"))
	for _, cmd := range allCommands() {
		var help strings.Builder
		cmd.SetOut(&help)
		showHelp(cmd, nil)
		t.Run(linkName(cmd), func(t *testing.T) {
			t.Parallel()
			_, shown, _ := strings.Cut(help.String(), "\nExamples:\n")
			if !strings.Contains(shown, cmd.CommandPath()+" ") && !strings.Contains(shown, cmd.CommandPath()+"\n") || shown != cmd.Example+"\n" {
				t.Fatalf("the help does not end with an example of the command:\n%s", &help)
			}
			dir := t.TempDir()
			if err := os.CopyFS(filepath.Join(dir, "examples"), examples); err != nil {
				t.Fatal(err)
			}
			for line := range strings.Lines(strings.ReplaceAll(shown, "\\\n", "")) {
				// Any command of a pipeline may be the one in trouble. TestMain has put amt on the PATH.
				run := exec.Command("bash", "-c", line+`for status in "${PIPESTATUS[@]}"; do ((status < 2)) || exit $status; done`)
				run.Dir = dir
				if output, err := run.CombinedOutput(); err != nil {
					t.Errorf("%s%s%v", line, output, err)
				}
			}
		})
	}
}
