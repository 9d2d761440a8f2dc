package recfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"amt/internal/testenv"
)

// Both ways to add a record must put the same bytes in the same place.
func TestAddAndExtendAgree(t *testing.T) {
	const table = "01 R. 05 A PIC X(3). 05 N PIC 9. 05 T PIC X OCCURS 0 TO 3 DEPENDING N. 05 Z PIC 9."
	longASCII := strings.Repeat("abc\n", sampleSize/2)
	for _, c := range []struct {
		name, layout, before, text, after string
		format                            Format
	}{
		{"no last line end", "a:a3", "abc\r\ndef", "new", "abc\r\ndef\r\nnew\r\n", Format{}},
		{"half a line end", "a:a3", "abc\r\ndef\r", "new", "abc\r\ndef\r\nnew\r\n", Format{}},
		{"Ctrl-Z", "a:a3", "abc\n\x1a", "new", "abc\nnew\n", Format{}},
		{"fixed records and a newline", "a:a3", "abcdef\n", "new", "abcdefnew", Format{Framing: Fixed}},
		{"UTF-16", "a:a1", "\xff\xfea\x00\n\x00b\x00", "n", "\xff\xfea\x00\n\x00b\x00\n\x00n\x00\n\x00", Format{}},
		{"headers and a newline", "a:a3", "\x00\x07\x00\x00abc\n", "new", "\x00\x07\x00\x00abc\x00\x07\x00\x00new", Format{}},
		{"only the named line end", "a:a3", "abc\r\nd\n", "new", "abc\r\nd\n\r\nnew\r\n", Format{Framing: CRLF, Cut: ByEnding}},
		{"lines stored short", table, "abc1x7\ndef08\n", "new", "abc1x7\ndef08\nnew00\n", Format{}},
		{"headers stored full", table, "\x00\x0c\x00\x00abc1x  7", "new", "\x00\x0c\x00\x00abc1x  7\x00\x0c\x00\x00new0   0", Format{}},
		{"an encoding that shows late", "a:a3", longASCII + "\xe9t\xe9\n", "çà", longASCII + "\xe9t\xe9\n\xe7\xe0 \n", Format{}},
	} {
		layout := layoutOf(c.layout)
		rec := NewRecord(layout, "")
		if err := rec.SetText(layout.Root.Children[0], 0, []byte(c.text)); err != nil {
			t.Fatal(err)
		}
		ways := map[string]func(files *Files, path string) error{
			"Add": func(files *Files, path string) error {
				f := testenv.Must(files.Open(path, layout, c.format))
				return errors.Join(f.Add(rec, layout), f.Close())
			},
			"Extend": func(files *Files, path string) error {
				w := testenv.Must(files.Extend(path, layout, c.format))
				return errors.Join(w.Write(rec), w.Flush())
			},
		}
		for way, add := range ways {
			t.Run(c.name+"/"+way, func(t *testing.T) {
				var files Files
				defer files.Close()
				path := filepath.Join(t.TempDir(), "f")
				if err := errors.Join(os.WriteFile(path, []byte(c.before), 0o666), add(&files, path)); err != nil {
					t.Fatal(err)
				}
				if got := string(testenv.Must(os.ReadFile(path))); got != c.after {
					t.Errorf("the file ends in %q, want %q", got[max(len(got)-40, 0):], c.after[max(len(c.after)-40, 0):])
				}
			})
		}
	}
}

func TestMixedReader(t *testing.T) {
	layouts := []*Layout{layoutOf("a:a2"), layoutOf("a:a4")}
	for data, want := range map[string]string{
		"H1détaH2\r\n":      "1:H1 2:déta 3:H2 EOF",
		"\xff\xffH1d\xe9ta": "2:H1 3:déta EOF",
		"H1de":              "1:H1 f: record 2, byte offset 2: the file ends 2 bytes into a record of 4",
	} {
		r := testenv.Must(NewMixedReader(Source{Reader: iotest.OneByteReader(strings.NewReader(data)), Name: "f"}, Format{}))
		var got string
		for i := 0; ; i++ {
			layout := layouts[i%2]
			rec, err := r.Next(layout)
			if err != nil {
				got += err.Error()
				break
			}
			got += fmt.Sprintf("%d:%s ", rec.Number, rec.AppendColumns(nil, 0, layout.Size))
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %s, want %s", data, got, want)
		}
	}
}
