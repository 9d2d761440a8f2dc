package pipeline

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"testing"
)

// TestBacklogKeepsTheOrder writes more than fits in memory before anything is read, and then more during the reading.
func TestBacklogKeepsTheOrder(t *testing.T) {
	want := make([]byte, 5*backlogMemory)
	_, _ = rand.NewChaCha8([32]byte{}).Read(want)
	reader, writer := io.Pipe()
	backlog := NewBacklog(writer)
	write := func(data []byte) {
		for len(data) > 0 {
			n := min(len(data), 1+int(data[0])*1000)
			if _, err := backlog.Write(data[:n]); err != nil {
				t.Error(err)
			}
			data = data[n:]
		}
	}
	write(want[:3*backlogMemory])
	go func() {
		write(want[3*backlogMemory:])
		writer.CloseWithError(backlog.Close())
	}()
	got, err := io.ReadAll(reader)
	if err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %d bytes of %d, or others than were written: %v", len(got), len(want), err)
	}
}

func TestBacklogReportsAFailedWrite(t *testing.T) {
	reader, writer := io.Pipe()
	_ = reader.Close()
	backlog := NewBacklog(writer)
	_, _ = backlog.Write([]byte("lost"))
	if err := backlog.Close(); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
