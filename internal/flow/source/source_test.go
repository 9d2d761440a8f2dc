package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"amt/recfile"
)

func gzipped(content string) []byte {
	var stored bytes.Buffer
	w := gzip.NewWriter(&stored)
	_, _ = io.WriteString(w, content)
	_ = w.Close()
	return stored.Bytes()
}

func zstdOf(content string) []byte {
	w, _ := zstd.NewWriter(nil)
	return w.EncodeAll([]byte(content), nil)
}

func streamOf(stored []byte) *Stream {
	return NewStream(Stored{Reader: iotest.OneByteReader(bytes.NewReader(stored)), Name: "f", Size: int64(len(stored))})
}

func numberedLines(count int) string {
	var lines strings.Builder
	for i := range count {
		fmt.Fprintf(&lines, "%08d\n", i*i)
	}
	return lines.String()
}

func TestContent(t *testing.T) {
	for name, c := range map[string]struct {
		stored            []byte
		want, compression string
	}{
		"empty":             {nil, "", ""},
		"short":             {[]byte("\x1f\x8b"), "\x1f\x8b", ""},
		"plain":             {[]byte("(abc)"), "(abc)", ""},
		"gzip":              {gzipped("abc"), "abc", "gzip"},
		"empty gzip":        {gzipped(""), "", "gzip"},
		"gzip members":      {append(gzipped("abc"), gzipped("def")...), "abcdef", "gzip"},
		"gzip with padding": {append(gzipped("abc"), make([]byte, 100)...), "abc", "gzip"},
		"zstd frames":       {append(zstdOf("abc"), zstdOf("def")...), "abcdef", "zstd"},
		"zstd after a skip": {append([]byte("\x50\x2a\x4d\x18\x01\x00\x00\x00x"), zstdOf("abc")...), "abc", "zstd"},
	} {
		for _, binary := range []bool{false, true} {
			stream := streamOf(c.stored)
			stream.Binary = binary
			got, err := io.ReadAll(stream)
			if string(got) != c.want || err != nil || stream.Compression() != c.compression {
				t.Errorf("%s, binary %v: got %q from %q, and the error %v", name, binary, got, stream.Compression(), err)
			}
		}
	}
}

func readAllRecords(stream *Stream, d Description) (count int, err error) {
	reader, err := stream.Records(d)
	for err == nil {
		_, err = reader.Next()
		count++
	}
	if errors.Is(err, io.EOF) {
		return count - 1, nil
	}
	return count, err
}

func TestCompressedFileThatIsCutOffIsRefused(t *testing.T) {
	content := numberedLines(100)
	for _, stored := range [][]byte{gzipped(content), zstdOf(content)} {
		for length := longestMagic; length < len(stored); length++ {
			_, err := readAllRecords(streamOf(stored[:length]), Description{})
			if err == nil || !strings.Contains(err.Error(), "is cut off") {
				t.Fatalf("%d of %d bytes gave the error %v", length, len(stored), err)
			}
		}
	}
}

func TestDamageIsRefused(t *testing.T) {
	content := numberedLines(100)
	for _, stored := range [][]byte{gzipped(content), zstdOf(content)} {
		if _, err := io.ReadAll(streamOf(append(bytes.Clone(stored), "more text"...))); err == nil {
			t.Error("bytes after the end went unnoticed")
		}
		stored[len(stored)/2] ^= 1
		if _, err := io.ReadAll(streamOf(stored)); err == nil {
			t.Error("a changed bit went unnoticed")
		}
	}
}

func TestRecordsThatOnlyBeginLikeCompression(t *testing.T) {
	description := Description{Format: recfile.Format{Framing: recfile.Fixed, RecordLength: 8, Encoding: "latin1"}}
	for _, c := range compressions[:2] {
		record := (c.magic + "\x00\x00\x00\x00\x00")[:8]
		count, err := readAllRecords(streamOf([]byte(strings.Repeat(record, 50))), description)
		if count != 50 || err != nil {
			t.Errorf("%s: got %d records and the error %v", c.name, count, err)
		}
	}
}

func TestInterruptEndsAWaitForAPipe(t *testing.T) {
	silent, w := io.Pipe()
	defer func() { _ = w.Close() }()
	stream, err := Opener{Stdin: silent}.OpenRecovered(Stdin)
	if err != nil {
		t.Fatal(err)
	}
	go stream.Interrupt()
	if _, err := io.ReadAll(stream); !errors.Is(err, ErrInterrupted) {
		t.Errorf("got the error %v", err)
	}
}
