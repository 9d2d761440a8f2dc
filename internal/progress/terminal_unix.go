//go:build unix

package progress

import (
	"os"

	"golang.org/x/sys/unix"
)

// isInBackground reports whether another job has the terminal, as after amt ... &.
func isInBackground(terminal *os.File) bool {
	foreground, err := unix.IoctlGetInt(int(terminal.Fd()), unix.TIOCGPGRP)
	own, ownErr := unix.Getpgid(0)
	return err == nil && ownErr == nil && foreground != own
}

// understandsColour reports whether a terminal acts on escape sequences.
func understandsColour(*os.File) bool { return true }
