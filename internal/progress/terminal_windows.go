package progress

import (
	"os"

	"golang.org/x/sys/windows"
)

func isInBackground(*os.File) bool { return false }

// understandsColour asks a console to act on escape sequences, and reports whether it will.
func understandsColour(terminal *os.File) bool {
	var mode uint32
	console := windows.Handle(terminal.Fd())
	return windows.GetConsoleMode(console, &mode) == nil &&
		windows.SetConsoleMode(console, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
