package testenv

import (
	"os"
	"runtime"
	"testing"
)

// QuickDir is t.TempDir for a test that syncs files thousands of times. It lies in memory where the system offers
// that, unless AMT_TEST_ON_DISK is set.
func QuickDir(t testing.TB) string {
	if os.Getenv("AMT_TEST_ON_DISK") != "" || runtime.GOOS == "windows" {
		return t.TempDir()
	}
	dir, err := os.MkdirTemp("/dev/shm", "amt-test")
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}
