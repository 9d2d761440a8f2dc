package tools

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"amt/internal/base/charset"
	"amt/recfile"
)

// entry is what every way to a file must see of one record. The number is 0 where a way cannot tell it.
type entry struct {
	number, id, amount int
	name               string
}

// oddFile is a record file that the test builds byte by byte, together with what it holds.
type oddFile struct {
	*rand.Rand
	framing, encoding string
	// table is "" for a layout without one, and otherwise the value of --occurs.
	table string
	// declared says whether the framing is named, or left to be detected.
	declared bool

	content []byte
	entries []entry
	// places counts the records, the deleted records and the blank lines, all of which have a number.
	places int
}

func choose[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func newOddFile(seed uint64) *oddFile {
	f := &oddFile{Rand: rand.New(rand.NewPCG(seed, 0))}
	framings := append(recfile.FramingNames()[1:], "lf", "mixed", "fixed")
	f.framing = framings[seed%uint64(len(framings))]
	f.encoding = choose(f.Rand, "utf-8", "cp1252", "cp037")
	f.table = choose(f.Rand, "", "", "full", "short")
	f.declared = f.framing != "mixed" && f.IntN(2) == 0
	switch {
	case f.framing == "nl":
		f.encoding = "cp037"
	case f.isLines() && f.encoding == "cp037":
		f.encoding = "utf-8"
	}
	f.addRecord()
	places := 2 + f.IntN(9)
	if seed < 42 && seed%7 == 0 {
		places = 12_000 // This reaches past the sample that guesses go by, and past the first batch.
	}
	for range places {
		f.addPlace()
	}
	f.addRecord()
	f.finish()
	return f
}

func (f *oddFile) isLines() bool {
	return slices.Contains([]string{"lf", "crlf", "mixed", "cr", "nl"}, f.framing)
}

// canDelete is false where only the counts in a record tell its length.
func (f *oddFile) canDelete() bool { return f.framing != "fixed" || f.table != "short" }

func (f *oddFile) copybook() string {
	table := ""
	if f.table != "" {
		table = "05 N PIC 9.\n05 T PIC 99 OCCURS 0 TO 3 DEPENDING ON N.\n"
	}
	return "01 R.\n05 ID PIC 9(7).\n05 NAME PIC X(6).\n" + table + "05 AMOUNT PIC 9(4).\n05 NOTE PIC X(4).\n"
}

// flags describes the file to a command.
func (f *oddFile) flags() []string {
	flags := []string{"-l", "r.cpy", "-e", f.encoding}
	if f.declared {
		flags = append(flags, "--framing", f.framing)
	}
	return flags
}

// definitions describes the file to a LION program.
func (f *oddFile) definitions() string {
	ending := ""
	if f.declared {
		ending = " ending '" + strings.Replace(f.framing, "fixed", "none", 1) + "'"
	}
	return fmt.Sprintf("r : copybook 'r.cpy'\nf : file 'f' layout r encoding '%s'%s\n", f.encoding, ending)
}

func (f *oddFile) addPlace() {
	switch n := f.IntN(8); {
	case n == 0 && f.isLines():
		f.frame(f.encode(choose(f.Rand, "", "", "  ")))
	case n == 1 && f.canDelete():
		f.frame(bytes.Repeat([]byte{0xFF}, len(f.text(entry{}, 3))))
	default:
		f.addRecord()
	}
}

// newEntry returns a record for the next place. Its id is unique, and in no order.
func (f *oddFile) newEntry() entry {
	number := f.places + 1
	name := choose(f.Rand, "Ada", "Bo", "Zoë", "Müller", "Jansen", "É")
	return entry{number: number, id: 100_000*f.IntN(100) + number, amount: f.IntN(9000), name: name}
}

func (f *oddFile) addRecord() {
	e := f.newEntry()
	used := f.IntN(4)
	text := f.text(e, used)
	if len(f.entries) == 0 {
		// The first record is whole and has an unused occurrence, which shows how the file is stored.
		e.name = "Müller"
		text = strings.TrimRight(f.text(e, 1), " ") + "note"
	} else if f.isLines() && f.table == "" && f.IntN(3) == 0 {
		text = strings.TrimRight(text, " ")
	}
	f.entries = append(f.entries, e)
	f.frame(f.encode(text))
}

// text spells a record whose table, if the layout has one, has that many occurrences in use.
func (f *oddFile) text(e entry, used int) string {
	table := ""
	if f.table != "" {
		table = fmt.Sprint(used) + strings.Repeat("77", used)
	}
	if f.table == "full" {
		table += strings.Repeat("00", 3-used)
	}
	return fmt.Sprintf("%07d%-6s%s%04d    ", e.id, e.name, table, e.amount)
}

func (f *oddFile) encode(text string) []byte {
	if f.encoding == "utf-8" {
		return []byte(text)
	}
	set, _ := charset.Lookup(f.encoding)
	var encoded []byte
	for _, r := range text {
		b, _ := set.Byte(r)
		encoded = append(encoded, b)
	}
	return encoded
}

// frame adds one place to the content.
func (f *oddFile) frame(record []byte) {
	f.places++
	size := uint16(len(record))
	if !strings.HasSuffix(f.framing, "-excl") {
		size += 4
	}
	before, after := make([]byte, 0, 8), ""
	switch f.framing {
	case "bdw":
		before = append(binary.BigEndian.AppendUint16(before, size+4), 0, 0)
		before = append(binary.BigEndian.AppendUint16(before, size), 0, 0)
	case "spanned":
		f.addSegments(record)
		return
	case "len4":
		before = binary.BigEndian.AppendUint32(before, uint32(len(record)))
	case "len4-le":
		before = binary.LittleEndian.AppendUint32(before, uint32(len(record)))
	case "len2":
		before = binary.BigEndian.AppendUint16(before, uint16(len(record)))
	case "len2-le":
		before = binary.LittleEndian.AppendUint16(before, uint16(len(record)))
	case "rdw", "rdw-excl":
		before = append(binary.BigEndian.AppendUint16(before, size), 0, 0)
	case "rdw-le", "rdw-le-excl":
		before = binary.LittleEndian.AppendUint16(append(before, 0, 0), size)
	case "mixed":
		after = choose(f.Rand, "\n", "\r\n")
	default:
		after = map[string]string{"lf": "\n", "crlf": "\r\n", "cr": "\r", "nl": "\x15"}[f.framing]
	}
	f.content = append(f.content, slices.Concat(before, record, []byte(after))...)
}

// addSegments adds a record in three segments, each in a block of its own.
func (f *oddFile) addSegments(record []byte) {
	const first, last, middle = 1, 2, 3
	cuts := []int{0, 1 + f.IntN(5), 7 + f.IntN(5), len(record)}
	for i, code := range []byte{first, middle, last} {
		segment := record[cuts[i]:cuts[i+1]]
		f.content = append(f.content, 0, byte(len(segment)+8), 0, 0, 0, byte(len(segment)+4), code, 0)
		f.content = append(f.content, segment...)
	}
}

// finish gives the file one of the odd ends that transfers and editors leave.
func (f *oddFile) finish() {
	switch n := f.IntN(5); {
	case n == 0 && f.isLines():
		f.content = bytes.TrimRight(f.content, "\r\n\x15")
	case n == 1 && f.isLines() && f.encoding != "cp037":
		f.content = append(f.content, 0x1A)
	case n == 2 && f.isLines():
		f.frame(nil)
	case n == 0 && f.framing == "fixed" && f.encoding != "cp037":
		f.content = append(f.content, '\n')
	}
}
