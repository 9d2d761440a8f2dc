package lock

import (
	"context"
	"errors"
	"os"

	"amt/internal/base/safefile"
	"amt/recfile/internal/journal"
	"amt/recfile/internal/osfile"
)

// Take takes some locks on the file that the path names now, and returns its stamp once it is free of half-made
// changes. A file that may only be read gets shared locks, which keep writers out as well.
func (f *File) Take(wanted Set) (osfile.Stamp, error) {
	f.takes++
	wanted |= f.lasting()
	if (wanted|f.held)&Storing != 0 {
		wanted &^= Reading
	}
	for {
		if err := f.takeEach(wanted); err != nil {
			return osfile.Stamp{}, err
		}
		if safefile.IsBeingReplaced(f.Path) {
			if err := f.awaitReplacement(); err != nil {
				return osfile.Stamp{}, err
			}
			continue
		}
		stamp, err := osfile.StampAt(f.Path)
		if UnlessMissing(err) != nil {
			return stamp, f.Named(err)
		}
		if err != nil || stamp.ID != f.id {
			f.Drop() // the file was replaced or removed during the wait
			continue
		}
		isKnown := stamp == f.recovered && (wanted == Reading || f.owned > 0)
		if isKnown || !journal.Exists(f.Path) {
			f.recovered = stamp
			return stamp, nil
		}
		f.unlock(f.held & Reading)
		if err := f.await(f.Name, f.tryRecover); err != nil {
			return stamp, err
		}
		if f.held&Storing != 0 && f.held&wanted == wanted&^Reading && journal.Exists(f.Path) {
			// The journal does no harm now, but this user may not remove it.
			f.recovered, err = osfile.StampOf(f.handle)
			return f.recovered, err
		}
	}
}

// awaitReplacement closes the file until a program that cannot replace it while it is open has done so.
func (f *File) awaitReplacement() error {
	if f.HasChange() {
		return journal.ErrWritten // Only a program that has not waited for the Writing lock can be at work.
	}
	f.Drop()
	return f.await(f.Name, func() (bool, error) { return !safefile.IsBeingReplaced(f.Path), nil })
}

// takeEach opens the file, and waits for each wanted lock in turn.
func (f *File) takeEach(wanted Set) error {
	if err := f.open(wanted&^Reading != 0); err != nil {
		return err
	}
	for one := Owning; one <= Reading; one <<= 1 {
		if wanted&^f.held&one == 0 {
			continue
		}
		if err := f.await(f.Name, func() (bool, error) { return f.try(one) }); err != nil {
			return err
		}
	}
	return nil
}

// TakeOrCreate is Take that makes a missing file.
func (f *File) TakeOrCreate(wanted Set) (osfile.Stamp, error) {
	for {
		stamp, err := f.Take(wanted)
		if !isMissing(err) {
			return stamp, err
		}
		if err := f.create(); err != nil {
			return stamp, err
		}
	}
}

// TakeWhole is Take for a use that concerns every record, so it also waits until nobody else has locked one.
func (f *File) TakeWhole(wanted Set) error {
	return f.await("a record of "+f.Name, func() (bool, error) {
		if _, err := f.Take(wanted); err != nil {
			return false, err
		}
		if f.owned > 0 || !f.othersHoldRecords() {
			return true, nil
		}
		f.Release() // or the holder of the record could not go on
		return false, nil
	})
}

// AwaitTurn waits while another program has locked the file. For one who means to write, it also waits for a
// pending change, and leaves the Writing lock taken. It does nothing for what is no file on disk.
func (f *File) AwaitTurn(toWrite bool) error {
	info, err := os.Stat(f.Name)
	if err != nil || !info.Mode().IsRegular() || f.open(false) != nil {
		return nil
	}
	_, err = f.Take(Reading)
	f.Release()
	if err != nil || !toWrite {
		return UnlessMissing(err)
	}
	_, err = f.Take(Writing)
	if errors.Is(err, ErrLocked) || errors.Is(err, context.Canceled) {
		return err
	}
	return nil // any other error will show when the file is opened
}

func (f *File) try(one Set) (bool, error) {
	exclusive := one != Reading && f.writable
	ok, err := osfile.TryLock(f.handle, one.offset(), 1, exclusive)
	if err != nil && one == Reading {
		return true, nil // where there are no locks, nobody can write
	}
	if ok {
		f.held |= one
	}
	return ok, f.Named(err)
}

func (f *File) unlock(some Set) {
	for one := Owning; one <= Reading; one <<= 1 {
		if some&one != 0 {
			osfile.Unlock(f.handle, one.offset(), 1)
		}
	}
	f.held &^= some
}

// lasting returns the locks that outlast a single operation.
func (f *File) lasting() Set {
	switch {
	case f.owned > 0:
		return all
	case f.HasChange():
		return Writing
	}
	return 0
}

// Release ends an operation. It keeps the locks of a pending change, and those of Own.
func (f *File) Release() {
	f.unlock(f.held &^ f.lasting())
	if f.held == 0 && osfile.OpenFilesHinder {
		f.Drop()
	}
}

// Own locks the whole file for this program, until as many calls of Disown.
func (f *File) Own() error {
	if err := f.TakeWhole(all); err != nil {
		return err
	}
	f.owned++
	return nil
}

// Disown undoes one Own. The next Release gives up the locks.
func (f *File) Disown() { f.owned = max(f.owned-1, 0) }

// Retake keeps an owned path locked after another file has been moved there.
func (f *File) Retake() error {
	if f.owned == 0 {
		return nil
	}
	_, err := f.Take(all)
	return err
}

// IsOwnedByAnyone reports whether this program or another has locked the whole file. A missing file is not locked.
func (f *File) IsOwnedByAnyone() (bool, error) {
	if f.owned > 0 {
		return true, nil
	}
	handle, err := osfile.Open(f.Path, os.O_RDONLY)
	if err != nil {
		return false, UnlessMissing(f.Named(err))
	}
	defer func() { _ = handle.Close() }() // it was not even read
	return osfile.IsLocked(handle, Owning.offset(), 1)
}
