// Package journal makes several writes to a file all or nothing. The old and the new bytes go to disk beside the
// file before it is touched, so that whoever comes next can undo a change that was cut short.
// The caller keeps other processes away. docs/formats.md describes the format.
package journal

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"

	"amt/internal/base/safefile"
	"amt/recfile/internal/osfile"
)

const (
	magic   = "AMTJRNL\n"
	version = 1
	// MaxWrite is the most bytes in one write.
	MaxWrite = 256 << 10
	// edgeSize is how much of the file's start and of its end the journal keeps, to know the file again.
	edgeSize = 512
)

// header starts a journal. Entries follow, then one with the offset -1, then the CRC-32 of all before it.
type header struct {
	Magic   [8]byte
	Version uint32
	OldSize int64
	// File and Journal tell a file that was replaced from one that was copied together with its journal.
	File, Journal identity
}

type identity struct {
	ID      uint64
	Created int64
}

// entry is followed by the old bytes at its offset, as far as the file had them, and by the new ones.
// One without new bytes only records what the file held.
type entry struct {
	Offset   int64
	Old, New uint32
}

func identify(path string) (identity, error) {
	stamp, err := osfile.StampAt(path)
	if err != nil {
		return identity{}, err
	}
	created, _, err := osfile.Times(path)
	if created.IsZero() {
		return identity{ID: stamp.ID}, err
	}
	return identity{stamp.ID, created.UnixNano()}, err
}

// Path returns where the journal of a file lies.
func Path(file string) string { return file + ".amt-journal" }

// Exists reports whether a file has a journal.
func Exists(file string) bool {
	_, err := os.Lstat(Path(file))
	return err == nil
}

// Steps stands before every step that changes the disk, so that a test can cut it short.
// Size is the bytes of a write, and do writes so many of them. The nil Steps does each step in full.
type Steps func(size int, do func(size int) error) error

// Do takes a step that is no write.
func (s Steps) Do(step func() error) error {
	if s == nil {
		return step()
	}
	return s(0, func(int) error { return step() })
}

// Writer returns w with each write as a step.
func (s Steps) Writer(w io.Writer) io.Writer {
	if s == nil {
		return w
	}
	return steppedWriter{s, w}
}

type steppedWriter struct {
	steps Steps
	out   io.Writer
}

func (w steppedWriter) Write(p []byte) (n int, err error) {
	err = w.steps(len(p), func(size int) (err error) {
		n, err = w.out.Write(p[:size])
		return err
	})
	return n, err
}

// Change is the writes that are to be made to a file.
type Change struct {
	journal
	out *bufio.Writer
	sum hash.Hash32
	old []byte
}

// Apply makes the writes that plan lists, which must not overlap, to data, the open file at path. When it returns nil
// they are on disk. Otherwise none is, or will be once Recover has run.
func Apply(path string, data *os.File, steps Steps, plan func(*Change) error) error {
	c := &Change{journal: journal{path: path, data: data, steps: steps}, sum: crc32.NewIEEE()}
	defer func() { _ = c.file.Close() }() // it has been synced, or is not needed
	err := steps.Do(func() (err error) {
		c.file, err = safefile.OpenFile(Path(path), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
		return err
	})
	if err != nil {
		return fmt.Errorf("a change needs a journal beside the file: %w", err)
	}
	osfile.ShareLike(c.file, data)
	if err = c.record(plan); err == nil {
		if err = c.redo(); err != nil {
			if failed := c.undo(); failed != nil {
				return errors.Join(err, fmt.Errorf("the next use of the file will find all of the change or none: %w", failed))
			}
		}
	}
	c.remove()
	return err
}

func (c *Change) record(plan func(*Change) error) error {
	stamp, err := osfile.StampOf(c.data)
	if err != nil {
		return err
	}
	// Those who have read the file tell by its stamp that it has changed.
	if err := osfile.AwaitTick(stamp, c.file); err != nil {
		return err
	}
	c.header = header{Magic: [8]byte([]byte(magic)), Version: version, OldSize: stamp.Size}
	if c.File, err = identify(c.path); err != nil {
		return err
	}
	if c.Journal, err = identify(Path(c.path)); err != nil {
		return err
	}
	c.out = bufio.NewWriterSize(io.MultiWriter(c.steps.Writer(c.file), c.sum), 64<<10)
	_ = binary.Write(c.out, binary.BigEndian, c.header) // the writer keeps its error for Flush
	if err := errors.Join(c.add(0, edgeSize, nil), c.add(max(c.OldSize-edgeSize, 0), edgeSize, nil), plan(c)); err != nil {
		return err
	}
	_ = binary.Write(c.out, binary.BigEndian, entry{Offset: -1})
	if err := c.out.Flush(); err != nil {
		return err
	}
	if _, err := c.steps.Writer(c.file).Write(c.sum.Sum(nil)); err != nil {
		return err
	}
	if err := c.steps.Do(c.file.Sync); err != nil {
		return err
	}
	if err := c.steps.Do(func() error { return safefile.SyncDir(filepath.Dir(c.path)) }); err != nil {
		return err
	}
	return Unwritten(c.data, stamp) // the syncs took long enough for an append, which the change would overwrite
}

// ErrWritten is why a change is given up when its file is no longer the one for which it was planned.
var ErrWritten = errors.New("another program, which takes no locks, has written to it meanwhile")

// Unwritten returns ErrWritten if a file's content has changed since it had that stamp.
func Unwritten(data *os.File, since osfile.Stamp) error {
	now, err := osfile.StampOf(data)
	now.Changed = since.Changed // a new mode or link changes this, but not the content
	if err == nil && now != since {
		return ErrWritten
	}
	return err
}

// Written returns the stamp that Apply's writes gave the file. Any other shows that someone else has written too.
func (c *Change) Written() osfile.Stamp { return c.written }

// WriteAt adds a write to the change.
func (c *Change) WriteAt(p []byte, offset int64) (int, error) {
	for done := 0; done < len(p); done += MaxWrite {
		part := p[done:min(done+MaxWrite, len(p))]
		if err := c.add(offset+int64(done), len(part), part); err != nil {
			return done, err
		}
	}
	return len(p), nil
}

func (c *Change) add(offset int64, size int, fresh []byte) error {
	c.old = resized(c.old, int(max(min(int64(size), c.OldSize-offset), 0)))
	if _, err := c.data.ReadAt(c.old, offset); err != nil {
		return err
	}
	_ = binary.Write(c.out, binary.BigEndian, entry{offset, uint32(len(c.old)), uint32(len(fresh))})
	_, _ = c.out.Write(c.old)
	_, err := c.out.Write(fresh)
	return err
}

func resized(buffer []byte, size int) []byte {
	if cap(buffer) < size {
		return make([]byte, size)
	}
	return buffer[:size]
}
