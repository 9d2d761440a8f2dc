package recfile

import (
	"bytes"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
)

var (
	guessFiles = flag.Uint64("guess.files", 10_000, "how many files TestGuessesAreRightOrSaySo makes")
	guessFirst = flag.Uint64("guess.first", 0, "the seed of the first of them")
)

// reading is what comes of reading a madeFile.
type reading struct {
	records  []string
	messages []error // the warnings, and last the error that ended it
	failed   bool
}

func (f *madeFile) read(format Format, asPipe bool) reading {
	var result reading
	source := Source{Reader: bytes.NewReader(f.content), Name: "f", Size: int64(len(f.content))}
	source.Advise = func(warning error) { result.messages = append(result.messages, warning) }
	if asPipe {
		source.Reader = choppy{source.Reader, f.Rand}
		source.Size = 0
	}
	// A layout warns only once of each doubtful field, so it is made to forget.
	clear(f.layout.doubts.listeners)
	for field := range f.layout.Fields() {
		if field.doubts != nil {
			field.doubts.lastFile.Store(nil)
		}
	}
	records, err := readRecords(source, f.layout, format)
	result.records = records
	if err != nil {
		result.messages = append(result.messages, err)
		result.failed = true
	}
	return result
}

func (r reading) namesSetting() bool {
	return slices.ContainsFunc(r.messages, func(message error) bool { return len(remedy.Choices(message)) > 0 })
}

func (r reading) differenceFrom(want []string) string {
	same := 0
	for same < min(len(r.records), len(want)) && r.records[same] == want[same] {
		same++
	}
	got := r.records[same:min(same+1, len(r.records))]
	return fmt.Sprintf("got %q, want %q, messages %q", got, want[same:min(same+1, len(want))], r.messages)
}

// isOrdinary reports whether a file is so much like those that people have that it must be read without a word.
func (f *madeFile) isOrdinary(given Format) bool {
	isUsualText := given.Encoding != "" || f.set.IsUnicode() || f.set.Name == "cp1252"
	isUneven := f.trimmed && (f.format.Width == Bytes || f.layout.shrinks)
	isPadded := f.format.Framing == Fixed && f.format.Occurs == Short && !f.format.counted
	return len(f.want) >= 30 && !isPadded && f.layout.Size >= 20 && len(f.layout.Root.Children) >= 3 && isUsualText && !isUneven
}

// judge returns what is wrong with the way in which the file is read.
func (f *madeFile) judge(given Format) (problem string) {
	file, pipe := f.read(given, false), f.read(given, true)
	for _, r := range []reading{file, pipe} {
		isRight := !r.failed && f.isRight(r.records, given)
		switch {
		case !isRight && len(r.messages) == 0:
			return "silently wrong: " + r.differenceFrom(f.want)
		case !isRight && !r.namesSetting():
			return "no setting is named: " + r.differenceFrom(f.want)
		case len(r.messages) > 0 && f.isOrdinary(given):
			return "needless message: " + r.differenceFrom(f.want)
		}
	}
	if file.failed != pipe.failed || !file.failed && !slices.Equal(file.records, pipe.records) {
		return "a pipe differs: " + pipe.differenceFrom(file.records)
	}
	return ""
}

// Files in every encoding, framing and table storage are read with nothing said of their format, and again with only
// their encoding named. Each gives the right values, or a message that names a setting.
func TestGuessesAreRightOrSaySo(t *testing.T) {
	t.Parallel()
	seeds := []uint64{520468, 521143, 529729} // These rare files once went wrong.
	for seed := range *guessFiles {
		seeds = append(seeds, *guessFirst+seed)
	}
	for _, seed := range seeds {
		f := newMadeFile(seed)
		for _, given := range []Format{{Encoding: f.format.Encoding}, {}} {
			// A few bytes of EBCDIC may happen to be a sound file of UTF-8.
			if given.Encoding == "" && f.set.Family == charset.EBCDIC && len(f.content) < 8 && utf8.Valid(f.content) {
				continue
			}
			if problem := f.judge(given); problem != "" {
				t.Errorf("seed %d, encoding %q: %s\n%s", seed, given.Encoding, problem, f)
				break
			}
		}
	}
}

// isRight compares the records with what was written. Nothing tells the other code pages of ASCII from Windows-1252 for
// certain, so unless the page is named, all characters beyond ASCII count as alike.
func (f *madeFile) isRight(records []string, given Format) bool {
	if given.Encoding != "" || f.set.Family != charset.ASCIIBased || f.set.Name == "cp1252" {
		return slices.Equal(records, f.want)
	}
	plain := func(c rune) rune { return min(c, utf8.RuneSelf) }
	return slices.EqualFunc(records, f.want, func(got, want string) bool { return strings.Map(plain, got) == strings.Map(plain, want) })
}
