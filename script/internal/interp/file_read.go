package interp

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"amt/recfile"
)

// input is a file that READFILE, COMPARE or SORTFILE is reading.
type input struct {
	file   *os.File // nil for standard input
	info   fs.FileInfo
	reader *recfile.Reader
	layout *recfile.Layout
	fixed  bool // the records have no line ends or headers
	warn   func(string)
	// Either of these takes the place of the reader.
	cutter *cutter
	ahead  *ahead
}

// unopened is a file that cannot be opened, which a statement reports as its status.
type unopened struct{ error }

func (e unopened) Unwrap() error { return e.error }

// noteLayout records that the program reads the file with that layout.
func (f *file) noteLayout(layout *recfile.Layout) {
	if !slices.Contains(f.readAs, layout) {
		f.readAs = append(f.readAs, layout)
	}
}

// framingLayout returns the layout by which records are found: that of the definition, else the given one
// or, since a packed field may hold a line end, one of its size that has such fields.
func (f *file) framingLayout(first *recfile.Layout) *recfile.Layout {
	if f.buffer != nil {
		return f.buffer.layout
	}
	for _, other := range f.readAs {
		if other.Size == first.Size && holdsBytes(other.Root) && !holdsBytes(first.Root) {
			return other
		}
	}
	return first
}

func holdsBytes(f *recfile.Field) bool {
	return f.Kind >= recfile.Packed || slices.ContainsFunc(f.Children, holdsBytes)
}

// startInput opens the file at the record of that number. Standard input goes on where it was.
func (f *file) startInput(layout *recfile.Layout, first int64) error {
	if f.path == standardStream && f.input != nil {
		return nil
	}
	source, err := f.openInput(layout)
	if err != nil {
		return err
	}
	format := f.format
	if format.SkipLines = max(first-1, 0); f.cutsByLayout() {
		f.input.cutter = newCutter(source, format)
		return nil
	}
	in := f.input
	if in.reader, err = recfile.NewReader(source, in.layout, format); err != nil {
		f.endInput()
		return f.explain(err)
	}
	if in.fixed = in.reader.Format().Framing == recfile.Fixed; source.Size >= leastForAhead {
		in.ahead = readAhead(in.reader, &in.warn)
	}
	return nil
}

// openInput sets f.input, which still lacks its reader.
func (f *file) openInput(layout *recfile.Layout) (source recfile.Source, err error) {
	if err := errors.Join(f.ready(), f.endOutput(true), f.peers.flush()); err != nil {
		return source, err
	}
	f.endInput()
	in, m := &input{layout: f.framingLayout(layout), warn: f.warnOnce}, f.m
	source = recfile.Source{Reader: stream{m, m.Stdin}, Name: "standard input"}
	if f.path != standardStream {
		if err := f.peers.disk.Await(f.path, f.clears); err != nil {
			return source, err
		}
		if err := in.open(f); err != nil {
			f.eof = true
			return source, unopened{err}
		}
		if source.Name, source.Reader = f.path, (stream{m, in.file}); in.info.Mode().IsRegular() && in.info.Size() > 0 {
			// What is appended from now on stays unread, so that the outcome does not depend on timing.
			source.Reader, source.Size = cancellable{m, io.LimitReader(in.file, in.info.Size())}, in.info.Size()
		}
	}
	// A record that is too long is odd, unless it may be one for another layout.
	if !slices.ContainsFunc(f.readAs, func(other *recfile.Layout) bool { return other.Size > in.layout.Size }) {
		source.Warn = func(message string) { in.warn(message) }
	}
	f.input, f.eof, f.number = in, false, 0
	return source, nil
}

func (in *input) open(f *file) (err error) {
	if f.clears {
		f.clears = false
		if err := os.Truncate(f.path, 0); err != nil {
			return err
		}
	}
	if in.file, err = f.m.openFile(f.path, os.O_RDONLY); err != nil {
		return err
	}
	if in.info, err = in.file.Stat(); err == nil && in.info.IsDir() {
		err = fmt.Errorf("%s is a folder, not a file", f.path)
	}
	if err != nil {
		_ = in.file.Close()
	}
	return err
}

// explain adds to a reader's advice, which speaks of flags, what a program writes for them.
func (f *file) explain(err error) error {
	if err == nil {
		return nil
	}
	if text := err.Error(); strings.Contains(text, " -e") || strings.Contains(text, " --framing") {
		return fmt.Errorf("%w (for the file id %s, -e is the clause ENCODING and --framing is ENDING)", err, f.id)
	}
	return err
}

// explainFlags adds what a program does about advice that names a flag of the record commands.
func explainFlags(err error) error {
	for _, advice := range []struct{ flags, instead string }{
		{"--on-error --variant", "test the field with ISNUMERIC first"},
		{"--record-length", "give the file id a LAYOUT of that length"},
		{"--skip-bytes --occurs --decimal-comma --width", "convert the file with amt read and amt write first"},
	} {
		for flag := range strings.FieldsSeq(advice.flags) {
			if strings.Contains(err.Error(), " "+flag) {
				return fmt.Errorf("%w (amt script has no %s: %s)", err, flag, advice.instead)
			}
		}
	}
	return err
}

// warnOnce keeps a file that is read again and again from repeating its last warnings.
func (f *file) warnOnce(message string) {
	const remembered = 16
	if !slices.Contains(f.warned, message) {
		f.warned = append(f.warned[max(len(f.warned)-remembered, 0):], message)
		f.m.Warn(message)
	}
}

func (f *file) endInput() {
	if f.input != nil && f.input.ahead != nil {
		f.input.ahead.stop()
	}
	if f.input != nil && f.input.file != nil {
		_ = f.input.file.Close() // it was only read
	}
	f.input = nil
}

// read puts the next record in b, and reports whether there was one.
func (f *file) read(b *buffer) (bool, error) {
	if f.input == nil {
		if err := f.startInput(b.layout, 1); err != nil {
			return false, err
		}
	}
	if f.eof {
		return false, nil
	}
	record, err := f.next(b.layout)
	if err == nil {
		f.number = record.Number
		return true, b.load(record)
	}
	if f.eof = errors.Is(err, io.EOF); f.eof {
		return false, nil
	}
	return false, f.explain(err)
}

func (f *file) next(layout *recfile.Layout) (*recfile.Record, error) {
	in := f.input
	switch {
	case in.cutter != nil:
		return in.cutter.next(layout)
	case in.fixed && layout.Size != in.layout.Size && f.buffer == nil:
		return nil, fmt.Errorf("%s has no line ends, and is read with layouts of %d and %d positions; "+
			"give %s the LAYOUT that is as long as its records, or ENDING NONE to cut each by its own", f.path, in.layout.Size, layout.Size, f.id)
	case in.ahead != nil:
		return in.ahead.next()
	}
	return in.reader.Next()
}

// cancellable is a file whose reading ends with the run.
type cancellable struct {
	m    *machine
	file io.Reader
}

func (r cancellable) Read(p []byte) (int, error) {
	if err := r.m.ctx.Err(); err != nil {
		return 0, err
	}
	return r.file.Read(p)
}

// stream is cancellable for a pipe or terminal, which may keep a read waiting.
type stream cancellable

func (r stream) Read(p []byte) (int, error) {
	_ = r.m.out.Flush() // the writer keeps its error for the next write
	return await(r.m.ctx, 0, func() (int, error) { return r.file.Read(p) })
}
