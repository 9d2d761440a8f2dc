package fileid

import (
	"errors"
	"fmt"
	"slices"

	"amt/recfile"
)

// Definition is what a program's source, and the options of its run, say about a file id.
type Definition struct {
	ID        string // in upper case
	FirstPath string
	// Pinned tells that the user gave the path, which NAMEFILE therefore does not change.
	Pinned bool
	// Layout is that of the LAYOUT clause, or nil.
	Layout  *recfile.Layout
	Format  recfile.Format
	Indexes []Index
}

// Index is the definition of an index of a file id.
type Index struct {
	Name, Extension string
	Keys            []recfile.Key
	Unique          bool
}

// Buffer is a variable of the program that serves as a record layout.
type Buffer struct {
	Layout *recfile.Layout
	// Record returns what the variable holds, to be written. It must not be changed.
	Record func() *recfile.Record
	// Load puts a record that was read in the variable.
	Load func(src *recfile.Record) error
}

// File is a file id.
type File struct {
	Definition
	set *Set

	// These are known before the run starts.
	readLayouts   []*recfile.Layout // all that READFILE and COMPARE read it with
	sharedLayouts []*recfile.Layout // the memories in which some of those lie
	recordLayout  *recfile.Layout   // the longest that the record functions use
	writeLayouts  []*recfile.Layout // all that WRITEFILE writes it with
	written, read bool              // see needPath

	path         string
	clearsOnRead bool // CLEARATFIRSTREAD has yet to take effect
	appends      bool // WRITEFILE keeps what the file holds: after APPEND, and after its first write
	eof          bool
	number       int64 // of the record that was read last
	holding      holding
	lastWarnings []string

	// At most one of these is set.
	input   *input
	output  *output
	records *recordFile
}

// OpenError is a file that cannot be opened, which a statement reports as its status.
type OpenError struct{ Err error }

// Error returns the text of the cause.
func (e OpenError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e OpenError) Unwrap() error { return e.Err }

// IsOpenError reports whether err is, or wraps, an OpenError.
func IsOpenError(err error) bool {
	_, ok := errors.AsType[OpenError](err)
	return ok
}

// Path returns the path that the id stands for.
func (f *File) Path() string { return f.path }

// EOF reports whether a read has tried to go past the last record.
func (f *File) EOF() bool { return f.eof }

// Number returns the number of the record that was located or read last.
func (f *File) Number() int64 { return f.number }

// Close ends any use of the file, and gives up its locks.
func (f *File) Close() error { return errors.Join(f.rewind(), f.release()) }

// rewind ends the reading or writing. The next read starts at the first record.
func (f *File) rewind() error {
	err := f.endOutput(true)
	f.EndReading()
	if f.records != nil {
		err = errors.Join(err, f.records.file.Close())
		f.records = nil
	}
	f.eof = false
	return err
}

// Rename closes the file and gives the id another. With clearsOnRead, a read that is its first use empties it.
func (f *File) Rename(path string, clearsOnRead bool) error {
	err := f.Close()
	f.appends = false
	f.clearsOnRead = clearsOnRead
	f.number = 0
	if !f.Pinned {
		f.path = path
	}
	return err
}

// SkipClear takes back a CLEARATFIRSTREAD that has not taken effect yet.
func (f *File) SkipClear() { f.clearsOnRead = false }

// ContainsComp makes the id take records as a fixed number of bytes, whatever those bytes are.
func (f *File) ContainsComp() {
	f.Format.Cut = recfile.BySize
	f.Format.Width = recfile.Bytes
}

// checkSequential returns what keeps a sequential statement from using the file.
func (f *File) checkSequential() error {
	if f.records != nil {
		return fmt.Errorf("the file id %s is in use by record functions such as READ and ADDREC; close it first, or use a second file id", f.ID)
	}
	return f.needPath()
}

// CheckOnDisk returns what keeps a function from using the file by its name.
func (f *File) CheckOnDisk() error {
	if f.path == StandardStream {
		return fmt.Errorf("the file id %s is standard input or output; this needs a file on disk", f.ID)
	}
	return f.needPath()
}

// isOnDisk reports whether the id has a path that is not the standard stream.
func (f *File) isOnDisk() bool { return f.path != "" && f.path != StandardStream }

// warnOnce keeps a file that is read again and again from repeating its last warnings.
func (f *File) warnOnce(warning error) {
	const remembered = 16
	message := warning.Error()
	if slices.Contains(f.lastWarnings, message) {
		return
	}
	kept := f.lastWarnings[max(len(f.lastWarnings)-remembered, 0):]
	f.lastWarnings = append(kept, message)
	f.set.host.Warn(warning)
}

// HoldsBytes reports whether f is or contains a packed or binary field.
func HoldsBytes(f *recfile.Field) bool {
	return f.Kind >= recfile.Packed || slices.ContainsFunc(f.Children, HoldsBytes)
}
