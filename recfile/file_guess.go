package recfile

import (
	"errors"
	"io"
)

// adviseOnce passes on a warning about a guess. A File looks at its file afresh after every change, and would repeat it.
func (f *File) adviseOnce(warning error) {
	if !f.shared.wasAdvised {
		f.shared.wasAdvised = true
		Source{Warn: f.shared.files.Warn, Advise: f.shared.files.Advise}.warn(warning)
	}
}

// catchUpOnStorage reads on until a file of fixed records shows how it stores its tables, since that decides where
// its records lie. The Reader is one that has only looked at the start of content.
func (r *Reader) catchUpOnStorage(content io.Reader, given Format) error {
	if !r.guesses.isStorageOpen || r.spent || r.format.Framing != Fixed {
		return nil
	}
	ahead, err := NewReader(Source{Reader: content, Name: r.name, Size: r.size}, r.layout, given)
	if err != nil {
		return err
	}
	ahead.warn = r.warn
	var batch Batch
	for err == nil && ahead.guesses.isStorageOpen {
		err = ahead.ReadBatch(&batch)
	}
	// A record that cannot be cut is reported when it is reached.
	if _, isFraming := errors.AsType[*framingError](err); err != nil && !isFraming && !errors.Is(err, io.EOF) {
		return err
	}
	r.format.Occurs = ahead.format.Occurs
	r.format.counted = ahead.format.counted
	r.prepare()
	return nil
}
