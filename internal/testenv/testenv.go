// Package testenv holds what the tests of several packages need: peer programs, public data and the built binary.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Need returns the path of a peer program. Without it the test is skipped, or fails under CI.
func Need(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		if os.Getenv("CI") != "" {
			t.Fatalf("%s is not installed", program)
		}
		t.Skipf("%s is not installed", program)
	}
	return path
}

// Root returns the top folder of the repository.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	for err == nil && dir != filepath.Dir(dir) {
		if _, missing := os.Stat(filepath.Join(dir, "go.mod")); missing == nil {
			return dir
		}
		dir = filepath.Dir(dir)
	}
	t.Fatal("no go.mod above the working directory")
	return ""
}

// Shared returns a path inside the folder "shared" beside the repository, and skips the test without it.
func Shared(t testing.TB, elements ...string) string {
	t.Helper()
	dir := filepath.Join(Root(t), "..", "shared")
	if _, err := os.Stat(dir); err != nil {
		t.Skip("no shared folder beside the repository")
	}
	return filepath.Join(append([]string{dir}, elements...)...)
}

// Build compiles amt into a temporary folder and returns the binary's path. Under wine there is no compiler, so
// AMT_TEST_BINARY names a binary that has been built before.
func Build(t testing.TB) string {
	t.Helper()
	if built := os.Getenv("AMT_TEST_BINARY"); built != "" {
		return built
	}
	binary := filepath.Join(t.TempDir(), "amt")
	if runtime.GOOS == "windows" {
		binary += ".exe"
	}
	if output, err := exec.Command("go", "build", "-o", binary, "amt/cmd/amt").CombinedOutput(); err != nil {
		t.Fatalf("building amt: %v\n%s", err, output)
	}
	return binary
}

// Must returns the value of a call that cannot fail in a sound test, and panics if it does.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
