package fileid

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/flow/source"
	"amt/recfile"
)

// openToAppend goes on where the file ends, in the encoding and with the line ends that it has.
func (f *File) openToAppend(out *output, layout *recfile.Layout, format recfile.Format) (err error) {
	if err := f.set.Flush(); err != nil {
		return err
	}
	out.file, err = f.set.openFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND)
	if err != nil {
		return err
	}
	info, err := out.file.Stat()
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		out.writer, err = newRecordWriter(Abandonable(f.set.host.Context, out.file), layout, format)
		return err
	}
	lacksLineEnd := false
	if info.Size() > 0 {
		if err := refuseCompressed(f.path, "add to"); err != nil {
			return err
		}
		format, lacksLineEnd, err = existingFormat(f.path, info.Size(), layout, format)
		if err != nil {
			return err
		}
	}
	out.writer, err = newRecordWriter(appender{&f.set.disk, f.path}, layout, format)
	if err == nil && lacksLineEnd {
		return out.writer.WriteBytes(nil)
	}
	return err
}

// refuseCompressed keeps plain records out of a file that is compressed.
func refuseCompressed(path, action string) error {
	stream, err := source.Opener{}.Open(path)
	if err != nil {
		return nil //nolint:nilerr // The caller is about to open the file, and reports this in its own way.
	}
	defer stream.Close()
	stream.Binary = true
	if kind := stream.Compression(); kind != "" {
		return fmt.Errorf("cannot %s %s, which is compressed with %s; unpack it first, or write to another file", action, path, kind)
	}
	return nil
}

// appender adds to a file that others may be changing, or replacing by a changed one, between two writes.
type appender struct {
	disk *recfile.Files
	path string
}

func (a appender) Write(p []byte) (int, error) {
	if err := a.disk.Append(a.path, p); err != nil {
		return 0, err
	}
	return len(p), nil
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
