package rows

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"amt/internal/base/table"
)

// decodeAll returns a line for each row, with its cells and without its own text, and the rows as a Copier writes them.
func decodeAll(text string, f Format, options DecodeOptions) (lines []string, copied string, err error) {
	decoder, err := NewDecoder(strings.NewReader(text), "t", f, options)
	if err != nil {
		return nil, "", err
	}
	defer func() { _ = decoder.Close() }()
	var out bytes.Buffer
	copier := NewCopier(&out, decoder.Dialect(), decoder.Columns())
	var batch table.Batch
	for err == nil {
		err = decoder.Read(&batch)
		for i := range batch.Len() {
			line, row := fmt.Sprint(batch.Line(i)), batch.Row(i)
			for range decoder.Columns() {
				var cell table.Cell
				cell, row = row.Next()
				line += fmt.Sprintf(" %q", cell.Data)
			}
			lines = append(lines, line)
		}
		err = errors.Join(err, copier.Write(&batch))
	}
	if errors.Is(err, io.EOF) {
		err = copier.Close()
	}
	return lines, out.String(), err
}

// The fast ways of a Decoder must agree with the Reader, which takes a byte at a time, in rows, lines and errors.
func TestDecoderAgreesWithReader(t *testing.T) {
	cells := []string{
		"", " ", "a", "12.5", "id", "é", `"q"`, `""`, `"a,b"`, "\"x\ny\"", `"a""b"`, `a"b`, `'=x`, `'a`, `a\tb`, "1.2E+11", "\x1a", `"a" `,
		strings.Repeat("x", 31), strings.Repeat("y", 32), strings.Repeat("z", 9000),
	}
	rare := []string{",", "\t", "\r", "\n", `"`, `"a"b`}
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 0))
		format, separator := CSV, ","
		if seed%3 == 0 {
			format, separator = TSV, "\t"
		}
		lineEnd := []string{"\n", "\r\n"}[random.IntN(2)]
		width := 1 + random.IntN(4)
		text := strings.Join([]string{"id", "b", "c", "d"}[:width], separator) + lineEnd
		variety := 1 + random.IntN(len(cells))
		for range random.IntN(60) {
			row := make([]string, width)
			for i := range row {
				row[i] = cells[random.IntN(variety)]
				if random.IntN(300) == 0 {
					row[i] = rare[random.IntN(len(rare))]
				}
			}
			text += strings.Join(row, separator) + lineEnd
		}
		options := ReadOptions{HeaderLine: 1}
		got, copied, gotErr := decodeAll(text, format, DecodeOptions{ReadOptions: options, KeepText: seed%2 == 0})
		want, wantErr := readLines(NewReader(strings.NewReader(text), "t", format, options))
		if fmt.Sprint(got, gotErr) != fmt.Sprint(want, wantErr) {
			t.Fatalf("seed %d:\ngot  %.300s, %v\nwant %.300s, %v", seed, fmt.Sprint(got), gotErr, fmt.Sprint(want), wantErr)
		}
		if gotErr != nil {
			continue
		}
		again, _, err := decodeAll(copied, format, DecodeOptions{ReadOptions: options})
		if err != nil || withoutLineNumbers(again) != withoutLineNumbers(got) {
			t.Fatalf("seed %d: the copy has other rows (%v):\n%.600q\n%.600q", seed, err, text, copied)
		}
	}
}

func readLines(reader *Reader) (lines []string, err error) {
	for {
		row, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return lines, nil
		}
		if err != nil {
			return lines, err
		}
		line := fmt.Sprint(row.Line)
		for _, cell := range row.Cells {
			line += fmt.Sprintf(" %q", cell.Value)
		}
		lines = append(lines, line)
	}
}

func withoutLineNumbers(lines []string) (all string) {
	for _, line := range lines {
		all += strings.TrimLeft(line, "0123456789") + "\n"
	}
	return all
}

func TestACopyHasTheBytesOfItsInput(t *testing.T) {
	long := strings.Repeat("{\"a\": [1, 2],\t\"b\": \"\\u00e9\"}\n", 5000)
	for _, c := range []struct {
		format   Format
		encoding string
		text     string
	}{
		{CSV, "", "\xEF\xBB\xBFa;b\r\n\"x\";é\r\n"},
		{CSV, "", "sep=;\nThe title\na;b\nZo\xEB;'=1\n"},
		{CSV, "", "a, b, \n1, \"x,y\",\n"},
		{TSV, "", "\xFF\xFEa\x00\t\x00b\x00\r\x00\n\x00\xE9\x00\t\x00\\\x00\r\x00\n\x00"},
		{CSV, "shift_jis", "a,b\n\x93\xFA,1\n"},
		{CSV, "cp037", "\x81\x6B\x82\x25\xF1\x6B\xF2\x25"},
		{JSON, "", "[\n{\"a\": {\"b\": []}},\n{}\n]\n"},
		{CSV, "", "a,b\né,x\x00y\n"},
		{JSON, "", "[]\n"},
		{JSONL, "", long},
	} {
		options := DecodeOptions{ReadOptions: ReadOptions{Encoding: c.encoding}, KeepText: true}
		if _, copied, err := decodeAll(c.text, c.format, options); copied != c.text {
			t.Errorf("got %.100q and %v, want %.100q", copied, err, c.text)
		}
	}
}

func TestAKeyMayFirstAppearInTheLastObject(t *testing.T) {
	const objects = 12_000 // They overflow the memory of the spool.
	text := strings.Repeat(`{"a": "`+strings.Repeat("x", 800)+"\"}\n", objects) + `{"late": 1.50}`
	lines, _, err := decodeAll(text, JSONL, DecodeOptions{})
	if err != nil || len(lines) != objects+1 {
		t.Fatalf("got %d rows and %v", len(lines), err)
	}
	if want := fmt.Sprint(objects+1, ` "" "1.50"`); lines[objects] != want {
		t.Errorf("got %s, want %s", lines[objects], want)
	}
}
