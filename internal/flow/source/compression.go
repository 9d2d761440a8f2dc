package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// compression is a way to store a file, which its first bytes tell.
type compression struct {
	name  string
	magic string
	open  func(stored io.Reader) (io.ReadCloser, error)
}

var compressions = [...]compression{
	{"gzip", "\x1F\x8B\x08", openGzip},
	{"zstd", "\x28\xB5\x2F\xFD", openZstd},
	{"zstd", "\x50\x2A\x4D\x18", openZstd}, // pzstd begins with a skippable frame.
}

const (
	longestMagic = 4
	// trialSize holds the largest first block of zstd, which yields nothing until it is whole.
	trialSize = 160 << 10
)

// decompress looks at the first bytes and sets the Stream's content.
func (s *Stream) decompress() error {
	head, found, err := sniff(s.stored.Reader)
	if found != nil && s.Binary {
		head, err = extend(head, s.stored.Reader, trialSize)
		if !found.holds(head) {
			found = nil
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	stored := &replay{head: head, rest: s.stored.Reader, err: err}
	if found == nil {
		s.content = stored
		return nil
	}
	s.compression = found
	content := &unpacking{name: s.Name(), kind: found.name, stored: stored}
	content.unpacker, err = found.open(stored)
	if err != nil {
		return content.explain(err)
	}
	s.content = content
	return nil
}

// sniff reads until the first bytes tell a compression or rule out all of them. It never waits for more than that,
// because a person may be typing the input.
func sniff(r io.Reader) (head []byte, found *compression, err error) {
	head = make([]byte, 0, longestMagic)
	for {
		undecided := false
		for i := range compressions {
			magic := compressions[i].magic
			if bytes.HasPrefix(head, []byte(magic)) {
				return head, &compressions[i], err
			}
			undecided = undecided || strings.HasPrefix(magic, string(head))
		}
		if !undecided || err != nil {
			return head, nil, err
		}
		var n int
		n, err = r.Read(head[len(head):cap(head)])
		head = head[:len(head)+n]
	}
}

// extend reads on until head has size bytes. It returns io.EOF if the file ends before that.
func extend(head []byte, r io.Reader, size int) ([]byte, error) {
	rest, err := io.ReadAll(io.LimitReader(r, int64(size-len(head))))
	head = append(head, rest...)
	if err == nil && len(head) < size {
		err = io.EOF
	}
	return head, err
}

// holds reports whether head is truly the start of such a compressed file, and not records that begin like one.
// Other bytes break the rules of the format within a few dozen bytes.
func (c *compression) holds(head []byte) bool {
	const proof, shortestFile = 256, 13
	unpacker, err := c.open(bytes.NewReader(head))
	if err != nil {
		return false
	}
	defer func() { _ = unpacker.Close() }() // It was only read.
	_, err = io.CopyN(io.Discard, unpacker, proof)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return len(head) >= shortestFile
	}
	return err == nil || errors.Is(err, io.EOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, zstd.ErrCRCMismatch) ||
		errors.Is(err, errTrailingBytes) || errors.Is(err, errLargeWindow)
}

// replay reads the bytes that were looked at, and then the rest of the file.
type replay struct {
	head []byte
	rest io.Reader
	err  error // the first error of rest
}

func (r *replay) Read(p []byte) (n int, err error) {
	if len(r.head) > 0 {
		n = copy(p, r.head)
		r.head = r.head[n:]
		return n, nil
	}
	if r.err == nil {
		n, r.err = r.rest.Read(p)
	}
	return n, r.err
}

// unpacking reads compressed content, and words its errors. The libraries report a file that is cut off as
// io.ErrUnexpectedEOF, which readers that use io.ReadFull would take for a proper end.
type unpacking struct {
	unpacker   io.ReadCloser
	stored     *replay
	name, kind string
	unpacked   int64
}

func (u *unpacking) Read(p []byte) (int, error) {
	n, err := u.unpacker.Read(p)
	u.unpacked += int64(n)
	if err != nil && err != io.EOF { //nolint:errorlint // A wrapped io.EOF is not a proper end.
		err = u.explain(err)
	}
	return n, err
}

func (u *unpacking) explain(err error) error {
	if u.stored.err != nil && !errors.Is(u.stored.err, io.EOF) {
		return u.stored.err
	}
	var cause string
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		cause = "is cut off"
	case errors.Is(err, errTrailingBytes):
		cause = "is followed by other bytes"
	case errors.Is(err, errLargeWindow):
		cause = fmt.Sprintf("needs a window of more than %d MB, so unpack it with the zstd program", maxWindow>>20)
	default:
		cause = fmt.Sprintf("is damaged (%s)", strings.TrimPrefix(err.Error(), u.kind+": "))
	}
	return damageError(fmt.Sprintf("%s: after %d bytes of content, the %s data %s", u.name, u.unpacked, u.kind, cause))
}

// damageError is compressed data that cannot be unpacked. Its message names the file.
type damageError string

func (e damageError) Error() string { return string(e) }
