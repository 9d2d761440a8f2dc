package source

import (
	"bufio"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
)

// maxWindow is the most memory that a zstd file may ask for. It is the zstd program's own default limit.
const maxWindow = 128 << 20

var errLargeWindow = errors.New("the window is too large")

// openZstd decodes in the caller's goroutine, so there is none to stop when reading ends early.
func openZstd(stored io.Reader) (io.ReadCloser, error) {
	buffered := bufio.NewReaderSize(stored, readSize)
	start, _ := buffered.Peek(zstd.HeaderMaxSize) // The decoder meets any error again.
	var header zstd.Header
	if header.Decode(start) == nil && header.WindowSize > maxWindow {
		return nil, errLargeWindow
	}
	decoder, err := zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}
