package extsort

import (
	"io"
	"os"
	"slices"
)

// run is items in key order: those in data, followed by those in a part of the scratch file.
type run struct {
	data         []byte
	file         *os.File
	offset, left int64

	next    int
	payload []byte
	// The data up to warm has been asked into the cache. The sum keeps the compiler from dropping those reads.
	warm int
	sum  byte
}

func (r *run) Advance() ([]byte, error) {
	for {
		rest := r.data[r.next:]
		key, payload, end := itemAt(rest)
		if end <= len(rest) {
			r.next += end
			if r.next > r.warm {
				r.warmUp()
			}
			r.payload = rest[payload:end]
			return rest[key:payload], nil
		}
		if r.left == 0 {
			return nil, io.EOF
		}
		if err := r.refill(end); err != nil {
			return nil, err
		}
	}
}

// warmUp reads a byte of each of the next cache lines, so that they are fetched together. The processor cannot foresee
// the reads of a merge of many runs, and would wait for one line at a time.
func (r *run) warmUp() {
	const line, stretch = 64, 2048
	r.warm = min(r.next+stretch, len(r.data))
	sum := r.sum
	for at := r.next; at < r.warm; at += line {
		sum += r.data[at]
	}
	r.sum = sum
}

// refill reads on, with room for an item of that size.
func (r *run) refill(size int) error {
	kept := copy(r.data, r.data[r.next:])
	r.data = slices.Grow(r.data[:kept], size-kept)
	r.next = 0
	r.warm = 0
	n := int(min(int64(cap(r.data)-kept), r.left))
	r.data = r.data[:kept+n]
	if err := readScratch(r.file, r.data[kept:], r.offset); err != nil {
		return err
	}
	r.offset += int64(n)
	r.left -= int64(n)
	return nil
}
