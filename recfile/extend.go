package recfile

import (
	"errors"
	"fmt"
	"io"
	"os"

	"amt/internal/base/safefile"
	"amt/recfile/internal/frame"
)

// Extend returns a Writer that adds records to the end of a file on disk, which it makes if that is missing. They get
// the encoding, the line ends and the table storage that the file has. A Ctrl-Z that closes the file is removed, and so
// is a line end after fixed records. Like Append, it uses no journal.
//
// If the format names the framing Fixed but no RecordLength, the file may hold records of other lengths.
func (s *Files) Extend(path string, layout *Layout, format Format) (*Writer, error) {
	if _, err := NewWriter(io.Discard, layout, format); err != nil {
		return nil, err
	}
	var w *Writer
	err := s.with(path, func(shared *sharedFile) error {
		if err := shared.AwaitTurn(true); err != nil {
			return err
		}
		file, err := safefile.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
		if err != nil {
			return err
		}
		w, err = extend(file, appender{s, path}, layout, format)
		return errors.Join(err, file.Close())
	})
	return w, err
}

// appender adds to a file that others may be changing, or replacing by a changed one, between two writes.
type appender struct {
	files *Files
	path  string
}

func (a appender) Write(p []byte) (int, error) {
	if err := a.files.Append(a.path, p); err != nil {
		return 0, err
	}
	return len(p), nil
}

// extend makes a file end where a record can follow, and returns a Writer to out that goes on from there.
func extend(file *os.File, out io.Writer, layout *Layout, given Format) (*Writer, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() == 0 {
		return NewWriter(out, layout, given)
	}
	if given.TrailerBytes > 0 {
		return nil, fmt.Errorf("%s: no record can be added to a file with a trailer", file.Name())
	}
	given.anyLengths = given.Framing == Fixed && given.RecordLength == 0 && !given.hasLengthRule()
	if !layout.isPartialOrNil() && given.RecordLength == layout.Size && (layout.shrinks || given.Framing == "") {
		// The layout's own size must not rule out that the file has record headers, or tables that are stored short.
		given.RecordLength = 0
	}
	r, err := NewReader(Source{Reader: io.NewSectionReader(file, 0, info.Size()), Name: file.Name(), Size: info.Size()}, layout, given)
	if err != nil {
		return nil, err
	}
	if err := r.catchUpOnStorage(io.NewSectionReader(file, 0, info.Size()), given); err != nil {
		return nil, err
	}
	end, err := r.findEnd(frame.Extent{File: file, Start: r.offset, End: info.Size(), Latest: r.mark()})
	if err != nil {
		return nil, err
	}
	format := r.formatForChanges()
	w, err := NewWriter(out, layout, format)
	if err != nil {
		return nil, err
	}
	// The file already has its byte-order mark, if it wants one.
	w.buffer = append(w.buffer[:0], end.Lead...)
	if r.isUnsettled() && !r.spent {
		w.settle = func() (Format, error) { return settledFormat(file.Name(), layout, given) }
	}
	if end.Offset < info.Size() {
		return w, os.Truncate(file.Name(), end.Offset)
	}
	return w, nil
}

// findEnd returns where a record can be added to the file whose start the Reader has looked at.
func (r *Reader) findEnd(extent frame.Extent) (frame.End, error) {
	end, err := r.cutter.FindEnd(extent)
	fault, isFault := errors.AsType[*frame.PlacedFault](err)
	switch {
	case !isFault:
		return end, err
	case !r.format.anyLengths:
		return end, newFramingError(r.name, fault.At, fault.Fault)
	case r.layout != nil && r.layout.hasRaw:
		return frame.End{Offset: extent.End}, nil // a packed or binary field may end in any byte
	}
	return r.cutter.EndOfText(extent)
}

// settledFormat reads a file until it shows its encoding.
func settledFormat(path string, layout *Layout, given Format) (Format, error) {
	file, err := safefile.Open(path)
	if err != nil {
		return given, err
	}
	defer func() { _ = file.Close() }() // It was only read.
	r, err := NewReader(Source{Reader: file, Name: path}, layout, given)
	if err != nil {
		return given, err
	}
	var batch Batch
	for err == nil && r.isUnsettled() {
		err = r.ReadBatch(&batch)
	}
	if errors.Is(err, io.EOF) || given.anyLengths {
		err = nil
	}
	return r.format, err
}

// formatForChanges returns the format for records that join those of the file. Where each record's length tells how
// its tables are stored, it names the storage that the file's first records have, so that the file keeps to one.
func (r *Reader) formatForChanges() Format {
	format := r.format
	tellsByLength := format.Framing.hasHeaders() || format.hasLengthRule() || format.Framing.isLines() && !r.cutter.ByStride
	if r.layout == nil || !r.layout.shrinks || format.Occurs != "" || !tellsByLength {
		return format
	}
	body := r.body(r.pending)
	decoder := r.decoder.Load()
	var rec Record
	var short, full int
	data, c := r.sampleRecords(r.cutter, body)
	for _, s := range c.Spans {
		if decoder.load(&rec, s.In(data)) != nil || rec.deleted {
			continue
		}
		if len(rec.holes) > 0 {
			short++
		} else if rec.hasUnusedOccurrences(r.layout) {
			full++
		}
	}
	if short > 0 && full == 0 {
		format.Occurs = Short
	}
	if full > 0 && short == 0 {
		format.Occurs = Full
	}
	return format
}

func (r *Record) hasUnusedOccurrences(layout *Layout) bool {
	found := false
	err := r.findHoles(layout.Root, 0, func(int) {}, func(hole) { found = true })
	return found && err == nil
}
