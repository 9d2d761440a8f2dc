package recfile

import (
	"cmp"
	"errors"
	"fmt"

	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

const (
	blockSizeSetting   remedy.Setting = "block size"
	keepDeletedSetting remedy.Setting = "keep deleted"
)

var errWrittenAsDeleted = errors.New("a record of only 0xFF bytes is written, which counts as deleted")

func (f Format) newPacker() frame.Packer {
	return frame.Packer{
		Framing:      f.Framing.framed(),
		KeepsHeader:  f.keepsHeader(),
		BlockSize:    cmp.Or(f.BlockSize, f.largestBlock, frame.MaxBlockSize),
		Stretches:    f.BlockSize == 0,
		PastIBMLimit: f.pastIBMLimit,
	}
}

// OnGuess makes the Writer warn, once for each, where the file may not be read as it was meant: a record's REDEFINES
// branch had to be guessed for another encoding, a record will pass for a deleted one, or it gets a second header.
func (w *Writer) OnGuess(advise func(warning error)) {
	w.advise = advise
	w.converted.onGuess = advise
	if advise != nil && w.mayDoubleHeader() {
		advise(remedy.Errorf("%s looks like the record's header, but is written behind a header of its own: say which with %s or %s",
			w.layout.firstField().Label(), headerSetting.To(HeaderInLayout), headerSetting.To(HeaderApart)))
	}
}

func (w *Writer) mayDoubleHeader() bool {
	if !w.hasHeaders || w.format.Header != "" || w.format.sawHeaders || w.layout.isPartialOrNil() {
		return false
	}
	return w.layout.mayHoldHeader(w.packer.Framing.HeaderSize()) && w.layout.firstField().isNamedLikeHeader()
}

// WriteBytes writes a record that Bytes returned.
func (w *Writer) WriteBytes(raw []byte) error {
	if w.table != nil {
		return w.table.write(raw)
	}
	if len(raw) > 0 && raw[0] == deletedByte {
		w.warnIfDeleted(raw)
	}
	switch {
	case len(w.lineEnd) == 1:
		w.buffer = append(append(w.buffer, raw...), w.lineEnd[0])
	case w.hasHeaders:
		var err error
		w.buffer, err = w.packer.Append(w.buffer, raw)
		if err != nil {
			return adviseOnLength(err)
		}
	default:
		w.buffer = append(append(w.buffer, raw...), w.lineEnd...)
	}
	if len(w.buffer) >= writeBufferSize {
		w.writeOut(len(w.buffer) - w.packer.Unfinished())
	}
	return w.err
}

// Flush writes what is buffered. After it fails, so does every write. It ends a Table, so that nothing can follow.
func (w *Writer) Flush() error {
	if w.table != nil {
		return w.table.end()
	}
	w.packer.Close(w.buffer)
	w.writeOut(len(w.buffer))
	return w.err
}

// writeOut hands over the buffer's first n bytes.
func (w *Writer) writeOut(n int) {
	if w.err == nil && n > 0 {
		_, w.err = w.out.Write(w.buffer[:n])
	}
	w.buffer = append(w.buffer[:0], w.buffer[n:]...)
}

// warnIfDeleted tells of the first record that a reader will take for a deleted one.
func (w *Writer) warnIfDeleted(raw []byte) {
	if w.advise != nil && !w.warned && !w.format.KeepDeleted && isDeleted(raw) {
		w.warned = true
		w.advise(remedy.Errorf("%w: it is passed over unless it is read with %s", errWrittenAsDeleted, keepDeletedSetting))
	}
}

// adviseOnLength adds the way out to the error for a record that is too long.
func adviseOnLength(err error) error {
	tooLong, ok := errors.AsType[*frame.TooLongError](err)
	switch {
	case !ok:
		return err
	case tooLong.BlockSize > 0:
		return remedy.Errorf("%w: give a larger %s, or write the framing spanned", err, blockSizeSetting)
	}
	return fmt.Errorf("%w: the framings spanned and len4 hold longer records", err)
}
