package recfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"amt/internal/base/extsort"
	"amt/internal/base/safefile"
	"amt/recfile/internal/ordered"
	"amt/recfile/internal/osfile"
)

// indexMemory is the most that a build sorts in memory.
const indexMemory = 96 << 20

// indexPatience is how long a build waits for others to close the old index. It is short, since scratch space will do.
const indexPatience = 500 * time.Millisecond

// build makes the index anew: beside the file if it can, else in scratch space for as long as it stays true.
// If strict, a key that comes twice is an error.
func (ix *Index) build(strict bool) error {
	err := ix.buildBeside(strict)
	for _, room := range []func() (*os.File, error){safefile.Scratch, osfile.InMemory} {
		if _, isDiskError := errors.AsType[*fs.PathError](err); !isDiskError && !errors.Is(err, fs.ErrPermission) {
			break
		}
		if scratch, failed := room(); failed == nil {
			ix.opened = osfile.Stamp{}
			err = ix.fill(scratch, strict)
		}
	}
	if err != nil {
		ix.close()
		return err
	}
	return ix.replay()
}

func (ix *Index) buildBeside(strict bool) error {
	shared := ix.file.shared
	out, err := safefile.CreateMarked(ix.path, shared.TempPrefix())
	if err != nil {
		return err
	}
	defer out.Discard()
	out.InUse.Patience = indexPatience
	osfile.ShareLike(out.File, shared.Handle())
	if err := errors.Join(osfile.AwaitTick(ix.file.stamp, out.File), out.Truncate(0)); err != nil {
		return err
	}
	own, err := osfile.Open(out.Name(), os.O_RDWR)
	if err != nil {
		return err
	}
	if err := ix.fill(own, strict); err != nil {
		return err
	}
	if err = shared.files.steps.Do(out.Commit); err == nil {
		ix.opened, err = osfile.StampOf(own)
	}
	if err != nil {
		ix.close()
	}
	return err
}

// fill builds the index in an empty file, which it takes over.
func (ix *Index) fill(file *os.File, strict bool) error {
	f := ix.file
	ix.close()
	entries, err := ix.sortEntries()
	if err != nil {
		return errors.Join(err, file.Close())
	}
	defer entries.sorter.Close()
	d := ix.definition
	d.Unique = ix.unique
	ix.entries = entries.count
	ix.builtUnique = strict
	store, err := ordered.Build(file, func() ([]byte, error) {
		entry, err := entries.next()
		if strict && entries.duplicate != nil {
			err = ix.notUnique(entries.duplicate)
		}
		return entry, err
	}, ordered.Notes{definitionNote: toJSON(d), stateNote: toJSON(ix.state()), sourceNote: toJSON(newSource(f.layout, f.given.withSkips(ix.protects)))})
	if err != nil {
		return err
	}
	ix.set = ordered.NewSet(store, ix.entries)
	if entries.duplicate != nil {
		f.shared.files.warn("%s is unique, but another program has made a %v", ix.name(), entries.duplicate)
	}
	return nil
}

func (ix *Index) notUnique(duplicate error) error {
	return fmt.Errorf("the index on %s cannot be unique: %w", ix.definition.names(), duplicate)
}

// sortedEntries is the entries that an index should have.
type sortedEntries struct {
	index  *Index
	sorter *extsort.Sorter
	count  int64
	entry  []byte
	// duplicate tells of the first key so far that a unique index has twice.
	duplicate error
}

// sortEntries reads the whole file as it is on disk. The caller closes the sorter.
func (ix *Index) sortEntries() (*sortedEntries, error) {
	f := ix.file
	entries := &sortedEntries{index: ix, sorter: extsort.New(indexMemory, 0)}
	content := f.content()
	entries.sorter.Progress = f.shared.files.Progress
	if track := f.shared.files.Track; track != nil {
		var done func()
		content, done = track(content, f.shared.Name, f.stamp.Size)
		defer done()
	}
	r, err := f.newReader(content)
	var batch Batch
	var rec Record
	var entry []byte
	for err == nil {
		err = r.ReadBatch(&batch)
		for i := 0; i < batch.Len() && err == nil; i++ {
			fault := batch.Load(i, &rec)
			entry, _ = ix.appendEntry(entry[:0], &rec, location{rec.Number, rec.Offset, len(rec.Raw)}, fault)
			key := keyOf(entry)
			err = entries.sorter.Add(key, entry[len(key):])
			entries.count++
		}
	}
	if !errors.Is(err, io.EOF) {
		entries.sorter.Close()
		return nil, err
	}
	f.learnFrom(r)
	f.numbering.count = r.number
	return entries, nil
}

// next returns the next entry, which lasts until the call after, or io.EOF.
func (s *sortedEntries) next() ([]byte, error) {
	key, rest, err := s.sorter.Next()
	if err != nil {
		return nil, err
	}
	if ix := s.index; ix.unique && s.duplicate == nil && key[0] == readable && bytes.HasPrefix(s.entry, key) {
		_, first := splitEntry(s.entry)
		second, _ := cutLocation(rest)
		var rec Record
		raw, err := ix.file.stored(second)
		if err != nil {
			return nil, err
		}
		ix.isKeyOf(key, &rec, raw, second)
		s.duplicate = fmt.Errorf("duplicate key: records %d and %d of %s both have %s", first.number, second.number, ix.file.shared.Name, ix.describeKey(&rec))
	}
	s.entry = append(append(s.entry[:0], key...), rest...)
	return s.entry, nil
}

// save makes the index on disk true of a file to which the pending changes have just been committed.
func (ix *Index) save() error {
	shared := ix.file.shared
	if ix.opened == (osfile.Stamp{}) {
		return fmt.Errorf("%s cannot be written", ix.name())
	}
	if now, _ := osfile.StampAt(ix.path); ix.set == nil || now != ix.opened {
		ix.close()
		return ix.open()
	}
	return shared.files.steps.Do(func() error {
		file, err := osfile.Open(ix.path, os.O_RDWR)
		if err != nil {
			return err
		}
		if err := osfile.AwaitTick(ix.file.stamp, file); err != nil {
			return errors.Join(err, file.Close())
		}
		if err = ix.set.Save(file, ordered.Notes{stateNote: toJSON(ix.state())}); errors.Is(err, ordered.ErrDamaged) {
			return ix.build(false)
		}
		return err
	})
}
