package scan

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

const (
	firstChunk = 4 << 10
	fullChunk  = 128 << 10
)

// window is the part of the document in memory. Each refill makes a new string, so tokens never need copying.
//
// Tags and text hold no '<', so any that starts before the window's last '<' ends inside the window. Only
// comments, instructions, CDATA sections and the DOCTYPE ever have to ask for more.
type window struct {
	src   string
	pos   int
	limit int // the last '<' in src, or len(src) when nothing more will come

	reader   io.Reader
	encoding string // for messages
	chunk    int    // how much to read next
	buffer   []byte
	partial  []byte // a character cut by the end of the last read
	final    bool   // nothing follows src
	badChar  string // why src was cut short, if it was
	notUTF8  bool   // the reason is a byte of another encoding

	base   int64 // offset of src in the document
	origin place // of src
}

// place counts the lines and columns before a point.
type place struct{ line, column int }

func (p place) after(text string) place {
	p.line += strings.Count(text, "\n")
	if returns := strings.Count(text, "\r"); returns > 0 {
		p.line += returns - strings.Count(text, "\r\n")
	} else if strings.IndexByte(text, '\n') < 0 {
		p.column += utf8.RuneCountInString(text)
		return p
	}
	p.column = utf8.RuneCountInString(text[strings.LastIndexAny(text, "\r\n")+1:])
	return p
}

// refill drops what lies before pos and reads on: at least as much as it keeps, so that a long token costs
// linear time.
func (w *window) refill() error {
	w.origin = w.origin.after(w.src[:w.pos])
	w.base += int64(w.pos)
	kept := w.src[w.pos:]

	size := max(min(len(kept), maxTokenSize-len(kept)), w.chunk)
	w.chunk = min(4*w.chunk, fullChunk)
	if len(w.buffer) != size {
		w.buffer = make([]byte, size)
	}
	n := copy(w.buffer, w.partial)
	for n < size && !w.final {
		read, err := w.reader.Read(w.buffer[n:])
		n += read
		w.final = errors.Is(err, io.EOF)
		if err != nil && !w.final {
			return err
		}
	}
	var text strings.Builder // A builder copies once, where + would copy twice.
	text.Grow(len(kept) + n)
	text.WriteString(kept)
	text.Write(w.buffer[:n])
	w.admit(text.String(), len(kept))
	return nil
}

// admit makes text the window, as far as its characters from text[checked] on are allowed.
func (w *window) admit(text string, checked int) {
	end := checked + ValidPrefix(text[checked:])
	w.src = text[:end]
	w.pos = 0
	w.partial = w.partial[:0]
	switch rest := text[end:]; {
	case rest == "":
	case !w.final && !utf8.FullRuneInString(rest):
		w.partial = append(w.partial, rest...)
	default:
		w.endAtBadChar(rest)
	}
	w.limit = len(w.src)
	if !w.final {
		w.limit = max(0, strings.LastIndexByte(w.src, '<'))
	}
}

func (w *window) endAtBadChar(rest string) {
	w.final = true
	switch r, size := utf8.DecodeRuneInString(rest); {
	case r != utf8.RuneError || size > 1:
		w.badChar = fmt.Sprintf("the character U+%04X is not allowed in XML", r)
	case w.encoding == "UTF-8":
		w.badChar = fmt.Sprintf("the byte 0x%02X is not UTF-8, and the document declares no other encoding", rest[0])
		w.notUTF8 = true
	default:
		w.badChar = "the bytes here are not valid " + w.encoding
	}
}
