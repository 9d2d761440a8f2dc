package fileid

import (
	"errors"
	"io"
	"os"

	"amt/internal/flow/source"
	"amt/merge"
	"amt/recfile"
)

// Sort writes the records of from to the file of to, in the order of the keys. Both may be the same id or file.
// The output is replaced only when it is complete.
func Sort(from, to *File, layout *recfile.Layout, keys []recfile.Key) (err error) {
	if from.path == StandardStream && from.input != nil {
		return errors.New("SORTFILE cannot take standard input once it is being read")
	}
	if err := errors.Join(to.rewind(), to.checkSequential(), to.refuseStream()); err != nil {
		return err
	}
	if !isSameFile(from.path, to.path) {
		return sortInto(from, to, layout, keys)
	}
	if err := refuseCompressed(to.path, "sort"); err != nil {
		return err
	}
	// Without the lock, what others add between reading the file and replacing it would be lost.
	disk := &to.set.disk
	err = disk.Lock(to.path)
	if err != nil && !errors.Is(err, os.ErrPermission) {
		return err
	}
	defer func() { err = errors.Join(err, disk.Unlock(to.path)) }()
	return sortInto(from, to, layout, keys)
}

func sortInto(from, to *File, layout *recfile.Layout, keys []recfile.Key) error {
	if err := from.openInput(layout); err != nil {
		return err
	}
	defer from.EndReading()
	in, host := from.input, &from.set.host
	if in.layout.Size < layout.Size {
		return errors.New("this layout is longer than the LAYOUT of the file id " + from.ID)
	}
	if err := from.findRecords(source.NewStream(in.stored), 0); err != nil {
		return err
	}
	_, format := to.writeFormat(layout)
	if from == to {
		format = in.reader.Format()
	}
	return to.set.Replace(to.path, func(out io.Writer) error {
		// A file that is closed need not be copied where an open one cannot be replaced.
		defer from.EndReading()
		to.appends = true
		to.clearsOnRead = false
		writer, err := recfile.NewWriter(cancellableWriter{host.Context, out}, in.reader.Layout(), format)
		if err != nil {
			return err
		}
		options := merge.SortOptions{Options: merge.Options{Collation: Collation(host.Order)}}
		return merge.Sort(writer, []merge.Input{{Reader: in.reader, Keys: keys}}, options)
	})
}

func isSameFile(a, b string) bool {
	if a == StandardStream {
		return false
	}
	first, _ := os.Stat(a) // SameFile is false if this is nil.
	second, err := os.Stat(b)
	return err == nil && second.Mode().IsRegular() && os.SameFile(first, second)
}
