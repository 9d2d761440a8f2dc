package recfile

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"amt/internal/testenv"
)

// meteredFile counts the bytes that are read from it.
type meteredFile struct {
	content *bytes.Reader
	read    atomic.Int64
}

func (f *meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.content.ReadAt(p, offset)
	f.read.Add(int64(n))
	return n, err
}

type storedRecord struct {
	number, offset int64
	raw            string
}

// readPart returns the records of a part, and how many bytes were read for them.
func readPart(content []byte, layout *Layout, format Format, part Part, asPipe bool) (records []storedRecord, read int64, err error) {
	file := &meteredFile{content: bytes.NewReader(content)}
	source := Source{Reader: io.NewSectionReader(file, 0, int64(len(content))), Name: "f"}
	var randomAccess io.ReaderAt
	if !asPipe {
		source.Size = int64(len(content))
		randomAccess = file
	}
	r, err := NewReader(source, layout, format)
	if err == nil {
		err = r.KeepTo(part, randomAccess)
	}
	for err == nil {
		var rec *Record
		if rec, err = r.Next(); err == nil {
			records = append(records, storedRecord{rec.Number, rec.Offset, string(rec.Raw)})
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return records, file.read.Load(), err
}

func TestPartsHoldEachRecordOnce(t *testing.T) {
	for seed := range uint64(400) {
		f := newMadeFile(seed)
		content := f.content
		if seed%8 == 0 && !f.format.BOM && f.format.Encoding != "utf-16" {
			content = bytes.Repeat(content, 1+3*sampleSize/len(content))
		}
		format := f.format
		whole, _, err := readPart(content, f.layout, format, Part{}, false)
		if err != nil {
			continue // Not every repetition is a sound file.
		}
		count, asPipe, keepsNumbers := 2+f.IntN(6), f.IntN(4) == 0, f.IntN(3) == 0
		var joined []storedRecord
		for index := 1; index <= count; index++ {
			records, _, err := readPart(content, f.layout, format, Part{Index: index, Count: count, KeepsNumbers: keepsNumbers}, asPipe)
			if err != nil {
				t.Fatalf("seed %d, part %d/%d: %v", seed, index, count, err)
			}
			joined = append(joined, records...)
		}
		if asPipe {
			slices.SortFunc(joined, func(a, b storedRecord) int { return int(a.offset - b.offset) })
		}
		isSame := func(a, b storedRecord) bool {
			return a.offset == b.offset && a.raw == b.raw && (a.number == b.number || !keepsNumbers && f.format.Framing.isLines())
		}
		if !slices.EqualFunc(joined, whole, isSame) {
			t.Errorf("seed %d: %d parts have %d records, but the file has %d\n%s", seed, count, len(joined), len(whole), f)
		}
	}
}

func TestAPartReadsOnlyItsShare(t *testing.T) {
	for _, c := range []struct{ layout, record string }{
		{"a:a6,n:n4", "Willow0012\n"}, {"a:a6,n:n4", "Zoë\r\nWillow0012\r\n"}, {"a:a6,n:n4", "Willow0012"}, {"a:a6,p:p3", "Willow\x01\x0c\n"},
	} {
		content := bytes.Repeat([]byte(c.record), 800_000)
		records, read, err := readPart(content, layoutOf(c.layout), Format{}, Part{Index: 30, Count: 40}, false)
		if err != nil || len(records) < 19_000 || read > int64(len(content))/6 {
			t.Errorf("%q: read %d of %d bytes for %d records (%v)", c.record, read, len(content), len(records), err)
		}
	}
}

// The extra bytes of these characters add up to a whole record, so the file's size hides them.
func TestPartsOfUnevenRecordsAreRefused(t *testing.T) {
	plain := strings.Repeat("Smith 0012", 50_000)
	content := []byte(plain + "Müller0012" + plain + strings.Repeat("Müller0012", 9) + plain)
	layout := testenv.Must(ParseInline("name:a6,n:n4"))
	_, _, err := readPart(content, layout, Format{}, Part{Index: 1, Count: 2}, false)
	if err == nil || !strings.Contains(err.Error(), "cannot be divided by its size") {
		t.Errorf("got %v", err)
	}
}
