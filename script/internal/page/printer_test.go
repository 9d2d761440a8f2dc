package page

import (
	"bufio"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// Whatever is printed where, each line comes out once and in order, on full pages with both margins.
func TestPagesKeepTheirShape(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		must := func(err error) {
			if err != nil {
				t.Fatal(err)
			}
		}
		var out, want, got strings.Builder
		p := NewPrinter(&Sheet{Out: bufio.NewWriter(&out), Holds: rapid.Bool().Draw(t, "holds")})
		p.Length = rapid.Int64Range(3, 9).Draw(t, "length")
		must(p.AddHeader(Margin{Print: func() { must(p.Print(fmt.Appendf(nil, "top %d\n", p.Number), NextLine)) }}))
		must(p.AddFooter(Margin{Print: func() { must(p.Print([]byte("foot\n"), NextLine)) }, Height: 1}))
		for i := range rapid.IntRange(1, 20).Draw(t, "prints") {
			lines := strings.Repeat(fmt.Sprintln(i), rapid.IntRange(1, 4).Draw(t, "height"))
			want.WriteString(lines)
			must(p.Print([]byte(lines), rapid.Int64Range(NextLine, 11).Draw(t, "line")))
		}
		must(p.EndPage())
		p.Sheet.Release()
		must(p.Sheet.Out.Flush())
		for i, page := range strings.Split(out.String(), "\f") {
			body, hasTop := strings.CutPrefix(page, fmt.Sprintf("top %d\n", i+1))
			body, hasFoot := strings.CutSuffix(body, "foot\n")
			if !hasTop || !hasFoot || int64(strings.Count(page, "\n")) != p.Length || strings.TrimSpace(body) == "" {
				t.Fatalf("page %d is %q", i+1, page)
			}
			for line := range strings.FieldsSeq(body) {
				got.WriteString(line + "\n")
			}
		}
		if got.String() != want.String() {
			t.Fatalf("got %q, want %q", got.String(), want.String())
		}
	})
}
