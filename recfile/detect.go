package recfile

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

// sampleSize is how much of a file's start detection looks at, unless its records are long.
const sampleSize = 128 << 10

// detect settles the format from the file's start, which it leaves pending.
func (r *Reader) detect() error {
	if err := r.sample(); err != nil {
		return err
	}
	if err := r.checkCompression(); err != nil {
		return err
	}
	mark, err := r.detectUnicode()
	if err != nil {
		return err
	}
	if err := r.skipBytes(max(r.format.SkipBytes, int64(mark))); err != nil {
		return err
	}
	if err := r.skipTitles(); err != nil {
		return err
	}
	if r.spent {
		r.size = r.offset + int64(len(r.pending))
	}
	if r.size > 0 && r.size-r.offset < int64(r.format.TrailerBytes) {
		return fmt.Errorf("the file is shorter than its trailer of %d bytes", r.format.TrailerBytes)
	}
	body := r.body(r.pending)
	r.format.undecided = r.set == nil
	r.given = r.format
	framingErr := r.detectFraming(body)
	r.detectUTF16Records(body)
	if err := r.checkFamily(body); err != nil || framingErr != nil {
		return cmp.Or(err, framingErr)
	}
	if r.isUnsettled() {
		r.keepASCIIRecords(body)
	}
	if r.isUnsettled() && !charset.IsASCII(body) {
		r.settleText(body)
	}
	r.prepare()
	if err := r.checkSize(body); err != nil {
		return err
	}
	r.tellDoubts(body)
	r.settleStorage(body)
	r.guesses.expectsNoLineEnd = r.isFixedForWantOfLineEnds(body)
	return nil
}

// checkCompression refuses a compressed file, whose bytes would pass for a few odd lines, unless its framing is named.
func (r *Reader) checkCompression() error {
	if r.format.Framing != "" || r.layout != nil && r.layout.hasRaw && r.layout.startsRaw() {
		return nil
	}
	for _, kind := range [...][2]string{{"\x1F\x8B\x08", "gzip -dc"}, {"PK\x03\x04", "unzip -p"}, {"\xFD7zXZ\x00", "xz -dc"}, {"\x28\xB5\x2F\xFD", "zstd -dc"}} {
		if bytes.HasPrefix(r.pending, []byte(kind[0])) {
			return remedy.Errorf("the file looks compressed: pipe it through %s, or give %s if it is not", kind[1], remedy.Framing)
		}
	}
	return nil
}

// sample makes enough of the file pending.
func (r *Reader) sample() (err error) {
	want := max(sampleSize, 3*r.format.recordLength(r.layout)) + r.format.TrailerBytes
	if r.size > 0 {
		want = int(min(int64(want), max(r.size-r.offset+1, sampleSize/32)))
	}
	if missing := want - len(r.pending); missing > 0 {
		r.pending, err = r.readMore(slices.Grow(r.pending, missing), missing)
	}
	return err
}

func (r *Reader) skipBytes(n int64) error {
	for n > 0 {
		if len(r.pending) == 0 {
			return fmt.Errorf("the file has only %d bytes, fewer than there are to skip", r.offset)
		}
		step := min(n, int64(len(r.pending)))
		r.skipped.addStart(r.pending[:step], r.number)
		r.pending = r.pending[step:]
		r.offset = r.offset + step
		n = n - step
		if err := r.sample(); err != nil {
			return err
		}
	}
	return nil
}

// skipTitles drops the lines to skip while they are plain text, so that they do not mislead detection.
// Any others are dropped as records.
func (r *Reader) skipTitles() error {
	k := frame.Cutter{Charset: cmp.Or(r.set, charset.Named("utf-8")), Framing: frame.CR, LineFeed: '\n', LoneCR: true}
	if r.format.SkipLines == 0 || k.Charset.Family == charset.EBCDIC {
		return nil
	}
	c := k.CutWithBlanks(frame.Chunk{Data: r.pending}, nil)
	skipped, count := c.Used, int64(c.Count)
	if count > r.format.SkipLines {
		skipped = 0
		count = r.format.SkipLines
		for range count {
			feed, lone := k.Find(r.pending, skipped, '\n'), k.Find(r.pending, skipped, '\r')
			if lone+k.Unit() < feed || feed == len(r.pending) {
				feed = lone
			}
			skipped = feed + k.Unit()
		}
	}
	if !k.Charset.IsUTF16() && slices.ContainsFunc(r.pending[:skipped], func(b byte) bool { return b < '\t' }) {
		return nil
	}
	r.number = count
	return r.skipBytes(int64(skipped))
}

// detectUnicode finds a byte-order mark, whose length it returns, or UTF-16 without one.
func (r *Reader) detectUnicode() (mark int, err error) {
	hasRaw := r.layout != nil && r.layout.hasRaw
	marked := charset.FromBOM(r.pending)
	switch {
	case r.set != nil && r.set.Family == charset.EBCDIC, hasRaw && (marked == nil || marked.IsUTF16()):
		return 0, nil
	case marked == nil:
		if found := charset.UnmarkedUTF16(r.pending); found != nil && (r.set == nil || r.set.IsUTF16()) {
			r.set = found
			r.format.Encoding = found.Name
		}
		return 0, nil
	case r.set != nil && r.set != marked && (!r.set.IsUTF16() || !marked.IsUTF16()):
		return 0, remedy.Errorf("the file starts with the byte-order mark of %s, so it is not %s: leave out %s", marked.Name, r.set.Name, remedy.Encoding)
	}
	r.set = marked
	r.format.Encoding = marked.Name
	r.format.BOM = true
	return len(marked.BOM()), nil
}

// prepare makes the cutter and decoder for the format as it stands.
func (r *Reader) prepare() {
	r.decoder.Store(newDecoder(r.name, r.layout, r.format, r.set))
	r.cutter = r.newCutter()
}

func (r *Reader) newCutter() frame.Cutter { return r.format.newCutter(r.layout, r.set) }
