package progress

import (
	"io"
	"os"

	"golang.org/x/term"

	"amt/internal/base/visible"
)

// defaultWidth is taken for a terminal that does not tell its width.
const defaultWidth = 80

// asTerminal returns the terminal that w is, or nil.
func asTerminal(w io.Writer) *os.File {
	if wrapper, ok := w.(interface{ Unwrap() io.Writer }); ok {
		w = wrapper.Unwrap()
	}
	if guard, ok := w.(*visible.Writer); ok {
		w = guard.Terminal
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

// showsColour reports whether w is a terminal whose user wants colour.
func showsColour(w io.Writer) bool {
	terminal := asTerminal(w)
	return terminal != nil && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && understandsColour(terminal)
}

// Guarded returns a writer to w through which no escape code reaches a terminal, or w itself if that is no terminal.
// Call flush after the last write.
func Guarded(w io.Writer) (guarded io.Writer, flush func() error) {
	if asTerminal(w) == nil {
		return w, func() error { return nil }
	}
	guard := &visible.Writer{Terminal: w}
	return guard, guard.Flush
}

// Coloured reports whether w is a terminal whose user wants colour. If so, the writer that it returns lets escape codes
// through, and its caller must pass all text from files through package visible. Otherwise it returns w.
func Coloured(w io.Writer) (_ io.Writer, ok bool) {
	if !showsColour(w) {
		return w, false
	}
	if guard, ok := w.(*visible.Writer); ok {
		return guard.Terminal, true
	}
	return w, true
}
