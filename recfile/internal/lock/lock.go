// Package lock keeps the programs that share a record file out of each other's way.
//
// A program has one [File] for each path that it uses. The File opens the path, takes the operating system's locks on
// it, and follows the path when a new file replaces the old one. Whoever takes a lock first undoes any change that
// was cut short, so the holder of a lock always sees all of a change or none of it.
//
// The locks on a whole file lie on three bytes far past its end, where they hinder no reading or writing. The locks
// on single records lie on a second file beside the data. docs/formats.md describes both.
package lock

import (
	"context"
	"errors"
	"fmt"
	"time"

	"amt/recfile/internal/journal"
)

// Set is a set of locks on a file.
type Set uint8

// The locks, in the order in which they are taken.
const (
	Owning  Set = 1 << iota // one program has locked the whole file
	Writing                 // a change is pending
	Storing                 // the file's bytes and its indexes are being changed
	Reading                 // they are being read; this is a shared lock on the byte of Storing

	all = Owning | Writing | Storing
)

// offset returns the byte on which a single lock lies.
func (s Set) offset() int64 {
	const first = 1 << 62
	switch s {
	case Owning:
		return first
	case Writing:
		return first + 1
	}
	return first + 2
}

// ErrLocked is the cause of every error for a lock that someone else holds.
var ErrLocked = errors.New("is locked by another process")

// Program is the user of some Files.
type Program interface {
	// WaitLimits returns a context that ends a wait, or nil, and the longest wait, or zero for no limit.
	WaitLimits() (context.Context, time.Duration)
	// Warn reports something odd, or a wait that takes long.
	Warn(message string)
	// CommitOthers commits the program's changes to every file but one. It is called before each wait, so that
	// two programs never wait for each other's changes.
	CommitOthers(except *File) error
	// Steps returns what stands before each step that changes the disk.
	Steps() journal.Steps
}

const (
	silentWait        = time.Second // a longer wait is reported
	longestPause      = 20 * time.Millisecond
	shortestStoreWait = 5 * time.Second
)

// await calls try until it succeeds. What names the thing that is locked.
func (f *File) await(what string, try func() (bool, error)) error {
	if ok, err := try(); ok || err != nil {
		return err
	}
	ctx, limit := f.program.WaitLimits()
	if f.HasChange() {
		// Only readers can be in the way of a commit, and to give up would lose the change.
		ctx = nil
		if limit > 0 {
			limit = max(limit, shortestStoreWait)
		}
	} else if err := f.program.CommitOthers(f); err != nil {
		return err
	}
	start := time.Now()
	warned := false
	for pause := 100 * time.Microsecond; ; pause = min(pause+pause/2, longestPause) {
		time.Sleep(pause)
		ok, err := try()
		waited := time.Since(start)
		switch {
		case ok || err != nil:
			return err
		case ctx != nil && ctx.Err() != nil:
			return ctx.Err()
		case limit > 0 && waited >= limit:
			return fmt.Errorf("%s %w (waited %v)", what, ErrLocked, limit.Round(time.Millisecond))
		case waited > silentWait && !warned:
			warned = true
			f.program.Warn(fmt.Sprintf("%s %v; waiting", what, ErrLocked))
		}
	}
}
