package visible

import (
	"io"
	"slices"
	"sync"
	"unicode/utf8"
)

// Writer passes output on to a terminal. It spells out what Append does, but lets tabs, line ends and form feeds
// through. It is safe for concurrent use.
type Writer struct {
	// Terminal is where the output goes.
	Terminal io.Writer

	mu sync.Mutex
	// held is the end of the last write, which the next one must explain: a carriage return or half a character.
	held   []byte
	buffer []byte
}

func (w *Writer) Write(data []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	text := data
	if len(w.held) > 0 {
		text = slices.Concat(w.held, data)
	}
	out := w.buffer[:0]
	for len(text) > 0 && utf8.FullRune(text) && string(text) != "\r" {
		_, size := utf8.DecodeRune(text)
		if isHarmless(text, size) {
			out = append(out, text[0])
		} else {
			out = Append(out, text[:size])
		}
		text = text[size:]
	}
	w.held = append(w.held[:0], text...)
	w.buffer = out
	if _, err := w.Terminal.Write(out); err != nil {
		return 0, err
	}
	return len(data), nil
}

// isHarmless reports whether the character at the start of text is a single byte that only lays out or shows text.
func isHarmless(text []byte, size int) bool {
	switch c := text[0]; c {
	case '\t', '\n', '\f':
		return true
	case '\r':
		return text[1] == '\n'
	default:
		return size == 1 && c >= 0xA0 // This is a letter on a terminal that uses a code page.
	}
}

// Flush writes what is held back. Call it after the last Write.
func (w *Writer) Flush() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.held) == 0 {
		return nil
	}
	_, err := w.Terminal.Write(Append(nil, w.held))
	w.held = nil
	return err
}
