package reconcile

import (
	"encoding/json"
	"io"

	"amt/internal/flow/rows"
)

// reporter returns the printer of the Listing's format, for a comparison whose keys have those names.
func (l Listing) reporter(keys []string) reporter {
	switch l.Format {
	case "", Text:
		return &textListing{buffered: buffered{w: l.Writer}, coloured: l.Coloured, width: l.Width}
	case Summary:
		return summaryListing{l.Writer}
	case string(rows.JSON), string(rows.JSONL):
		return &jsonListing{buffered: buffered{w: l.Writer}, isArray: l.Format == string(rows.JSON)}
	}
	return newRowListing(l, keys)
}

// summaryListing prints only the counts.
type summaryListing struct{ w io.Writer }

func (summaryListing) report(*difference) error { return nil }

func (l summaryListing) finish(result *Result) error {
	return json.NewEncoder(l.w).Encode(result.Counts)
}

// buffered gathers output until it is worth a write. Its user appends to buffer, and hands that to keep or flush.
type buffered struct {
	w      io.Writer
	buffer []byte
}

func (b *buffered) keep(buffer []byte) error {
	if len(buffer) >= 64<<10 {
		return b.flush(buffer)
	}
	b.buffer = buffer
	return nil
}

func (b *buffered) flush(buffer []byte) error {
	_, err := b.w.Write(buffer)
	b.buffer = buffer[:0]
	return err
}
