package recfile

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/decimal"
	"amt/internal/testenv"
)

// madeFile is a file of a random layout and format, together with the values that it holds.
type madeFile struct {
	*rand.Rand
	copybook string
	layout   *Layout
	format   Format
	set      *charset.Charset
	// trimmed says that the records have lost the blanks at their end.
	trimmed bool
	// words are the texts to choose from, and lateWords those of the last few records.
	words, lateWords []string
	// magnitude is the most digits that a number uses.
	magnitude int

	content []byte
	want    []string
}

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func (f *madeFile) String() string {
	return fmt.Sprintf("%d records in %s, %s, width %q, occurs %q, trimmed %t\n%s\n%q",
		len(f.want), f.format.Encoding, f.format.Framing, f.format.Width, f.format.Occurs, f.trimmed, f.copybook, f.content[:min(len(f.content), 120)])
}

func newMadeFile(seed uint64) *madeFile {
	f := &madeFile{Rand: rand.New(rand.NewPCG(seed, 12))}
	for {
		f.want = nil
		f.chooseFormat()
		f.chooseLayout()
		f.chooseValues()
		var file bytes.Buffer
		w, err := NewWriter(&file, f.layout, f.format)
		if err != nil {
			continue // Not every format can hold every layout.
		}
		hasDeleted := false
		w.OnGuess(func(error) { hasDeleted = true })
		count := oneOf(f.Rand, 1, 2, 3, 4, 7, 12, 30, 100)
		if f.layout.Size >= 30 && f.IntN(100) == 0 {
			count = 3 * sampleSize / f.layout.Size
		}
		for i := range count {
			f.write(w, i, i >= count-3)
		}
		testenv.Must(0, w.Flush())
		f.content = file.Bytes()
		// A binary -1 with no other field is a deleted record, and the writer has said so.
		if !hasDeleted {
			return f
		}
	}
}

func (f *madeFile) chooseFormat() {
	f.format = Format{
		Encoding: oneOf(f.Rand, "utf-8", "utf-8", "cp1252", "cp037", "cp037", oneOf(f.Rand, charset.Names()...), oneOf(f.Rand, charset.Names()...)),
		Framing:  oneOf(f.Rand, LF, Fixed, Framing(oneOf(f.Rand, FramingNames()[1:]...)), Framing(oneOf(f.Rand, FramingNames()[1:]...))),
	}
	f.set = charset.Named(f.format.Encoding)
	if f.set.Family == charset.UTF8 {
		f.format.Width = oneOf(f.Rand, "", Bytes)
		f.format.BOM = f.IntN(8) == 0
	}
	if f.format.Framing.framed().HasBlocks() {
		f.format.BlockSize = oneOf(f.Rand, 0, 20, 300, 6000)
		if f.format.Framing == BDW && f.format.BlockSize > 0 {
			f.format.BlockSize += 400
		}
	}
}

func (f *madeFile) chooseLayout() {
	hasRaw := f.IntN(3) == 0
	count := 1 + f.IntN(7)
	tableAt := -1
	if f.IntN(3) == 0 {
		tableAt = f.IntN(count)
		f.format.Occurs = oneOf(f.Rand, Full, Short)
		f.format.counted = f.format.Occurs == Short && f.format.Framing == Fixed && f.IntN(3) > 0
	}
	f.copybook = "01 R."
	for i := range count {
		if i == tableAt {
			f.copybook += fmt.Sprintf(" 05 N PIC %s.", oneOf(f.Rand, "9", "99"))
			f.copybook += fmt.Sprintf(" 05 T PIC %s OCCURS 0 TO %d DEPENDING ON N.", f.picture(hasRaw), 2+f.IntN(4))
		} else {
			f.copybook += fmt.Sprintf(" 05 F%d PIC %s.", i, f.picture(hasRaw))
		}
	}
	f.copybook = strings.ReplaceAll(f.copybook, " 05", "\n05")
	f.layout = layoutOf(f.copybook)
	f.trimmed = f.format.Framing != Fixed && !f.layout.hasRaw && f.IntN(3) == 0
}

func (f *madeFile) picture(mayBeRaw bool) string {
	kind := f.IntN(4)
	if mayBeRaw {
		kind = f.IntN(7)
	}
	switch kind {
	case 0, 1:
		return fmt.Sprintf("X(%d)", oneOf(f.Rand, 1, 2, 4, 8, 10, 15, 30))
	case 2:
		return fmt.Sprintf("9(%d)", 1+f.IntN(10))
	case 3:
		return fmt.Sprintf("S9(%d)V99", 1+f.IntN(9))
	case 4, 5:
		return fmt.Sprintf("S9(%d)V99 COMP-3", 1+f.IntN(9))
	}
	return oneOf(f.Rand, "9(4) COMP", "S9(4) COMP", "9(9) COMP", "S9(9) COMP", "S9(15) COMP")
}

func (f *madeFile) chooseValues() {
	f.magnitude = oneOf(f.Rand, 1, 2, 4, 18, 18)
	f.words = []string{"Smith", "Harbour Bakery", "DELFT", "A", "NL01", "de Vries", "12 Mill Lane", "Y", ""}
	f.lateWords = f.words
	if f.IntN(3) == 0 {
		return
	}
	for _, word := range []string{"Müller", "Zoë", "Café de Paris", "Søren", "Łódź", "Иванов", "Αθήνα"} {
		isWestern := !strings.ContainsFunc(word, func(r rune) bool { return r > 0xFF })
		_, err := f.set.AppendEncoded(nil, []byte(word))
		if err == nil && !f.set.HasShifts() && (isWestern || f.format.Width != Bytes && !f.layout.hasRaw) {
			f.lateWords = append(f.lateWords, word)
		}
	}
	if f.IntN(3) > 0 {
		f.words = f.lateWords
	}
}

func (f *madeFile) write(w *Writer, index int, isLate bool) {
	rec := newRecord(f.layout, w.codec)
	words := f.words
	if isLate {
		words = f.lateWords
	}
	line := fmt.Sprint(index + 1)
	used := 0
	for i, field := range f.layout.Root.Children {
		switch {
		case field.Name == "N":
			used = f.IntN(f.layout.Root.Children[i+1].Occurs + 1)
			testenv.Must(0, rec.SetInt(field, 0, int64(used)))
			line += fmt.Sprint("|", used)
		case field.Occurs > 0:
			for occurrence := range used {
				line += "|" + f.fill(rec, field, occurrence*field.Size, words)
			}
		case i == 0:
			// A record that is all blank would be an empty line, which is no record.
			line += "|" + f.fill(rec, field, 0, words[:8])
		default:
			line += "|" + f.fill(rec, field, 0, words)
		}
	}
	f.want = append(f.want, line)
	raw := testenv.Must(w.Bytes(rec))
	for blank := w.blank(); f.trimmed && bytes.HasSuffix(raw, blank); {
		raw = raw[:len(raw)-len(blank)]
	}
	testenv.Must(0, w.WriteBytes(raw))
}

// fill gives a field a random value, and returns that as it is printed.
func (f *madeFile) fill(rec *Record, field *Field, shift int, words []string) string {
	if field.IsNumber() {
		var digits int64
		for range f.IntN(min(field.Digits, f.magnitude) + 1) {
			digits = digits*10 + f.Int64N(10)
		}
		if field.Signed && f.IntN(4) == 0 {
			digits = -digits
		}
		value := decimal.New(digits, field.Scale)
		testenv.Must(0, rec.SetValue(field, shift, value))
		return value.String()
	}
	text := oneOf(f.Rand, words...)
	for utf8.RuneCountInString(text) > field.Size || rec.codec.bytewise && f.set.IsUnicode() && len(text) > field.Size {
		_, last := utf8.DecodeLastRuneInString(text)
		text = text[:len(text)-last]
	}
	testenv.Must(0, rec.SetText(field, shift, []byte(text)))
	return strings.TrimRight(text, " ")
}
