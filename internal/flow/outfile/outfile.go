// Package outfile is the one way to put finished output in the place of a file.
//
// A job creates its outputs in a Set and writes them. Each goes to a temporary file, so the paths keep their old
// content until Commit. Commit waits until nobody else has a lock on any of the paths, makes sure that it will not
// undo what others have written to an input since the job read it, and then replaces all of the files or none.
package outfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"amt/internal/base/safefile"
	"amt/recfile"
)

// Set is the outputs of one job. The zero Set is ready for use, by one goroutine.
// Defer Discard, and call Commit when all outputs are complete.
type Set struct {
	// Stdout gets what is written to "-". If it is nil, the process's standard output does.
	Stdout io.Writer
	// Inputs, if set, are the files that the job has read. One that others have changed since is not replaced.
	Inputs *Inputs
	// Databases are the files of the job's databases, which no output may replace.
	Databases []string
	// Locks, if set, takes the locks. It says how long to wait, and its own locks are not waited for.
	Locks *recfile.Files
	// CompressesByName compresses the files whose names end in .gz or .zst.
	CompressesByName bool
	// OnDevice, if set, is called before a device or pipe is opened, since that may lead to the terminal.
	OnDevice func()

	// outputs is keyed by keys. A path that is only reserved has no file.
	outputs    map[string]output
	keys       safefile.Keys
	usesStdout bool
	// folders are those that were made for the outputs.
	folders []string
}

type output struct {
	path string
	file *safefile.File
	// compressor, unless nil, stands before the file.
	compressor io.WriteCloser
}

// IsStdout reports whether a path names standard output.
func IsStdout(path string) bool { return path == "" || path == "-" || path == "/dev/stdout" }

// UsesStdout reports whether one of the outputs that were created is standard output.
func (s *Set) UsesStdout() bool { return s.usesStdout }

// Reserve keeps a path from being named for another output of the set. Create does so too.
func (s *Set) Reserve(path string) error {
	_, err := s.reserve(path)
	return err
}

func (s *Set) reserve(path string) (key string, err error) {
	key = "-"
	if safefile.IsNull(path) {
		return os.DevNull, nil
	}
	if !IsStdout(path) {
		key = s.keys.Of(path)
	}
	if _, taken := s.outputs[key]; taken {
		return "", fmt.Errorf("%s is named for two outputs", path)
	}
	if slices.ContainsFunc(s.Databases, func(database string) bool { return safefile.SamePath(database, key) }) {
		return "", fmt.Errorf("%s is a database that this job uses, so it cannot be an output", path)
	}
	if s.outputs == nil {
		s.outputs = map[string]output{}
	}
	s.outputs[key] = output{path: path}
	return key, nil
}

// Create starts an output. The writer is not buffered. Standard output, devices and pipes are written directly,
// so what they have got cannot be taken back.
func (s *Set) Create(path string) (io.Writer, error) {
	if safefile.IsNull(path) {
		return io.Discard, nil
	}
	key, err := s.reserve(path)
	if err != nil {
		return nil, err
	}
	if IsStdout(path) {
		s.usesStdout = true
		if s.Stdout == nil {
			return os.Stdout, nil
		}
		return s.Stdout, nil
	}
	if s.OnDevice != nil && isDevice(path) {
		s.OnDevice()
	}
	file, err := safefile.Create(path)
	if err != nil {
		delete(s.outputs, key)
		return nil, err
	}
	compressor, err := newCompressor(file, s.compressionOf(path))
	if err != nil {
		file.Discard()
		return nil, err
	}
	s.outputs[key] = output{path: path, file: file, compressor: compressor}
	if compressor != nil {
		return compressor, nil
	}
	return file, nil
}

// Write creates an output, hands it to write, and commits the set if write succeeds.
func (s *Set) Write(path string, write func(io.Writer) error) error {
	defer s.Discard()
	w, err := s.Create(path)
	if err != nil {
		return err
	}
	if err := write(w); err != nil {
		return err
	}
	return s.Commit()
}

// Finish puts an output that is complete on disk, and gives up its open file. It still waits for Commit.
func (s *Set) Finish(path string) error { return s.finish(s.keys.Of(path)) }

func (s *Set) finish(key string) error {
	out := s.outputs[key]
	if out.file == nil {
		return nil
	}
	if out.compressor != nil {
		s.outputs[key] = output{path: out.path, file: out.file}
		if err := out.compressor.Close(); err != nil {
			return err
		}
	}
	return out.file.Finish()
}

// mostLocks bounds the open files of a commit. With more outputs it still waits for each lock, but does not keep it.
const mostLocks = 32

// Commit puts all outputs in place, or none. The set is empty afterwards.
func (s *Set) Commit() error {
	defer s.Discard()
	locks := s.Locks
	if locks == nil {
		locks = new(recfile.Files)
		defer locks.Close()
	}
	var files []*safefile.File
	var paths []string
	// All jobs lock in the same order, so that two of them never wait for each other.
	for _, key := range slices.Sorted(maps.Keys(s.outputs)) {
		out := s.outputs[key]
		if out.file == nil {
			continue
		}
		// The slow part comes before the locks, so that others are kept waiting only for the renaming.
		if err := s.finish(key); err != nil {
			return err
		}
		out.file.InUse.LetGo = func() { locks.LetGo(out.path) }
		files = append(files, out.file)
		if isRegular(out.path) {
			paths = append(paths, out.path)
		}
	}
	for _, path := range paths {
		if IsLockedForUs(path) {
			continue
		}
		// Other failures are passed over: a file that cannot be read or locked can still be replaced.
		err := locks.Lock(path)
		switch {
		case err == nil && len(paths) > mostLocks:
			unlock(locks, path)
		case err == nil:
			defer unlock(locks, path)
		case errors.Is(err, recfile.ErrLocked), errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
			return err
		}
	}
	for _, path := range paths {
		if err := s.Inputs.checkUnchanged(path); err != nil {
			return err
		}
	}
	if err := safefile.CommitAll(files...); err != nil {
		return err
	}
	for _, path := range paths {
		s.Inputs.forget(path)
	}
	s.folders = nil
	return nil
}

// Discard drops the outputs that have not been committed. The set is empty afterwards.
func (s *Set) Discard() {
	for _, out := range s.outputs {
		if out.file != nil {
			out.file.Discard()
		}
	}
	s.outputs = nil
	s.keys = safefile.Keys{}
	s.removeFolders()
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func isDevice(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}
