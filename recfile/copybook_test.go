package recfile

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

// copybookCases returns pairs of a copybook and what it must give: its listing, or an error.
func copybookCases(t testing.TB) []txtar.File {
	text, err := os.ReadFile("testdata/copybooks.txtar")
	if err != nil {
		t.Fatal(err)
	}
	return txtar.Parse(text).Files
}

func listing(layout *Layout) string {
	var text strings.Builder
	fmt.Fprintf(&text, "size %d\n", layout.Size)
	for f := range layout.Fields() {
		fmt.Fprintf(&text, "%s %d+%d %s\n", f.Label(), f.Offset+1, f.Extent(), f.Type())
	}
	return text.String()
}

func TestCopybooks(t *testing.T) {
	for _, c := range copybookCases(t) {
		source, want, _ := strings.Cut(string(c.Data), "=>\n")
		for name, end := range map[string]string{"lf": "\n", "crlf": "\r\n", "cr": "\r"} {
			t.Run(c.Name+"/"+name, func(t *testing.T) {
				_, record, _ := strings.Cut(c.Name, ":")
				layout, err := parseCopybook("c", strings.ReplaceAll(source, "\n", end), record, Dialect{})
				got := fmt.Sprintln(err)
				if err == nil {
					got = listing(layout)
				}
				if got != want {
					t.Errorf("got:\n%swant:\n%s", got, want)
				}
			})
		}
	}
}

// FuzzCopybook holds that whatever parses has its fields inside the record, and can read any bytes.
func FuzzCopybook(f *testing.F) {
	for _, c := range copybookCases(f) {
		source, _, _ := strings.Cut(string(c.Data), "=>\n")
		f.Add(source, []byte("\x00\x08\x00\x00\xF1\xF2\x01\x2C"))
	}
	f.Fuzz(func(t *testing.T, source string, data []byte) {
		layout, err := parseCopybook("c", source, "", Dialect{})
		if err != nil || layout.Size > 1<<12 {
			return
		}
		for field := range layout.Fields() {
			if field.Offset < 0 || field.Offset+field.Extent() > layout.Size {
				t.Fatalf("%s lies outside the record", field.Label())
			}
		}
		for _, format := range []Format{{}, {Encoding: "cp037"}, {Framing: LF}, {Framing: RDW, Encoding: "cp037"}, {Framing: Fixed, Occurs: Short}} {
			readEverything(layout, format, data)
		}
	})
}

func readEverything(layout *Layout, format Format, data []byte) {
	r, err := NewReader(Source{Reader: strings.NewReader(string(data))}, layout, format)
	view, _ := NewView(layout, ViewOptions{AllBranches: true, Fillers: true})
	if err != nil || view.AddAll() != nil {
		return
	}
	w, _ := NewWriter(io.Discard, layout, Format{Encoding: "cp500", Framing: RDW})
	keys := NewKeyEncoder([]Key{{Field: layout.Root}}, r.Collation())
	for {
		rec, err := r.Next()
		if IsDataError(err) {
			continue
		} else if err != nil {
			return
		}
		_, _ = view.Presence(rec)
		for _, c := range view.Columns {
			_, _, _ = rec.AppendValue(nil, c.Field, c.Shift)
		}
		_, _ = keys.Append(nil, rec)
		_ = w.Write(rec)
		_ = NewRecord(layout, "").Load(rec, layout)
	}
}
