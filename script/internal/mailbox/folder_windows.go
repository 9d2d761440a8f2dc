package mailbox

import (
	"os"
	"path/filepath"
)

func folders() []string { return []string{filepath.Join(os.TempDir(), "amt")} }

// checkPrivate has nothing to refuse: Windows gives each user a temporary folder.
func checkPrivate(folder string) error {
	_, err := os.Stat(folder)
	return err
}
