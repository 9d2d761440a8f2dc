package source

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"
)

func TestAPipeCanBeReadTwice(t *testing.T) {
	for _, size := range []int{0, 100, 9 << 20} {
		want := make([]byte, size)
		_, _ = rand.NewChaCha8([32]byte{}).Read(want)
		stream := NewStream(Stored{Reader: bytes.NewReader(want), Size: UnknownSize})
		content := stream.Seekable()
		for pass := range 2 {
			got, err := io.ReadAll(content)
			if err != nil || !bytes.Equal(got, want) {
				t.Errorf("pass %d gave %d of %d bytes, %v", pass, len(got), size, err)
			}
			if _, err := content.Seek(0, io.SeekStart); err != nil {
				t.Fatal(err)
			}
		}
		stream.Close()
	}
}
