package lock

import (
	"fmt"
	"os"

	"amt/recfile/internal/journal"
	"amt/recfile/internal/osfile"
)

// Recover waits for a change that is being stored, and undoes one whose writer died.
func (f *File) Recover() error {
	return f.await(f.Name, func() (bool, error) {
		if !journal.Exists(f.Path) {
			return true, nil
		}
		done, err := f.tryRecover()
		return done || isMissing(err), UnlessMissing(err)
	})
}

// tryRecover deals with the journal, unless the file is in use. If the journal stays, so does the Storing lock.
func (f *File) tryRecover() (done bool, err error) {
	if err := f.open(true); err != nil {
		return false, err
	}
	if f.held&Storing == 0 {
		if ok, err := f.try(Storing); !ok {
			return !journal.Exists(f.Path), err
		}
		defer func() {
			if !journal.Exists(f.Path) {
				f.unlock(Storing)
			}
		}()
	}
	if stamp, err := osfile.StampAt(f.Path); err != nil || stamp.ID != f.id {
		f.Drop()
		return false, f.Named(err)
	}
	state, err := f.applyJournal()
	switch {
	case err != nil:
		return false, fmt.Errorf("%s: a change was cut short and cannot be undone: %w", f.Name, err)
	case state == journal.Torn && !f.writable:
		return false, fmt.Errorf("%s: a change was cut short, and to undo it the file must be writable: %w", f.Name, f.CheckWritable())
	case state == journal.Torn:
		f.program.Warn(f.Name + ": undid a change that was cut short")
	case state == journal.Foreign:
		f.program.Warn(f.Name + ": a change was cut short, but the file has been edited since and is left as it is; check its records")
	}
	return true, nil
}

// applyJournal undoes a change that was cut short. If the file may not be written, it only looks.
func (f *File) applyJournal() (state journal.State, err error) {
	if !f.writable {
		return journal.Recover(f.Path, f.handle, false, f.program.Steps())
	}
	err = f.Write(func(data *os.File) (err error) {
		state, err = journal.Recover(f.Path, data, true, f.program.Steps())
		return err
	})
	return state, err
}
