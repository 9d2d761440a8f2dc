package xmlenc

import (
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/transform"

	"amt/internal/base/charset"
)

const (
	nextLine = '\u0085'
	rejected = -1
)

// runeMap changes UTF-8 text character by character. For rejected it writes the byte 0xFF.
type runeMap func(rune) rune

func rejectReplacement(r rune) rune {
	if r == utf8.RuneError {
		return rejected
	}
	return r
}

func rejectBeyondASCII(r rune) rune {
	if r >= utf8.RuneSelf {
		return rejected
	}
	return r
}

func swapNextLine(r rune) rune {
	switch r {
	case '\n':
		return nextLine
	case nextLine:
		return '\n'
	}
	return r
}

func (runeMap) Reset() {}

func (m runeMap) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size := utf8.DecodeRune(src[read:])
		read += size
		if r = m(r); r == rejected {
			dst[written] = 0xFF
			written++
		} else {
			written += utf8.EncodeRune(dst[written:], r)
		}
	}
	return written, read, nil
}

// markingReader ends the text with the byte 0xFF where it holds half a UTF-16 character.
type markingReader struct {
	reader io.Reader
	marked bool
}

func (m *markingReader) Read(p []byte) (int, error) {
	if m.marked {
		return 0, io.EOF
	}
	n, err := m.reader.Read(p)
	if !errors.Is(err, charset.ErrBadUTF16) {
		return n, err
	}
	m.marked = n < len(p)
	if m.marked {
		p[n] = 0xFF
		n++
	}
	return n, nil
}

// setEncoder writes one of amt's own encodings.
type setEncoder struct {
	transform.NopResetter
	encoding *Encoding
}

func (s setEncoder) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	if read = min(len(src), len(dst)/2); read < len(src) {
		err = transform.ErrShortDst
	}
	for tail := read - 1; tail >= 0 && tail > read-utf8.UTFMax; tail-- {
		if utf8.RuneStart(src[tail]) && !utf8.FullRune(src[tail:read]) {
			read = tail
			if err == nil {
				err = transform.ErrShortSrc
			}
			break
		}
	}
	if s.encoding.ascii && !charset.IsASCII(src[:read]) {
		return 0, 0, fmt.Errorf("%s has no letters with accents or other characters beyond U+007F", s.encoding.Name)
	}
	out, lacking := s.encoding.set.AppendEncoded(dst[:0], src[:read])
	if lacking != nil {
		return 0, 0, lacking
	}
	return len(out), read, err
}

// prefixWriter writes prefix before anything else.
type prefixWriter struct {
	writer io.Writer
	prefix string
}

func (p *prefixWriter) Write(text []byte) (int, error) {
	if p.prefix != "" {
		if _, err := io.WriteString(p.writer, p.prefix); err != nil {
			return 0, err
		}
		p.prefix = ""
	}
	return p.writer.Write(text)
}
