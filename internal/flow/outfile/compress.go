package outfile

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// NoteCompression records that a file which the job has read is compressed, with "gzip" or "zstd". An output that
// replaces the file is compressed in the same way.
func (in *Inputs) NoteCompression(path, compression string) {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	for i := range in.files {
		if in.files[i].path == path {
			in.files[i].compression = compression
		}
	}
}

// compressionOf returns how an output to path is compressed, or "" if it is not.
func (s *Set) compressionOf(path string) string {
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case s.CompressesByName && extension == ".gz":
		return "gzip"
	case s.CompressesByName && extension == ".zst":
		return "zstd"
	}
	in := s.Inputs
	if in == nil {
		return ""
	}
	in.mutex.Lock()
	defer in.mutex.Unlock()
	for _, read := range in.files {
		if read.compression != "" && sameFile(read.path, path) {
			return read.compression
		}
	}
	return ""
}

// newCompressor returns a writer that compresses to w, or nil if the compression is "". Closing it leaves w open.
func newCompressor(w io.Writer, compression string) (io.WriteCloser, error) {
	switch compression {
	case "gzip":
		return gzip.NewWriter(w), nil
	case "zstd":
		// With one encoder nothing runs in the background, so a discarded output needs no closing.
		return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1))
	}
	return nil, nil
}
