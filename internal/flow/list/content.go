package list

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"amt/internal/base/memory"
)

const (
	maxLineSize = 64 << 20
	// bytesPerValue is about what one element or member takes while a list is read, sorted and written.
	bytesPerValue = 200
)

// readContent reads the whole file of a list. It gives up as soon as that is seen to be too large.
func readContent(r io.Reader, form Form) ([]byte, error) {
	var chunks [][]byte
	total := 0
	lineSize := 0
	for size := 4 << 10; ; size = min(2*size, 1<<20) {
		chunk := make([]byte, size)
		n, err := io.ReadFull(r, chunk)
		ended := err == io.EOF || err == io.ErrUnexpectedEOF //nolint:errorlint // A wrapped one is a damaged file.
		if err != nil && !ended {
			return nil, err
		}
		chunks = append(chunks, chunk[:n])
		total += n
		lineSize += n
		if end := max(bytes.LastIndexByte(chunk, '\n'), bytes.LastIndexByte(chunk, '\r')); end >= 0 {
			lineSize = n - end - 1
		}
		switch {
		case total > maxDocumentSize:
			return nil, errors.New("the list is longer than the limit of 1 GB")
		case lineSize > maxLineSize && isLines(chunks[0], form):
			return nil, fmt.Errorf("a line is longer than the limit of %d MB", maxLineSize>>20)
		case ended:
			if err := memory.Check(2 * int64(total)); err != nil {
				return nil, err
			}
			return bytes.Join(chunks, nil), nil
		}
	}
}

// isLines reports whether a file that starts so cannot be JSON or XML, which may be all on one line.
func isLines(start []byte, form Form) bool {
	return form == Lines || !bytes.ContainsAny(start, "[{<")
}

// checkRoom returns an error if so many values would not fit in memory.
func checkRoom(values int) error { return memory.Check(int64(values) * bytesPerValue) }
