package restart

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"amt/internal/base/safefile"
)

// kind says how an entry of the undo log is undone.
type kind string

const (
	wasMissing   kind = "missing"  // the file is removed
	wasCreated   kind = "created"  // it is removed if it is empty
	wasExtended  kind = "extended" // it is cut back
	wasReplaced  kind = "replaced" // it gets the bytes that follow the header
	wasEdited    kind = "edited"   // it gets back the old bytes of the edits that follow the header
	wasCommitted kind = "committed"
)

// entry is the first line of an entry's file.
type entry struct {
	Version int  `json:"version"`
	Kind    kind `json:"kind"`
	Extent
	Mode fs.FileMode `json:"mode,omitempty"`
	// Grows says that the report is adding to the file too, so that it may be longer than the edits make it.
	Grows bool `json:"grows,omitempty"`
	// Reason says what was committed.
	Reason Text `json:"reason,omitempty"`
}

// edit is one write to a file of records.
type edit struct {
	Offset int64  `json:"offset"`
	Old    []byte `json:"old"`
	New    []byte `json:"new"`
}

// cover says which further changes to a file need no entry.
type cover uint8

const (
	coversNothing cover = iota
	coversAdding
	coversAll
)

// Undo is the log of what a run has done to files since its last point. Each of its Before methods returns once a
// later run can take back the change that is about to be made. The nil *Undo does nothing.
type Undo struct {
	folder string
	point  int64
	count  int
	// covered has the files that have been changed since the point, by their canonical paths.
	covered   map[string]cover
	keys      safefile.Keys
	existing  map[string]bool // the paths that BeforeCreating has seen since the point
	committed bool
	// hasReachedOut says that some entry is for more than a file in the folder.
	hasReachedOut bool
}

func (u *Undo) begin(point int64) {
	u.point = point
	u.count = 0
	u.covered = map[string]cover{}
	u.existing = map[string]bool{}
	u.committed = false
	u.hasReachedOut = false
}

func (u *Undo) isOwn(path Text) bool { return filepath.Dir(string(path)) == u.folder }

// inspect returns the key of a path, and what is there: nil for nothing. It reports whether a change needs an entry.
func (u *Undo) inspect(path string, wanted cover) (key string, info fs.FileInfo, needsEntry bool, err error) {
	key = u.keys.Of(path)
	if u.covered[key] >= wanted {
		return key, nil, false, nil
	}
	if err := RefuseStream(path); err != nil {
		return key, nil, false, err
	}
	info, err = os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return key, nil, true, nil
	}
	// If the path cannot be looked at, or is a folder, the change itself will fail and say why.
	return key, info, err == nil && info.Mode().IsRegular(), nil
}

// BeforeAdding goes before bytes are added to the end of a file, which may be missing.
func (u *Undo) BeforeAdding(path string) error {
	if u == nil {
		return nil
	}
	key, info, needsEntry, err := u.inspect(path, coversAdding)
	if !needsEntry {
		return err
	}
	if info == nil {
		return u.keepMissing(key, path)
	}
	extent, err := Measure(path)
	if err != nil {
		return err
	}
	return u.keep(key, coversAdding, entry{Kind: wasExtended, Extent: *extent}, nil)
}

// BeforeReplacing goes before a file is emptied, replaced, moved or removed. It keeps a copy of the file.
func (u *Undo) BeforeReplacing(path string) error {
	if u == nil {
		return nil
	}
	key, info, needsEntry, err := u.inspect(path, coversAll)
	if !needsEntry {
		return err
	}
	if info == nil {
		return u.keepMissing(key, path)
	}
	file, err := safefile.OpenFile(path, os.O_RDONLY, 0)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It was only read.
	header := entry{Kind: wasReplaced, Extent: Extent{Path: Text(path), Size: info.Size()}, Mode: info.Mode().Perm()}
	return u.keep(key, coversAll, header, func(out io.Writer) error {
		_, err := io.CopyN(out, file, header.Size)
		return err
	})
}

func (u *Undo) keepMissing(key, path string) error {
	return u.keep(key, coversAll, entry{Kind: wasMissing, Extent: Extent{Path: Text(path)}}, nil)
}

// BeforeCreating goes before a change to the records of a file that may be missing. It is cheap enough for each record.
func (u *Undo) BeforeCreating(path string) error {
	if u == nil || u.existing[path] {
		return nil
	}
	key, info, needsEntry, err := u.inspect(path, coversAll)
	if needsEntry && info == nil {
		err = u.keep(key, coversNothing, entry{Kind: wasCreated, Extent: Extent{Path: Text(path)}}, nil)
	}
	u.existing[path] = err == nil
	return err
}

// BeforeStore is for recfile.Files.BeforeStore.
func (u *Undo) BeforeStore(path string, writes func(io.WriterAt) error) error {
	if writes == nil {
		return u.BeforeReplacing(path)
	}
	key, info, needsEntry, err := u.inspect(path, coversAll)
	if !needsEntry {
		return err
	}
	file, err := safefile.OpenFile(path, os.O_RDONLY, 0)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It was only read.
	header := entry{Kind: wasEdited, Extent: Extent{Path: Text(path), Size: info.Size()}, Grows: u.covered[key] == coversAdding}
	return u.keep(key, u.covered[key], header, func(out io.Writer) error {
		return writes(editRecorder{file: file, out: json.NewEncoder(out)})
	})
}

// editRecorder notes writes to a file without making them.
type editRecorder struct {
	file *os.File
	out  *json.Encoder
}

func (r editRecorder) WriteAt(p []byte, offset int64) (int, error) {
	old := make([]byte, len(p))
	n, err := r.file.ReadAt(old, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		return 0, err
	}
	return len(p), r.out.Encode(edit{Offset: offset, Old: old[:n], New: p})
}

// BeforeCommit goes before a commit that stores no point. Until the next point, the run cannot be recovered.
// The reason completes the sentence "the run cannot be recovered, since".
func (u *Undo) BeforeCommit(reason string) error {
	if u == nil || u.committed {
		return nil
	}
	err := u.add(entry{Kind: wasCommitted, Reason: Text(reason)}, nil)
	u.committed = err == nil
	return err
}

// StaysOpen tells that the report goes on adding to a file whose extent is in the point.
func (u *Undo) StaysOpen(path string) {
	if safefile.IsNull(path) {
		return
	}
	key := u.keys.Of(path)
	u.covered[key] = max(u.covered[key], coversAdding)
}

// HasChanged reports whether the run has changed a file since the point.
func (u *Undo) HasChanged(path string) bool {
	_, isChanged := u.covered[u.keys.Of(path)]
	return isChanged
}

func (u *Undo) keep(key string, covers cover, header entry, body func(io.Writer) error) error {
	if err := u.add(header, body); err != nil {
		return fmt.Errorf("cannot keep what is needed to take %s back to the restart point: %s", header.Path, err.Error())
	}
	u.covered[key] = covers
	return nil
}

func (u *Undo) add(header entry, body func(io.Writer) error) error {
	header.Version = version
	u.count++
	u.hasReachedOut = u.hasReachedOut || !u.isOwn(header.Path)
	name := fmt.Sprintf("%s%09d%s", entryPrefix(u.point), u.count, entrySuffix)
	return writeFile(filepath.Join(u.folder, name), func(w io.Writer) error {
		out := bufio.NewWriterSize(w, 64<<10)
		err := json.NewEncoder(out).Encode(header)
		if err == nil && body != nil {
			err = body(out)
		}
		return errors.Join(err, out.Flush())
	})
}

const entrySuffix = ".undo"

func entryPrefix(point int64) string { return fmt.Sprintf("%d-", point) }

// sync puts on disk all files that have been changed since the point, and their names.
func (u *Undo) sync() error {
	folders := map[string]bool{}
	for path, covered := range u.covered {
		file, err := safefile.OpenFile(path, os.O_WRONLY, 0)
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
			continue // The report has removed it, which is on disk already, or has not been able to write to it.
		}
		if err != nil {
			return err
		}
		if err := errors.Join(file.Sync(), file.Close()); err != nil {
			return err
		}
		if covered == coversAll {
			folders[filepath.Dir(path)] = true
		}
	}
	for folder := range folders {
		if err := safefile.SyncDir(folder); err != nil {
			return err
		}
	}
	return nil
}

// writeFile gives a file its content all at once, and puts it on disk.
func writeFile(path string, write func(io.Writer) error) error {
	file, err := safefile.Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := write(file); err != nil {
		return err
	}
	return file.Commit()
}
