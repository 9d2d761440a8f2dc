package recfile

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/base/safefile"
	"amt/recfile/internal/ordered"
	"amt/recfile/internal/osfile"
)

// IndexSpec describes an index.
type IndexSpec struct {
	// Keys are fields of the file's layout. A group is taken as one text.
	Keys []Key
	// Order is the encoding whose bytes order text; empty for code points.
	Order  string
	Unique bool
	// Extension, which has no point in it, follows the data file's name and a point. If it is empty, any index with
	// these keys serves, and a new one is named after them.
	Extension string
}

// Index finds the records of a File by their keys. It is built when it is first needed, and again whenever the file has
// been changed behind its back.
type Index struct {
	file       *File
	definition definition
	extension  string
	declared   bool // by the program; otherwise it was found beside the file, and lasts for one change

	keys    []Key
	extent  int // the columns that the keys need
	order   *charset.Charset
	encoder *KeyEncoder
	// layoutKeys are the keys as fields of the layout, which know their REDEFINES branches.
	layoutKeys []Key

	path        string
	set         *ordered.Set // nil until it is needed
	opened      osfile.Stamp // of its file; zero for an index in scratch space
	unique      bool
	isNew       bool
	builtUnique bool // it was built as one that may have no key twice
	entries     int64

	// protects is what is left out of the records whose keys must be unique. SkippedKeys are the keys of those among
	// them that the File skips, with their record numbers; it is nil until a change needs it.
	protects    skips
	skippedKeys map[string]int64

	// oldEntry and newEntry are those of the record that is being changed. The rest is room to work in.
	oldEntry, newEntry []byte
	scratch, lengths   []byte
	widened            Record
}

// Index returns the index of that description, without touching the disk.
func (f *File) Index(spec IndexSpec) (*Index, error) {
	d, err := define(spec)
	if err != nil {
		return nil, err
	}
	extension := strings.TrimPrefix(spec.Extension, ".")
	if strings.ContainsAny(extension, `./\:`) || strings.HasPrefix(extension, "amt-") {
		return nil, fmt.Errorf("%q cannot be the extension of an index: use letters and digits, as in ix1", spec.Extension)
	}
	for _, ix := range f.indexes {
		switch {
		case ix.definition.sameKeys(d) && (extension == "" || extension == ix.extension):
			if d.Unique && !ix.definition.Unique {
				ix.close()
				ix.definition.Unique = true
			}
			ix.declare(spec)
			return ix, nil
		case extension != "" && ix.extension != "" && safefile.SameCanonical(f.shared.Path+"."+extension, f.shared.Path+"."+ix.extension):
			return nil, fmt.Errorf("two indexes of %s have the extension %s", f.shared.Name, extension)
		}
	}
	ix, err := f.newIndex(d, extension)
	if err == nil {
		ix.declare(spec)
		f.indexes = append(f.indexes, ix)
	}
	return ix, err
}

func (ix *Index) declare(spec IndexSpec) {
	ix.declared = true
	ix.layoutKeys = spec.Keys
}

func define(spec IndexSpec) (d definition, err error) {
	columns, hasText := 0, false
	for _, key := range spec.Keys {
		s := storeField(key.Field)
		s.Name = key.Name()
		s.Offset += key.Shift
		s.Descending = key.Descending
		if s.Kind == Group {
			s.Kind = Text
		}
		d.Keys = append(d.Keys, s)
		columns += s.Size
		hasText = hasText || s.Kind == Text || s.Kind == National
	}
	if len(d.Keys) == 0 || len(d.Keys) > maxKeyParts || columns > maxKeyColumns {
		return d, fmt.Errorf("an index has 1 to %d keys, of at most %d columns together", maxKeyParts, maxKeyColumns)
	}
	d.Unique = spec.Unique
	if hasText && spec.Order != "" {
		set, err := charset.Lookup(spec.Order)
		if err != nil {
			return d, err
		}
		if !set.IsUnicode() {
			d.Order = set.Name
		}
	}
	return d, nil
}

func (f *File) newIndex(d definition, extension string) (_ *Index, err error) {
	ix := &Index{file: f, definition: d, extension: extension, encoder: new(KeyEncoder), protects: f.given.skips()}
	for _, stored := range d.Keys {
		field, err := stored.field()
		if err != nil {
			return nil, err
		}
		ix.keys = append(ix.keys, Key{Field: field, Descending: stored.Descending})
		ix.extent = max(ix.extent, field.Offset+field.Size)
	}
	if d.Order != "" {
		if ix.encoder.collation, err = NewCollation(d.Order); err != nil {
			return nil, err
		}
		ix.order = ix.encoder.collation.set.Load()
	}
	return ix, nil
}

// Build makes sure that the index is on disk and true and, if it was asked for as unique, that no key comes twice.
func (ix *Index) Build() error {
	return ix.file.Hold(func() error {
		if err := ix.open(); err != nil {
			return err
		}
		switch {
		case ix.definition.Unique && ix.protects != ix.file.given.skips():
			// Whoever builds a unique index says anew which records it is about.
			ix.protects = ix.file.given.skips()
			return ix.buildBeside(true)
		case ix.opened == (osfile.Stamp{}):
			return ix.buildBeside(ix.unique)
		case ix.builtUnique || !ix.definition.Unique:
			return nil
		}
		_, duplicate, err := ix.compare()
		if err == nil && duplicate != nil {
			return ix.notUnique(duplicate)
		}
		return err
	})
}

func (ix *Index) close() {
	ix.set.Close()
	ix.set = nil
	ix.skippedKeys = nil
}

func (f *File) closeIndexes() {
	for _, ix := range f.indexes {
		ix.close()
	}
}

// use runs a search, and again on a new index if this one turns out to be damaged.
func (ix *Index) use(search func() error) error {
	err := ix.open()
	if err == nil {
		err = search()
	}
	if errors.Is(err, ordered.ErrDamaged) {
		if err = ix.build(false); err == nil {
			err = search()
		}
	}
	return err
}

// open makes the index ready for use.
func (ix *Index) open() error {
	if ix.set != nil {
		return nil
	}
	return ix.openAs(ix.find())
}

func (ix *Index) openAs(s *storedIndex) (err error) {
	known := s.err == nil && s.definition.sameKeys(ix.definition)
	wasUnique := known && s.definition.Unique
	ix.path = s.path
	ix.unique = ix.definition.Unique || wasUnique
	ix.isNew = isMissing(s.err)
	ix.protects = ix.file.given.skips()
	if wasUnique {
		ix.protects = leastSkips(s.store, ix.protects)
	}
	usable := false
	if known {
		err = ix.checkLength(s.state)
	}
	if known && err == nil && ix.unique == wasUnique {
		usable, err = ix.isCurrent(s.state)
	}
	if usable {
		ix.set = ordered.NewSet(s.store, ix.entries)
		ix.opened = s.stamp
		return ix.replay()
	}
	s.store.Close()
	switch {
	case err != nil:
		return err
	case errors.Is(s.err, ordered.ErrForeign), errors.Is(s.err, ordered.ErrNewer):
		return fmt.Errorf("%s cannot serve as the index on %s: %w", ix.name(), ix.definition.names(), s.err)
	case errors.Is(s.err, ordered.ErrDamaged) && !ix.unique:
		ix.file.shared.files.warn("%s was damaged and is built anew; if it was unique, create it again as such", ix.name())
	}
	return ix.build(ix.unique && !wasUnique)
}

// name returns the index's path as the user would write it.
func (ix *Index) name() string { return ix.file.shared.beside(ix.path) }

func (shared *sharedFile) beside(path string) string {
	if isLink(shared.Name) {
		return path
	}
	return filepath.Join(filepath.Dir(shared.Name), filepath.Base(path))
}

// ErrOtherIndex is the cause of an error for a change to a file with an index that cannot be kept true: it cannot
// be read and may have been unique, or it knows the records to have another length.
var ErrOtherIndex = errors.New("cannot be changed")

// openAllIndexes opens the program's indexes, and all others that the file has.
func (f *File) openAllIndexes() (err error) {
	shared := f.shared
	f.closeIndexes() // one may have become unique
	for _, ix := range f.indexes {
		if err := ix.open(); err != nil {
			return err
		}
	}
	for _, s := range shared.findIndexes() {
		switch {
		case err != nil || slices.ContainsFunc(f.indexes, func(ix *Index) bool { return safefile.SameCanonical(ix.path, s.path) }):
			s.store.Close()
		case s.err != nil:
			err = fmt.Errorf("%s %w, since %s cannot be kept true: %w; create it again, or drop it", shared.Name, ErrOtherIndex, shared.beside(s.path), s.err)
		default:
			var ix *Index
			if ix, err = f.newIndex(s.definition, s.path[len(shared.Path)+1:]); err == nil {
				f.indexes = append(f.indexes, ix)
				err = ix.openAs(s)
			}
		}
	}
	return err
}

// replay gives an index that is true of the file on disk the changes that are pending.
func (ix *Index) replay() error {
	f, c := ix.file, ix.file.changes
	if c == nil {
		return nil
	}
	var rec Record
	var entry []byte
	change := func(at location, read func(location) ([]byte, error), apply func([]byte), count int64) error {
		raw, err := read(at)
		entry = ix.entryOf(entry, &rec, raw, at)
		if err == nil && len(entry) > 0 {
			apply(entry)
			ix.entries += count
		}
		return err
	}
	for i, added := range c.added {
		if err := change(location{f.numbering.count + int64(i) + 1, added.offset, added.length}, f.stored, ix.set.Add, 1); err != nil {
			return err
		}
	}
	for _, e := range c.edits {
		if err := errors.Join(change(e.location, f.stored, ix.set.Remove, -1), change(e.location, f.raw, ix.set.Add, 1)); err != nil {
			return err
		}
	}
	return nil
}
