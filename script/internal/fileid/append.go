package fileid

import (
	"errors"
	"fmt"
	"os"

	"amt/internal/flow/source"
	"amt/recfile"
)

// openToAppend goes on where the file ends, in the encoding and with the line ends that it has.
func (f *File) openToAppend(out *output, layout *recfile.Layout, format recfile.Format) (err error) {
	if err := errors.Join(f.set.Flush(), f.set.undo.BeforeAdding(f.path)); err != nil {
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
	if err := refuseCompressed(f.path, "add to"); err != nil {
		return err
	}
	records, err := f.set.disk.Extend(f.path, layout, format)
	out.writer = &recordWriter{Writer: records}
	out.extends = info.Size() > 0
	return err
}

// refuseCompressed keeps plain records out of a file that is compressed.
func refuseCompressed(path, action string) error {
	// The caller is about to open the file, and reports in its own way what keeps it from doing so.
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil //nolint:nilerr // See above.
	}
	stream, err := source.Opener{}.Open(path)
	if err != nil {
		return nil //nolint:nilerr // See above.
	}
	defer stream.Close()
	stream.Binary = true
	if kind := stream.Compression(); kind != "" {
		return fmt.Errorf("cannot %s %s, which is compressed with %s; unpack it first, or write to another file", action, path, kind)
	}
	return nil
}
