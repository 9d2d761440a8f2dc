package progress

import (
	"io"
	"os"

	"golang.org/x/term"
)

// defaultWidth is taken for a terminal that does not tell its width.
const defaultWidth = 80

// asTerminal returns the terminal that w is, or nil.
func asTerminal(w io.Writer) *os.File {
	if wrapper, ok := w.(interface{ Unwrap() io.Writer }); ok {
		w = wrapper.Unwrap()
	}
	if yielding, ok := w.(*yieldingWriter); ok {
		w = yielding.Writer
	}
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return file
	}
	return nil
}

// TerminalWidth returns the columns of the terminal that w is, or 0 if it is none.
func TerminalWidth(w io.Writer) int {
	terminal := asTerminal(w)
	if terminal == nil {
		return 0
	}
	if width, _, err := term.GetSize(int(terminal.Fd())); err == nil && width > 0 {
		return width
	}
	return defaultWidth
}

// ShowsColour reports whether w is a terminal whose user wants colour.
func ShowsColour(w io.Writer) bool {
	terminal := asTerminal(w)
	return terminal != nil && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && understandsColour(terminal)
}
