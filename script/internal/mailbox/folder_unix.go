//go:build unix

package mailbox

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"syscall"
)

// folders lists where sockets lie, by preference. /tmp is first because a scheduler and an operator's
// shell seldom agree on TMPDIR.
func folders() []string {
	name := fmt.Sprintf("amt-%d", os.Geteuid())
	return slices.Compact([]string{filepath.Join("/tmp", name), filepath.Join(os.TempDir(), name)})
}

func checkPrivate(folder string) error {
	info, err := os.Lstat(folder)
	if err != nil {
		return err
	}
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok || !info.IsDir() || int(stat.Uid) != os.Geteuid() || info.Mode().Perm()&0o077 != 0 {
		return fmt.Errorf("%s is not a folder that only you can use", folder)
	}
	return nil
}
