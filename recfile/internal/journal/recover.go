package journal

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"

	"amt/internal/base/safefile"
	"amt/recfile/internal/osfile"
)

// journal is an open journal, and the file that it belongs to.
type journal struct {
	written osfile.Stamp // of the file, just after the last write
	header
	path       string
	data, file *os.File
	steps      Steps
}

// errUnfinished is a journal that was not written to its end. Its file was never touched.
var errUnfinished = errors.New("the journal is incomplete")

// each visits the entries. Only at the end does it know that they were sound.
func (j *journal) each(visit func(offset int64, old, fresh []byte) error) error {
	sum := crc32.NewIEEE()
	in := io.TeeReader(bufio.NewReader(io.NewSectionReader(j.file, 0, 1<<62)), sum)
	if err := binary.Read(in, binary.BigEndian, &j.header); err != nil || string(j.Magic[:]) != magic || j.Version == 0 {
		return unfinished(err)
	}
	if j.Version != version {
		return fmt.Errorf("%s has version %d, which needs a newer amt", Path(j.path), j.Version)
	}
	var buffer []byte
	for {
		var e entry
		if err := binary.Read(in, binary.BigEndian, &e); err != nil || e.Old > MaxWrite || e.New > MaxWrite {
			return unfinished(err)
		}
		if e.Offset < 0 {
			break
		}
		buffer = resized(buffer, int(e.Old+e.New))
		if _, err := io.ReadFull(in, buffer); err != nil {
			return unfinished(err)
		}
		if err := visit(e.Offset, buffer[:e.Old], buffer[e.Old:]); err != nil {
			return err
		}
	}
	want, stored := sum.Sum32(), uint32(0)
	if err := binary.Read(in, binary.BigEndian, &stored); err != nil || stored != want {
		return unfinished(err)
	}
	return nil
}

func unfinished(err error) error {
	if err == nil || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errUnfinished
	}
	return err
}

func (j *journal) write(p []byte, offset int64) error {
	if len(p) == 0 {
		return nil
	}
	_, err := j.steps.Writer(io.NewOffsetWriter(j.data, offset)).Write(p)
	return err
}

func (j *journal) redo() error {
	if err := j.each(func(offset int64, _, fresh []byte) error { return j.write(fresh, offset) }); err != nil {
		return err
	}
	j.written, _ = osfile.StampOf(j.data) // no file has the zero stamp
	return j.steps.Do(j.data.Sync)
}

// undo writes only what differs, since a write that has just failed may fail again.
func (j *journal) undo() error {
	if err := j.steps.Do(func() error { return j.data.Truncate(j.OldSize) }); err != nil {
		return err
	}
	var now []byte
	err := j.each(func(offset int64, old, fresh []byte) error {
		now = resized(now, len(old))
		if _, err := j.data.ReadAt(now, offset); err != nil || len(fresh) == 0 {
			return err
		}
		end := len(old)
		for end > 0 && now[end-1] == old[end-1] {
			end--
		}
		return j.write(old[:end], offset)
	})
	if err != nil {
		return err
	}
	return j.steps.Do(j.data.Sync)
}

// remove need neither succeed nor last: a journal whose change is whole or absent does nothing.
func (j *journal) remove() {
	_ = j.file.Close()
	_ = j.steps.Do(func() error { return safefile.Remove(Path(j.path)) })
}

// State is what a journal says of its file.
type State int

// The states.
const (
	Whole   State = iota // it has all of the change or none, or is another file by now
	Torn                 // it has a part of the change
	Foreign              // it has been edited since, so the journal cannot be used
)

// Recover undoes a change to data, the open file at path, that was cut short, and removes its journal.
// It returns the state that it found. Unless mayWrite, it only looks.
func Recover(path string, data *os.File, mayWrite bool, steps Steps) (State, error) {
	file, err := osfile.Open(Path(path), os.O_RDONLY)
	if errors.Is(err, fs.ErrNotExist) {
		return Whole, nil
	} else if err != nil {
		return Whole, err
	}
	defer func() { _ = file.Close() }() // it was only read
	j := &journal{path: path, data: data, file: file, steps: steps}
	state, err := j.state()
	switch {
	case errors.Is(err, errUnfinished):
		state, err = Whole, nil
	case err != nil || !mayWrite:
	case state == Torn:
		err = j.undo()
	default:
		err = steps.Do(data.Sync) // the writer may have died just before it did this
	}
	if err == nil && mayWrite {
		j.remove()
	}
	return state, err
}

func (j *journal) state() (State, error) {
	info, err := j.data.Stat()
	if err != nil {
		return Whole, err
	}
	var now []byte
	var edges []edge
	var newSize int64
	fits, allOld, allNew := true, true, true
	err = j.each(func(offset int64, old, fresh []byte) error {
		now = resized(now, max(len(old), len(fresh)))
		n, err := j.data.ReadAt(now, offset)
		now = now[:n]
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if len(fresh) == 0 {
			edges = append(edges, edge{offset, bytes.Clone(old), bytes.Clone(now)})
			return nil
		}
		for _, e := range edges {
			e.overlay(offset, old)
		}
		newSize = max(newSize, offset+int64(len(fresh)))
		fits = fits && isMixture(now, old, fresh)
		allOld = allOld && bytes.HasPrefix(now, old)
		allNew = allNew && bytes.Equal(now, fresh)
		return nil
	})
	for _, e := range edges {
		fits = fits && bytes.Equal(e.old, e.now)
	}
	switch {
	case err != nil || allNew || allOld && info.Size() == j.OldSize || j.isReplaced():
		return Whole, err
	case !fits || info.Size() < j.OldSize || info.Size() > max(newSize, j.OldSize):
		return Foreign, nil
	}
	return Torn, nil
}

// edge is a part of the file as it was, and as it would be if the change were undone.
type edge struct {
	offset   int64
	old, now []byte
}

func (e edge) overlay(offset int64, old []byte) {
	if from := max(offset, e.offset); from < min(offset+int64(len(old)), e.offset+int64(len(e.now))) {
		copy(e.now[from-e.offset:], old[from-offset:])
	}
}

// isMixture reports whether each byte is the old or the new one. What a power cut has lost of an addition is zero.
func isMixture(now, old, fresh []byte) bool {
	for i, b := range now {
		was := byte(0)
		if i < len(old) {
			was = old[i]
		}
		if b != was && (i >= len(fresh) || b != fresh[i]) {
			return false
		}
	}
	return true
}

func (j *journal) isReplaced() bool {
	file, fileErr := identify(j.path)
	own, ownErr := identify(Path(j.path))
	return fileErr == nil && ownErr == nil && own == j.Journal && file != j.File
}
