package interp

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/base/safefile"
	"amt/recfile"
)

// output is a file that WRITEFILE is writing. Standard output has neither file nor replacement.
type output struct {
	writer *writer
	file   *os.File
	// replacement is set where another id is still reading the file, which so keeps its content until the end.
	replacement *safefile.File
}

// write adds the record in b to the file.
func (f *file) write(b *buffer) error {
	if f.output == nil {
		if err := f.startOutput(b.layout); err != nil {
			return err
		}
	}
	out := f.output
	err := out.writer.WriteAs(b.record(), b.layout)
	if err == nil && out.file == nil && out.replacement == nil {
		f.m.printed.Release()
		return out.writer.Flush() // to keep its place among the lines of SME and PRINT
	}
	if err != nil && recfile.IsDataError(err) {
		return fmt.Errorf("cannot write this record to %s: %w", f.path, err)
	}
	return err
}

// writeFormat returns the layout and format of a new file.
func (f *file) writeFormat(layout *recfile.Layout) (*recfile.Layout, recfile.Format) {
	format := f.format
	if f.buffer != nil {
		layout, format.RecordLength = f.buffer.layout, f.buffer.layout.Size
	}
	if set, err := charset.Lookup(format.Encoding); err == nil && set.IsUTF16() {
		format.BOM = true
	}
	return layout, format
}

func (f *file) startOutput(layout *recfile.Layout) (err error) {
	if err := f.ready(); err != nil {
		return err
	}
	if f.input != nil && !f.eof {
		return fmt.Errorf("the file id %s is being read; close it before writing, or use a second file id", f.id)
	}
	f.endInput()
	layout, format := f.writeFormat(layout)
	if _, err := recfile.NewWriter(io.Discard, layout, format); err != nil {
		return err // before the old content is gone
	}
	if err := f.peers.disk.Await(f.path, true); err != nil {
		return err
	}
	out := new(output)
	switch {
	case f.path == standardStream:
		out.writer, err = newWriter(f.m.out, layout, format)
	case f.appends:
		err = out.extend(f, layout, format)
	case f.peers.reading(f.path):
		if out.replacement, err = safefile.Create(f.path); err == nil {
			out.writer, err = newWriter(out.replacement, layout, format)
		}
	default:
		if out.file, err = f.m.openFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC|os.O_APPEND); err == nil {
			out.writer, err = newWriter(abandonable(f.m.ctx, out.file), layout, format)
		}
	}
	if err != nil {
		return errors.Join(err, out.close(false))
	}
	f.output, f.appends, f.clears, f.eof = out, true, false, false
	return nil
}

// reading reports whether any id has the file open for reading.
func (fs *files) reading(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && slices.ContainsFunc(fs.all, func(f *file) bool {
		return f.input != nil && f.input.file != nil && !f.eof && os.SameFile(info, f.input.info)
	})
}

// extend goes on where the file ends, in the encoding and with the line ends that it has.
func (out *output) extend(f *file, layout *recfile.Layout, format recfile.Format) (err error) {
	if err := f.peers.flush(); err != nil {
		return err
	}
	if out.file, err = f.m.openFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND); err != nil {
		return err
	}
	info, err := out.file.Stat()
	if err != nil {
		return err
	}
	lacksLineEnd, target := false, io.Writer(out.file)
	if info.Mode().IsRegular() {
		target = appender{&f.peers.disk, f.path}
	}
	if info.Mode().IsRegular() && info.Size() > 0 {
		if format, lacksLineEnd, err = existingFormat(f.path, info.Size(), layout, format); err != nil {
			return f.explain(err)
		}
	}
	if out.writer, err = newWriter(target, layout, format); err == nil && lacksLineEnd {
		return out.writer.WriteBytes(nil)
	}
	return err
}

// existingFormat also removes a closing Ctrl-Z, behind which some readers would see nothing.
func existingFormat(path string, size int64, layout *recfile.Layout, given recfile.Format) (format recfile.Format, lacksLineEnd bool, err error) {
	file, err := os.Open(path)
	if err != nil {
		return format, false, err
	}
	defer func() { _ = file.Close() }() // it was only read
	source := recfile.Source{Reader: file, Name: path}
	if given.Framing != recfile.Fixed || given.RecordLength > 0 {
		source.Size = size
	}
	reader, err := recfile.NewReader(source, layout, given)
	if err != nil {
		return format, false, err
	}
	format = reader.Format()
	format.BOM = false
	if !slices.Contains([]recfile.Framing{recfile.LF, recfile.CRLF, recfile.CR, recfile.NL}, format.Framing) {
		return format, false, nil
	}
	tail := make([]byte, min(size, 4))
	if _, err := file.ReadAt(tail, size-int64(len(tail))); err != nil {
		return format, false, err
	}
	ends := "\n\r"
	switch set, _ := charset.Lookup(format.Encoding); {
	case set != nil && set.Family == charset.EBCDIC:
		ends = "\x25\x15\r"
	case set != nil && set.IsUTF16():
		tail, _ = set.AppendDecoded(nil, tail[max(len(tail)-2, 0):])
	case bytes.HasSuffix(tail, []byte("\x1A")):
		tail, err = tail[:len(tail)-1], os.Truncate(path, size-1)
	}
	isEmpty := len(tail) == 0 && size <= 1 || string(tail) == "\uFEFF"
	return format, !isEmpty && (len(tail) == 0 || strings.IndexByte(ends, tail[len(tail)-1]) < 0), err
}

// endOutput writes what is buffered and closes the file. A replacement takes effect only if it is complete.
func (f *file) endOutput(complete bool) error {
	out := f.output
	if out == nil {
		return nil
	}
	f.output = nil
	err := out.writer.Flush()
	if out.replacement != nil && !complete {
		f.m.warn("%s keeps its old content, since the run did not finish rewriting it", f.path)
	}
	return errors.Join(err, out.close(complete && err == nil))
}

func (out *output) close(complete bool) error {
	switch {
	case out.file != nil:
		return out.file.Close()
	case out.replacement == nil:
		return nil
	}
	defer out.replacement.Discard()
	if complete {
		return out.replacement.Commit()
	}
	return nil
}
