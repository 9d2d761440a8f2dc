package charset

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

const sampleSize = 64 << 10

// ErrBadUTF16 reports half a character, which would otherwise be read as another one.
var ErrBadUTF16 = errors.New("the text is not valid UTF-16: it holds half a character")

// ErrMixed reports text that starts as UTF-8 and goes on as something else.
var ErrMixed = errors.New("the text is partly UTF-8 and partly in another encoding; save it in one")

// Reader reads text as UTF-8.
type Reader struct {
	io.Reader
	// HasBOM says that the text starts with a byte-order mark, which is not read.
	HasBOM   bool
	encoding atomic.Pointer[Charset]
}

// Encoding returns the text's own encoding, or nil while it has been ASCII. Any goroutine may call it.
func (r *Reader) Encoding() *Charset { return r.encoding.Load() }

// NewReader returns the text of r as UTF-8 without a byte-order mark. A nil encoding is detected:
// by a mark, else UTF-16, else UTF-8, else Windows-1252.
func NewReader(r io.Reader, encoding *Charset) *Reader {
	text := new(Reader)
	buffered := bufio.NewReaderSize(r, sampleSize)
	sample, err := buffered.Peek(sampleSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return &Reader{Reader: failingReader{err}}
	}
	if marked := FromBOM(sample); marked != nil && (encoding == nil || encoding.IsUnicode()) {
		encoding = marked
		text.HasBOM = true
		_, _ = buffered.Discard(len(marked.BOM()))
	} else if encoding == nil {
		encoding = UnmarkedUTF16(sample)
	}
	text.encoding.Store(encoding)
	text.Reader = transform.NewReader(buffered, &decoder{encoding: encoding, detected: text.encoding.Store})
	return text
}

// Decoding returns the text of r as UTF-8. A nil encoding means UTF-8 or Windows-1252, as the first
// bytes outside ASCII show.
func Decoding(r io.Reader, encoding *Charset) io.Reader {
	return transform.NewReader(r, &decoder{encoding: encoding})
}

// Decode returns a whole text file as UTF-8. Beyond what NewReader detects, it takes EBCDIC as cp037.
func Decode(content []byte) (string, error) {
	var encoding *Charset
	if FromBOM(content) == nil && UnmarkedUTF16(content) == nil && !utf8.Valid(content) {
		encoding = Likely(content, true)
		if LooksEBCDIC(content) {
			encoding = Named("cp037")
		}
	}
	text, err := io.ReadAll(NewReader(bytes.NewReader(content), encoding))
	return string(text), err
}

type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }

type decoder struct {
	transform.NopResetter
	encoding *Charset
	// detected, if set, is told the encoding once the text has shown it.
	detected func(*Charset)
	// shifted is set between a shift-out and the shift-in that ends it.
	shifted bool
}

func (d *decoder) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	if d.encoding == nil && !IsASCII(src) {
		d.encoding = Likely(src, atEOF)
		if d.detected != nil {
			d.detected(d.encoding)
		}
	}
	switch {
	case d.encoding == nil || d.encoding.Family == UTF8:
		return copyUTF8(dst, src, atEOF)
	case d.encoding.IsUTF16():
		return decodeUTF16(dst, src, atEOF, d.encoding.byteOrder())
	}
	return d.decodePage(dst, src, atEOF)
}

func (d *decoder) decodePage(dst, src []byte, atEOF bool) (written, read int, err error) {
	part := src[:min(len(src), len(dst)/utf8.UTFMax)]
	read = len(part)
	var text []byte
	if d.encoding.HasShifts() {
		text, read, d.shifted = d.encoding.appendShifted(dst[:0], part, d.shifted, atEOF && len(part) == len(src))
	} else {
		text = d.encoding.AppendUTF8(dst[:0], part)
	}
	// The text before a fault is passed on, so that the reader can tell on which line it lies.
	if at, err := d.encoding.firstUnassigned(text); err != nil {
		return at, read, err
	}
	switch {
	case len(part) < len(src):
		err = transform.ErrShortDst
	case read < len(src):
		err = transform.ErrShortSrc
	}
	return len(text), read, err
}

func copyUTF8(dst, src []byte, atEOF bool) (written, read int, err error) {
	n := wholeRunes(src[:min(len(src), len(dst))])
	switch {
	case !utf8.Valid(src[:n]):
		return 0, 0, ErrMixed
	case len(dst) < len(src):
		err = transform.ErrShortDst
	case n < len(src) && atEOF:
		err = ErrMixed
	case n < len(src):
		err = transform.ErrShortSrc
	}
	return copy(dst, src[:n]), n, err
}

type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

func (c *Charset) byteOrder() byteOrder {
	if c.Family == UTF16BE {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// decodeUTF16 is ours because x/text's decoder replaces bad input without a word.
func decodeUTF16(dst, src []byte, atEOF bool, order byteOrder) (written, read int, err error) {
	for len(src)-read >= 2 {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r := rune(order.Uint16(src[read:]))
		size := 2
		if utf16.IsSurrogate(r) {
			if len(src)-read < 4 {
				break
			}
			r = utf16.DecodeRune(r, rune(order.Uint16(src[read+2:])))
			size = 4
			if r == utf8.RuneError {
				return written, read, ErrBadUTF16
			}
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	switch {
	case read == len(src):
		return written, read, nil
	case atEOF:
		return written, read, ErrBadUTF16
	}
	return written, read, transform.ErrShortSrc
}

// AppendEncoded appends UTF-8 text in this encoding. A character that it lacks is an error.
func (c *Charset) AppendEncoded(dst, text []byte) ([]byte, error) {
	if c.Family == UTF8 {
		return append(dst, text...), nil
	}
	if c.HasShifts() {
		return c.appendWithShifts(dst, text)
	}
	order := c.byteOrder()
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		text = text[size:]
		switch b, ok := c.Byte(r); {
		case c.IsUTF16() && r > 0xFFFF:
			high, low := utf16.EncodeRune(r)
			dst = order.AppendUint16(order.AppendUint16(dst, uint16(high)), uint16(low))
		case c.IsUTF16():
			dst = order.AppendUint16(dst, uint16(r))
		case ok:
			dst = append(dst, b)
		default:
			return dst, c.Lacks(r)
		}
	}
	return dst, nil
}

// Lacks returns the error for a character that the encoding cannot store.
func (c *Charset) Lacks(r rune) error {
	return fmt.Errorf("%s has no character %q (%U)", c.Name, r, r)
}

// AppendDecoded appends UTF-16 text as UTF-8.
func (c *Charset) AppendDecoded(dst, text []byte) ([]byte, error) {
	dst = slices.Grow(dst, 2*len(text)+utf8.UTFMax)
	written, _, err := decodeUTF16(dst[len(dst):cap(dst)], text, true, c.byteOrder())
	return dst[:len(dst)+written], err
}
