package tools

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"amt/internal/base/safefile"
	"amt/internal/testenv"
)

func TestMain(m *testing.M) {
	if strings.HasPrefix(filepath.Base(os.Args[0]), "amt-") { // a link that amt install made
		os.Exit(Main(os.Args))
	}
	testscript.Main(m, map[string]func(){"amt": func() { os.Exit(Main(os.Args)) }})
}

// TestScripts runs testdata/script. Scripts find the repository in $ROOT and, under the condition
// [shared], the shared folder in $SHARED. UPDATE=1 rewrites their expected files.
func TestScripts(t *testing.T) {
	root := testenv.Root(t)
	shared := filepath.Join(root, "..", "shared")
	testscript.Run(t, testscript.Params{
		Dir:           filepath.Join("testdata", "script"),
		UpdateScripts: os.Getenv("UPDATE") != "",
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			env.Setenv("SHARED", shared)
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name == "ignorescase" {
				return safefile.IgnoresCase(os.TempDir()), nil
			}
			if name != "shared" {
				return false, errors.New("unknown condition " + name)
			}
			_, err := os.Stat(shared)
			return err == nil, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus, "cmppaths": comparePaths, "unescape": unescape},
	})
}

// expectStatus is "status N PROGRAM ARGS...": exec that wants the exit status N.
func expectStatus(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// comparePaths is "cmppaths GOT WANT": cmp for text with paths, which Windows spells and reports missing in its own way.
func comparePaths(ts *testscript.TestScript, _ bool, args []string) {
	got, want := ts.ReadFile(args[0]), ts.ReadFile(args[1])
	if runtime.GOOS == "windows" {
		asOnUnix := strings.NewReplacer(`\\`, "/", `\`, "/", syscall.ENOENT.Error(), "no such file or directory")
		got = asOnUnix.Replace(got)
		want = asOnUnix.Replace(want)
	}
	if got != want {
		ts.Fatalf("%s is\n%s\nbut %s is\n%s", args[0], got, args[1], want)
	}
}

// unescape is "unescape FILE TEXT": it writes the text, whose Go escapes can spell any byte.
func unescape(ts *testscript.TestScript, _ bool, args []string) {
	text, err := strconv.Unquote(`"` + args[1] + `"`)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o666))
}
