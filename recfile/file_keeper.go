package recfile

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"amt/internal/base/safefile"
	"amt/recfile/internal/journal"
	"amt/recfile/internal/osfile"
)

// locks is a set of locks on a file. They lie on bytes far past its end, where they hinder no reading or writing.
type locks uint8

const (
	owning   locks = 1 << iota // the file is locked for one program
	writing                    // a change is pending
	changing                   // the bytes and the indexes are being changed
	reading                    // they are being read: the same byte as changing, but shared

	everything = owning | writing | changing
)

func (l locks) byte() int64 {
	const first = 1 << 62
	switch l {
	case owning:
		return first
	case writing:
		return first + 1
	}
	return first + 2
}

// keeper holds a program's locks on one path, and follows the path when its file is replaced.
type keeper struct {
	files *Files
	name  string // for messages
	path  string // absolute, without links
	users int
	open  []*File

	file     *os.File
	id       uint64
	writable bool
	denied   error // why the file cannot be opened for writing
	created  bool  // it was missing, and nothing has been committed to it yet
	held     locks
	lockings int          // counts the calls of lock
	seen     osfile.Stamp // when the journal was last looked for

	owned   int   // how often it has been locked for the program
	writer  *File // has a change pending
	records recordLocks
}

func isMissing(err error) bool { return errors.Is(err, fs.ErrNotExist) }

func unlessMissing(err error) error {
	if isMissing(err) {
		return nil
	}
	return err
}

// named makes an error speak of the file as the user did.
func (kp *keeper) named(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok && failed.Path == kp.path {
		failed.Path = kp.name
	}
	return err
}

// connect opens the file, for writing too if that is wanted and allowed.
func (kp *keeper) connect(write bool) (err error) {
	if kp.file != nil && (!write || kp.writable || kp.denied != nil) {
		return nil
	}
	kp.drop()
	if write {
		kp.file, kp.denied = osfile.Open(kp.path, os.O_RDWR)
		kp.writable = kp.denied == nil
	}
	if !kp.writable {
		if kp.file, err = osfile.Open(kp.path, os.O_RDONLY); err != nil {
			return kp.named(err)
		}
	}
	info, err := kp.file.Stat()
	if err == nil && info.IsDir() {
		err = fmt.Errorf("%s is a folder, not a file", kp.name)
	} else if err == nil && !info.Mode().IsRegular() {
		err = fmt.Errorf("%s is a pipe or device; this needs a file on disk", kp.name)
	}
	stamp, stampErr := osfile.StampOf(kp.file)
	if kp.id, err = stamp.ID, errors.Join(err, stampErr); err != nil {
		kp.drop()
	}
	return err
}

// drop closes the file, and so gives up its locks.
func (kp *keeper) drop() {
	if kp.file != nil {
		_ = kp.file.Close() // what was written has been synced
	}
	kp.file, kp.writable, kp.denied, kp.held = nil, false, nil, 0
}

// lasting returns the locks that outlast a single operation.
func (kp *keeper) lasting() locks {
	switch {
	case kp.owned > 0:
		return everything
	case kp.writer != nil:
		return writing
	}
	return 0
}

// lock takes some locks on the file that the path names now, and returns its stamp once it is free of
// half-made changes. A file that may only be read gets shared locks, which keep writers out as well.
func (kp *keeper) lock(wanted locks) (osfile.Stamp, error) {
	kp.lockings++
	if wanted |= kp.lasting(); (wanted|kp.held)&changing != 0 {
		wanted &^= reading
	}
	for {
		if err := kp.connect(wanted&^reading != 0); err != nil {
			return osfile.Stamp{}, err
		}
		for l := owning; l <= reading; l <<= 1 {
			if wanted&^kp.held&l != 0 {
				if err := kp.await(kp.name, func() (bool, error) { return kp.try(l) }); err != nil {
					return osfile.Stamp{}, err
				}
			}
		}
		stamp, err := osfile.StampAt(kp.path)
		switch {
		case err != nil && !isMissing(err):
			return stamp, kp.named(err)
		case err != nil || stamp.ID != kp.id:
			kp.drop()
		case stamp == kp.seen && (wanted == reading || kp.owned > 0) || !journal.Exists(kp.path):
			kp.seen = stamp
			return stamp, nil
		default:
			kp.unlock(kp.held & reading)
			if err := kp.await(kp.name, kp.tryRecover); err != nil {
				return stamp, err
			}
			if kp.held&changing != 0 && kp.held&wanted == wanted&^reading && journal.Exists(kp.path) {
				kp.seen, err = osfile.StampOf(kp.file) // the journal does no harm now, but is not ours to remove
				return kp.seen, err
			}
		}
	}
}

func (kp *keeper) try(l locks) (bool, error) {
	ok, err := osfile.TryLock(kp.file, l.byte(), 1, l != reading && kp.writable)
	if err != nil && l == reading {
		return true, nil // where there are no locks, nobody can write
	}
	if ok {
		kp.held |= l
	}
	return ok, kp.named(err)
}

func (kp *keeper) unlock(some locks) {
	for l := owning; l <= reading; l <<= 1 {
		if some&l != 0 {
			osfile.Unlock(kp.file, l.byte(), 1)
		}
	}
	kp.held &^= some
}

// release ends an operation.
func (kp *keeper) release() { kp.unlock(kp.held &^ kp.lasting()) }

// tryRecover deals with the journal, unless the file is in use. If the journal stays, so does the lock.
func (kp *keeper) tryRecover() (done bool, err error) {
	if err := kp.connect(true); err != nil {
		return false, err
	}
	if kp.held&changing == 0 {
		if ok, err := kp.try(changing); !ok {
			return !journal.Exists(kp.path), err
		}
		defer func() {
			if !journal.Exists(kp.path) {
				kp.unlock(changing)
			}
		}()
	}
	if stamp, err := osfile.StampAt(kp.path); err != nil || stamp.ID != kp.id {
		kp.drop()
		return false, kp.named(err)
	}
	state, err := journal.Recover(kp.path, kp.file, kp.writable, kp.files.steps)
	switch {
	case err != nil:
		return false, fmt.Errorf("%s: a change was cut short and cannot be undone: %w", kp.name, err)
	case state == journal.Torn && !kp.writable:
		return false, fmt.Errorf("%s: a change was cut short, and to undo it the file must be writable: %w", kp.name, kp.named(kp.denied))
	case state == journal.Torn:
		kp.files.warn("%s: undid a change that was cut short", kp.name)
	case state == journal.Foreign:
		kp.files.warn("%s: a change was cut short, but the file has been edited since and is left as it is; check its records", kp.name)
	}
	return true, nil
}

// create makes the file if it is missing.
func (kp *keeper) create() error {
	file, err := osfile.Open(kp.path, os.O_RDWR|os.O_CREATE|os.O_EXCL)
	if errors.Is(err, fs.ErrExist) {
		return nil
	} else if err != nil {
		return kp.named(err)
	}
	kp.created = true
	return file.Close()
}

// lockOrCreate is lock for a file that may be missing.
func (kp *keeper) lockOrCreate(wanted locks) (osfile.Stamp, error) {
	for {
		stamp, err := kp.lock(wanted)
		if !isMissing(err) {
			return stamp, err
		}
		if err := kp.create(); err != nil {
			return stamp, err
		}
	}
}

func (kp *keeper) commit() error {
	if kp.writer == nil {
		return nil
	}
	return kp.writer.Commit()
}

// mark starts the names of the file's temporary files, which exist only while their maker holds a lock.
func (kp *keeper) mark() string {
	return fmt.Sprintf(".amt-%08x-", crc32.ChecksumIEEE([]byte(filepath.Base(kp.path))))
}

// errUnsynced is why a replacement that has taken place is reported as a failure.
var errUnsynced = errors.New("is changed, but a power cut could still undo that")

// replace gives the path a new file, which has the old one's locks before anyone can see it.
func (kp *keeper) replace(write func(io.Writer) error) error {
	out, err := safefile.CreateMarked(kp.name, kp.mark())
	if err != nil {
		return err
	}
	defer out.Discard()
	if err := write(kp.files.steps.Writer(out)); err != nil {
		return err
	}
	next := &keeper{files: kp.files, name: kp.name, path: out.Name()}
	if kp.held != 0 {
		_, err = next.lock(kp.held)
	}
	if err == nil {
		err = kp.files.steps.Do(out.Commit)
	}
	if err != nil {
		next.drop()
		if now, _ := osfile.StampAt(kp.path); now.ID == next.id && next.id != 0 {
			return fmt.Errorf("%s %w: %w", kp.name, errUnsynced, err)
		}
		return err
	}
	kp.drop()
	kp.file, kp.id, kp.writable, kp.held = next.file, next.id, next.writable, next.held
	return nil
}
