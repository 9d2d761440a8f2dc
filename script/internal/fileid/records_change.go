package fileid

import (
	"errors"
	"fmt"

	"amt/recfile"
)

// AddRecord adds the record in b at the end of the file.
func (f *File) AddRecord(b *Buffer) error {
	return f.change(func(r *recordFile) error { return r.file.Add(b.Record(), b.Layout) })
}

// UpdateRecord replaces the current record by the one in b.
func (f *File) UpdateRecord(b *Buffer) error {
	return f.change(func(r *recordFile) error { return r.cursor.Update(b.Record(), b.Layout) })
}

// StoreRecord is UpdateRecord if there is a current record, and otherwise AddRecord.
func (f *File) StoreRecord(b *Buffer) error {
	return f.change(func(r *recordFile) error {
		if r.cursor.Number() == 0 {
			return r.file.Add(b.Record(), b.Layout)
		}
		return r.cursor.Update(b.Record(), b.Layout)
	})
}

// DeleteRecord marks the current record as deleted.
func (f *File) DeleteRecord() error {
	return f.change(func(r *recordFile) error { return r.cursor.Delete() })
}

// change applies a change to one record. If another process has locked that record, it waits for it.
func (f *File) change(apply func(*recordFile) error) error {
	r, err := f.useRecords()
	if err != nil {
		return err
	}
	if err := f.set.undo.BeforeCreating(f.path); err != nil {
		return err
	}
	f.clearsOnRead = false
	err = apply(r)
	if locked, ok := errors.AsType[*recfile.RecordLockedError](err); ok {
		err = f.withRecordLock(locked.Record, func() error { return apply(r) })
	}
	if failed := r.catchUp(); failed != nil {
		return failed
	}
	return f.describeWriteError(err)
}

func (f *File) withRecordLock(number int64, do func() error) error {
	if err := f.set.disk.LockRecord(f.path, number); err != nil {
		return err
	}
	outcome := do()
	if _, err := f.set.disk.UnlockRecord(f.path, number); err != nil {
		return err
	}
	return outcome
}

// describeWriteError names the file in an error that is about the record.
func (f *File) describeWriteError(err error) error {
	if err != nil && recfile.IsDataError(err) {
		return fmt.Errorf("cannot write this record to %s: %w", f.path, err)
	}
	return err
}

// LockRecord keeps other processes from locking or changing a record, until UnlockRecord or Close.
func (f *File) LockRecord(number int64) error {
	if err := f.CheckOnDisk(); err != nil {
		return err
	}
	if err := f.set.disk.LockRecord(f.path, number); err != nil {
		return err
	}
	if f.holding.records == nil {
		f.holding.records = map[int64]bool{}
	}
	f.holding.records[number] = true
	return nil
}

// UnlockRecord puts the file's changes on disk and unlocks a record. It reports whether that was locked.
func (f *File) UnlockRecord(number int64) (bool, error) {
	if err := f.CheckOnDisk(); err != nil {
		return false, err
	}
	delete(f.holding.records, number)
	return f.set.disk.UnlockRecord(f.path, number)
}
