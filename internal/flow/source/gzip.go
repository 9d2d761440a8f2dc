package source

import (
	"bufio"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
)

// readSize is how much of a compressed file is read at once.
const readSize = 64 << 10

var errTrailingBytes = errors.New("other bytes follow the compressed data")

// gzipMembers reads the members of a gzip file one after another. Like the gzip program, and unlike the library, it
// accepts the zeros with which tapes and block transfers pad the end of a file.
type gzipMembers struct {
	stored *bufio.Reader
	member *gzip.Reader
	err    error
}

func openGzip(stored io.Reader) (io.ReadCloser, error) {
	g := &gzipMembers{stored: bufio.NewReaderSize(stored, readSize), member: new(gzip.Reader)}
	return g, g.startMember()
}

func (g *gzipMembers) startMember() error {
	err := g.member.Reset(g.stored)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	g.member.Multistream(false)
	return err
}

func (g *gzipMembers) Read(p []byte) (n int, err error) {
	for n == 0 && g.err == nil && len(p) > 0 {
		n, g.err = g.member.Read(p)
		if errors.Is(g.err, io.EOF) {
			g.err = g.nextMember()
		}
	}
	return n, g.err
}

// nextMember returns io.EOF if only padding is left.
func (g *gzipMembers) nextMember() error {
	for {
		next, err := g.stored.ReadByte()
		switch {
		case err != nil:
			return err
		case next == 0:
			continue
		case next != 0x1F:
			return errTrailingBytes
		}
		_ = g.stored.UnreadByte() // It cannot fail after ReadByte.
		return g.startMember()
	}
}

func (g *gzipMembers) Close() error { return nil }
