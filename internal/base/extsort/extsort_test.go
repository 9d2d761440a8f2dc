package extsort

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestItemsComeBackInStableOrder(t *testing.T) {
	for _, c := range []struct {
		name                string
		start               string
		memory              int64
		items, payloadBytes int
	}{
		{"short keys", "", 1 << 20, 5000, 8},
		{"keys that share their start", "CUSTOMER-0000", 1 << 20, 5000, 8},
		{"some runs on disk", "0000000", 256 << 10, 4000, 50},
		{"all runs on disk, in rounds", "0000000", 64 << 10, 20_000, 50},
		{"read ahead", "00000000", 32 << 20, 20_000, 1000},
	} {
		t.Run(c.name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			sorter := New(c.memory, 0)
			sorter.ReadsAhead = true
			defer sorter.Close()
			var want [][2][]byte
			for i := range c.items {
				// The last keys share less than the first, and some end in zero bytes.
				key := []byte(c.start[:len(c.start)-i*len(c.start)/c.items/2])
				for range random.IntN(7) {
					key = append(key, "\x0001"[random.IntN(3)])
				}
				payload := fmt.Appendf(nil, "%*d", c.payloadBytes, i)
				want = append(want, [2][]byte{key, payload})
				if err := sorter.Add(key, payload); err != nil {
					t.Fatal(err)
				}
			}
			slices.SortStableFunc(want, func(a, b [2][]byte) int { return bytes.Compare(a[0], b[0]) })
			for i, item := range want {
				key, payload, err := sorter.Next()
				if err != nil || !bytes.Equal(key, item[0]) || !bytes.Equal(payload, item[1]) {
					t.Fatalf("item %d: got %q, %q and %v, want %q", i, key, bytes.TrimSpace(payload), err, item[0])
				}
			}
			if _, _, err := sorter.Next(); !errors.Is(err, io.EOF) {
				t.Errorf("after the last item: got %v, want the end", err)
			}
		})
	}
}
