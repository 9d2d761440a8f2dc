package merge

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"slices"

	"amt/internal/base/remedy"
	"amt/internal/base/safefile"
)

// partners holds the right records of one key, to be read once for each left record. Each is stored after its length.
// The latest lie in memory, and any earlier ones in a scratch file.
type partners struct {
	memory  int
	recent  []byte
	scratch *os.File
	spilled int64

	// These say how far the reading has come.
	earlier     *bufio.Reader
	earlierLeft int64
	recentRead  int
	buffer      []byte
}

const lengthSize = 4

func (p *partners) clear() {
	p.recent = p.recent[:0]
	p.spilled = 0
}

func (p *partners) add(stored []byte) error {
	if len(p.recent) > p.memory {
		if err := p.spill(); err != nil {
			return remedy.Errorf("the records of one key need scratch space in %s (set TMPDIR, or raise %s): %w", os.TempDir(), remedy.Memory, err)
		}
	}
	p.recent = binary.LittleEndian.AppendUint32(p.recent, uint32(len(stored)))
	p.recent = append(p.recent, stored...)
	return nil
}

func (p *partners) spill() (err error) {
	if p.scratch == nil {
		p.scratch, err = safefile.Scratch()
		if err != nil {
			return err
		}
		p.earlier = bufio.NewReaderSize(nil, 64<<10)
	}
	if _, err := p.scratch.WriteAt(p.recent, p.spilled); err != nil {
		return err
	}
	p.spilled += int64(len(p.recent))
	p.recent = p.recent[:0]
	return nil
}

// rewind makes the first record the next to be read.
func (p *partners) rewind() {
	p.recentRead = 0
	p.earlierLeft = p.spilled
	if p.spilled > 0 {
		p.earlier.Reset(io.NewSectionReader(p.scratch, 0, p.spilled))
	}
}

// next returns a record that lasts until the call after, or io.EOF.
func (p *partners) next() ([]byte, error) {
	if p.earlierLeft > 0 {
		return p.nextEarlier()
	}
	rest := p.recent[p.recentRead:]
	if len(rest) == 0 {
		return nil, io.EOF
	}
	end := lengthSize + int(binary.LittleEndian.Uint32(rest))
	p.recentRead += end
	return rest[lengthSize:end], nil
}

func (p *partners) nextEarlier() ([]byte, error) {
	length, err := p.readEarlier(lengthSize)
	if err != nil {
		return nil, err
	}
	return p.readEarlier(int(binary.LittleEndian.Uint32(length)))
}

func (p *partners) readEarlier(n int) ([]byte, error) {
	p.buffer = slices.Grow(p.buffer[:0], n)[:n]
	p.earlierLeft -= int64(n)
	if _, err := io.ReadFull(p.earlier, p.buffer); err != nil {
		return nil, fmt.Errorf("reading the join's scratch file: %v", err) //nolint:errorlint // An io.EOF here must not pass for the last record.
	}
	return p.buffer, nil
}

func (p *partners) close() {
	if p.scratch != nil {
		_ = p.scratch.Close() // Nobody will read it.
	}
}
