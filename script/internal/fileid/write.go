package fileid

import (
	"errors"
	"fmt"
	"io"
	"os"

	"amt/internal/base/charset"
	"amt/internal/flow/outfile"
	"amt/recfile"
)

// output is a file that WRITEFILE is writing. Standard output has neither file nor replacement.
type output struct {
	writer *recordWriter
	file   *os.File
	// replacement is set where another id is still reading the file, which so keeps its content until the end.
	replacement *outfile.Set
	lines       lineRecords
	// layout is that of the first record, and extends says that the format was taken from what the file held.
	layout  *recfile.Layout
	extends bool
}

// outputs returns a set of files to replace, which does not wait for this program's own locks.
func (s *Set) outputs() *outfile.Set { return &outfile.Set{Locks: &s.disk} }

// Write adds the record in b to the file.
func (f *File) Write(b *Buffer) error {
	if f.output == nil {
		if err := f.startOutput(b.Layout); err != nil {
			return err
		}
	}
	return f.finishWrite(f.output.writer.WriteAs(b.Record(), b.Layout))
}

// finishWrite follows the writing of one record, which had that outcome.
func (f *File) finishWrite(err error) error {
	if err != nil {
		return f.describeWriteError(err)
	}
	out := f.output
	if out.file == nil && out.replacement == nil {
		// On standard output, the record must keep its place among the lines of SME and PRINT.
		return out.writer.Flush()
	}
	return nil
}

// writeFormat returns the layout and format of a new file.
func (f *File) writeFormat(layout *recfile.Layout) (*recfile.Layout, recfile.Format) {
	format := f.Format
	if f.Layout != nil {
		layout = f.Layout
		format.RecordLength = layout.Size
	}
	set, err := charset.Lookup(format.Encoding)
	if err == nil && set.IsUTF16() {
		format.BOM = true
	}
	return layout, format
}

func (f *File) startOutput(layout *recfile.Layout) error {
	if err := f.checkSequential(); err != nil {
		return err
	}
	if f.input != nil && !f.eof {
		return fmt.Errorf("the file id %s is being read; close it before writing, or use a second file id", f.ID)
	}
	if err := f.refuseStream(); err != nil {
		return err
	}
	f.EndReading()
	out := &output{layout: layout}
	layout, format := f.writeFormat(layout)
	// A format that cannot hold the layout is refused before the old content is gone.
	if _, err := recfile.NewWriter(io.Discard, layout, format); err != nil {
		return err
	}
	if err := f.set.disk.Await(f.path, true); err != nil {
		return err
	}
	var err error
	if f.appends && f.path != StandardStream {
		err = f.openToAppend(out, layout, format)
	} else {
		err = f.openToReplace(out, layout, format)
	}
	if err != nil {
		return errors.Join(err, out.close(false))
	}
	f.output = out
	f.appends = true
	f.clearsOnRead = false
	f.eof = false
	return nil
}

func (f *File) openToReplace(out *output, layout *recfile.Layout, format recfile.Format) (err error) {
	if err := f.set.undo.BeforeReplacing(f.path); err != nil {
		return err
	}
	var target io.Writer
	switch {
	case f.path == StandardStream:
		target = standardOutput{&f.set.host}
	case f.set.isBeingRead(f.path):
		out.replacement = f.set.outputs()
		target, err = out.replacement.Create(f.path)
	default:
		out.file, err = f.set.openFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC|os.O_APPEND)
		target = Abandonable(f.set.host.Context, out.file)
	}
	if err != nil {
		return err
	}
	out.writer, err = newRecordWriter(target, layout, format)
	return err
}

// standardOutput writes behind whatever the program has printed by then.
type standardOutput struct{ host *Host }

func (w standardOutput) Write(p []byte) (int, error) { return w.host.Stdout().Write(p) }

// endOutput writes what is buffered and closes the file. A replacement takes effect only if it is complete.
func (f *File) endOutput(complete bool) error {
	out := f.output
	if out == nil {
		return nil
	}
	f.output = nil
	err := out.writer.Flush()
	if out.replacement != nil && !complete {
		f.set.warn("%s keeps its old content, since the run did not finish rewriting it", f.path)
	}
	return errors.Join(err, out.close(complete && err == nil))
}

func (out *output) close(complete bool) error {
	switch {
	case out.file != nil:
		return out.file.Close()
	case out.replacement == nil:
		return nil
	case complete:
		return out.replacement.Commit()
	}
	out.replacement.Discard()
	return nil
}
