package recfile

import (
	"iter"
	"slices"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
)

// The start of a file may show nothing of its encoding, its width or its tables' storage. Those are then settled at
// the first record that depends on them, by the sample's worth of bytes from there on. Since that window does not
// depend on how the bytes arrive, a pipe gives the same answer as a file.

// guesses holds what a Reader has yet to settle or to check.
type guesses struct {
	// text is firstText until a record has proved it or has been warned of.
	text, firstText textGuess
	asciiRecords    [][]byte
	judge           *widthJudge
	// isStorageOpen says that every table so far had all its occurrences in use, and so is the same short and full.
	isStorageOpen bool
	// expectsNoLineEnd says that text was taken for fixed records because the file's start has no line end.
	expectsNoLineEnd bool
}

// sampled yields the records of body in a format, without those that are empty, skipped or deleted.
func (r *Reader) sampled(format Format, body []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		data, c := r.sampleRecords(format.newCutter(r.layout, r.set), body)
		for _, s := range c.Spans {
			raw := s.In(data)
			if r.number+int64(s.Number) <= format.SkipLines || len(raw) == 0 || isDeleted(raw) {
				continue
			}
			if !yield(raw) {
				return
			}
		}
	}
}

// settleLater settles what a batch's data is the first to show. It may read more into the batch.
func (r *Reader) settleLater(b *Batch) error {
	if err := r.settleLaterText(b); err != nil || !r.guesses.isStorageOpen {
		return err
	}
	first := r.firstUnusedOccurrence(r.body(b.data))
	if first < 0 {
		return nil
	}
	if err := r.inWindow(b, first, r.settleStorage); err != nil {
		return err
	}
	return r.settleLaterText(b) // The window may have brought in the first text that is not ASCII.
}

func (r *Reader) settleLaterText(b *Batch) error {
	body := r.body(b.data)
	if !r.isUnsettled() || charset.IsASCII(body) {
		return nil
	}
	// Deleted records are not ASCII either, but they show nothing and are not worth waiting for.
	first := slices.IndexFunc(body, func(c byte) bool { return c >= 0x80 && c != deletedByte })
	if first < 0 {
		r.settleText(body)
		return nil
	}
	return r.inWindow(b, first, func(window []byte) {
		if r.set == nil && charset.LooksEBCDIC(window[first:]) {
			r.warn(remedy.Errorf("%s starts as ASCII, but looks like EBCDIC from byte offset %d on: split the file there, and read that part with %s",
				r.name, r.offset+int64(first), remedy.Encoding))
		}
		r.settleText(window)
	})
}

// inWindow calls look with the batch's data up to a sample past an offset in it.
func (r *Reader) inWindow(b *Batch, offset int, look func(window []byte)) (err error) {
	end := offset + max(sampleSize, 3*r.format.recordLength(r.layout))
	// One more byte tells whether the file ends with the window.
	if missing := end + r.format.TrailerBytes + 1 - len(b.data); missing > 0 {
		b.data, err = r.readMore(slices.Grow(b.data, missing), missing)
	}
	if err != nil {
		return err
	}
	body := r.body(b.data)
	spent := r.spent
	r.spent = spent && len(body) <= end
	look(body[:min(end, len(body))])
	r.spent = spent
	return nil
}

// checkGuesses holds the records of a batch against what was guessed about the file's text.
func (r *Reader) checkGuesses(b *Batch) {
	for _, s := range b.spans {
		if !r.guesses.text.needsChecking() {
			return
		}
		r.checkText(b.raw(s), b.number+int64(s.Number))
	}
}
