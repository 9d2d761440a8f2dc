package recfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"amt/internal/base/decimal"
	"amt/internal/testenv"
	"amt/recfile/internal/frame"
)

// readAll returns each record as its number and values, and last the error that ended the file, if any.
func readAll(source Source, layout *Layout, format Format) []string {
	records, err := readRecords(source, layout, format)
	if err != nil {
		records = append(records, err.Error())
	}
	return records
}

func readRecords(source Source, layout *Layout, format Format) (records []string, err error) {
	r, err := NewReader(source, layout, format)
	view := testenv.Must(NewView(layout, ViewOptions{}))
	_ = view.AddAll()
	for err == nil {
		var rec *Record
		var presence []Presence
		if rec, err = r.Next(); err == nil {
			presence, err = view.Presence(rec)
		}
		if err != nil {
			break
		}
		line := fmt.Append(nil, rec.Number)
		for i := 0; i < len(view.Columns) && err == nil; i++ {
			if presence == nil || presence[i] == Present {
				line, _, err = rec.AppendValue(append(line, '|'), view.Columns[i].Field, view.Columns[i].Shift)
			}
		}
		if err == nil {
			records = append(records, string(line))
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return records, err
}

func layoutOf(text string) *Layout {
	if strings.HasPrefix(text, "01") {
		return testenv.Must(parseCopybook("c", text, "", Dialect{}))
	}
	return testenv.Must(ParseInline(text))
}

func TestReading(t *testing.T) {
	const table = "01 R. 05 N PIC 9. 05 T PIC X OCCURS 3 DEPENDING N. 05 Z PIC X."
	ebcdic := Format{Encoding: "cp037"}
	for _, c := range []struct {
		name, layout, data string
		format             Format
		want               string
	}{
		{"short lines, empty lines, mixed ends", "a:a2,n:n2", "ab01\r\n\ncd\ref03\x1a", Format{}, "1|ab|1 3|cd|0 4|ef|3"},
		{"stray blanks are an empty line, a full line of them a record", "a:a2,n:n2", "ab01\n \t\n    \n", Format{}, "1|ab|1 3||0"},
		{"typed numbers", "n:s6.2", "  -1.5\n12345+\n    12\n      \n", Format{}, "1|-1.50 2|123.45 3|0.12 4|0.00"},
		{"overpunch", "n:s2", "1{\n1}\n1I\n1R\n", Format{}, "1|10 2|-10 3|19 4|-19"},
		{"overpunch of another table", "n:s2", "1q\n", Format{}, `f: record 1, field n, byte offset 0: "1q" is not a number (hex 31 71); its last digit may carry a sign of another table: try the option "sign" set to unix`},
		{"deleted records keep their number", "a:a2", "ab\n\xff\xff\ncd\n", Format{}, "1|ab 3|cd"},
		{"columns of characters", "a:a2,n:n1", "é€1\nab2\n", Format{}, "1|é€|1 2|ab|2"},
		{"columns of bytes", "a:a3,n:n1", "éa1\nabc2\n", Format{}, "1|éa|1 2|abc|2"},
		{"windows-1252", "a:a2,n:n1", "\xe9\x801\n", Format{}, "1|é€|1"},
		{"utf-8 mark", "a:a2", "\ufeffab\n", Format{}, "1|ab"},
		{"utf-16", "a:a1,n:n1", "\xff\xfe\xac\x201\x00\r\x00\n\x00b\x002\x00", Format{}, "1|€|1 2|b|2"},
		{"no separators", "a:a2", "abcdef\n", Format{}, "1|ab 2|cd 3|ef"},
		{"a partial layout that divides one long line", "a:a1@1,z:a1@40", strings.Repeat("x", 40) + strings.Repeat("y", 40) + "\n", Format{}, "1|x|x 2|y|y"},
		{"a line feed in a packed field", "p:p3", "\x01\x0a\x02\x0c", Format{}, "1|10 2|20"},
		{"titles and trailers", "n:n2", "Title\n01\n02\nEND\n", Format{SkipLines: 1, TrailerBytes: 4}, "2|1 3|2"},
		{"a record that ends early", "a:a1,p:p3", "\x00\x07\x00\x00\xc1\x12\x3d\x00\x05\x00\x00\xc2", ebcdic, "1|A|-123 2|B|"},
		{"a table stored short", table, "\x00\x07\x00\x001az\x00\x08\x00\x002bcz", Format{}, "1|1|a|z 2|2|b|c|z"},
		{"a table stored full", table, "1a  z2bc z", Format{}, "1|1|a|z 2|2|b|c|z"},
		{"short tables that divide by chance", table, "0z3abcz1az", Format{}, "1|0|z 2|3|a|b|c|z 3|1|a|z"},
		{"short tables among wide characters", table, "1€z2éèy0x", Format{}, "1|1|€|z 2|2|é|è|y 3|0|x"},
		{"short tables in UTF-16", table, "\xff\xfe1\x00\xac\x20z\x000\x00y\x000\x00x\x00", Format{}, "1|1|€|z 2|0|y 3|0|x"},
		{"short lines of blanks in EBCDIC", "a:a3", "\xc1\xc2\xc3\x15\x40\x15\xc4\xc5\xc6\x15", Format{Encoding: "cp037", Framing: NL}, "1|ABC 3|DEF"},
		{"only the named line end", "a:a5", "a\nb\r\ncd\r\n", Format{Framing: CRLF, Cut: ByEnding}, "1|a\nb 2|cd"},
		{"short tables that fill no record", table, "0y0z", Format{}, "1|0|y 2|0|z"},
		{"a count too high", table, "4abcz", Format{}, "f: record 1, field N, byte offset 0: the count is 4, but T occurs at most 3 times (hex 34); " + cureLayout},
		{"hexadecimal floats", "01 R. 05 F COMP-1.", "\xc2\x76\xa0\x00\x40\x80\x00\x00", Format{Encoding: "cp037", Framing: Fixed}, "1|-118.625 2|0.5"},
		{"an edited number", "01 R. 05 E PIC $Z,ZZ9.99CR.", "$1,234.50CR\n$    0.07  \n", Format{}, "1|-1234.50 2|0.07"},
		{"a bad packed digit", "a:a1,p:p3", "\xc1\x12\x3c\xc2\x1a\x3c", ebcdic, "1|A|123 f: record 2, field p, byte offset 4: bad packed digit A (hex 1A 3C); " + cureLayout + " and that the file was transferred as binary"},
		{"a size that does not divide", "a:a1,p:p3", "\xc1\x12\x3c\xc2\x12", ebcdic, "f: 5 bytes do not divide into records of 3: that makes 1 and leaves 2 bytes over; " + adviceFor(frame.PartialRecord).Error()},
		{"unasked EBCDIC", "a:a4", "\xc1\xc2\xf1\xf2\xc3\xc4\x40\x40", Format{}, "f: " + ErrLooksEBCDIC.Error()},
	} {
		t.Run(c.name, func(t *testing.T) {
			source := Source{Reader: iotest.OneByteReader(strings.NewReader(c.data)), Name: "f"}
			if got := strings.Join(readAll(source, layoutOf(c.layout), c.format), " "); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

// choppy reads in pieces of random length, as a pipe does.
type choppy struct {
	io.Reader
	random *rand.Rand
}

func (c choppy) Read(p []byte) (int, error) {
	return c.Reader.Read(p[:min(len(p), 1+c.random.IntN(5000))])
}

// Whatever is written is read back, with its framing detected, however it arrives.
func TestEveryFormatRoundTrips(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, text := range []string{"id:n6,name:a30,amount:s11.2", "id:b9,name:a30,amount:p11.2"} {
		for _, encoding := range []string{"utf-8", "utf-16", "utf-16be", "latin1", "cp1252", "cp037", "cp273", "cp500", "cp1047", "cp1140"} {
			for _, framing := range FramingNames()[1:] {
				layout, signs := layoutOf(text), testenv.Must(ParseSigns(SignNames()[random.IntN(len(SignNames()))]))
				var file bytes.Buffer
				w, err := NewWriter(&file, layout, Format{Encoding: encoding, Framing: Framing(framing), Signs: signs})
				if err != nil {
					continue // UTF-16 has no packed fields, and ASCII no NL
				}
				want := writeRandomRecords(t, w, random, []int{1, 7, 9000}[random.IntN(3)])
				for _, size := range []int64{0, int64(file.Len())} {
					source := Source{Reader: choppy{bytes.NewReader(file.Bytes()), random}, Size: size}
					if got := readAll(source, layout, Format{Encoding: encoding, Signs: signs}); !slices.Equal(got, want) {
						t.Errorf("%s in %s, %s: read %d of %d records, last %q, want %q", text, encoding, framing, len(got), len(want), got[max(len(got)-1, 0):], want[len(want)-1])
					}
				}
			}
		}
	}
}

func writeRandomRecords(t *testing.T, w *Writer, random *rand.Rand, count int) (want []string) {
	fields, rec := w.layout.Root.Children, NewRecord(w.layout, w.format.Signs)
	for i := range count {
		name := []string{"Müller", "O'Neil [x]", "", "  indented", "çà"}[random.IntN(5)]
		amount := decimal.New(random.Int64N(2e9)-1e9, 2)
		err := errors.Join(rec.SetInt(fields[0], 0, int64(i)), rec.SetText(fields[1], 0, []byte(name)), rec.SetValue(fields[2], 0, amount), w.Write(rec))
		if err != nil {
			t.Fatal(err)
		}
		want = append(want, fmt.Sprintf("%d|%d|%s|%s", i+1, i, name, amount))
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	return want
}
