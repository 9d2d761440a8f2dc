package tools

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// patternCase is two files whose differences all share one pattern. Their lines are given with | between them.
type patternCase struct {
	name, extensions, left, right string
	flags, claim                  string
}

func patternCases() []patternCase {
	const ids = "-k id"
	return []patternCase{
		{"offset", "txt txt", "1100|2250", "1101|2251", "-k id -l id:a1,v:n3.2", "B is A plus 0.01"},
		{"digits in text", "txt txt", "1100|2250", "1101|2251", "-k id -l id:a1,v:a3", "B is A plus 1"},
		{"days", "txt txt", "120240131|220240228", "120240201|220240229", "-k id -l id:a1,v:n8 --date v=CCYYMMDD", "B is 1d later"},
		{"days in two spellings", "txt csv", "1240131|2240228", "id,v|1,2024-01-30|2,2024-02-27", "-k id -l id:a1,v:n6 --date v=YYMMDD", "B is 1d earlier"},
		{"null", "txt csv", "1000|2000", "id,v|1,|2,", "-k id -l id:a1,v:n3", "B is null where A is zero"},
		{"no value", "txt csv", "1001|2002", "id,v|1,|2,", "-k id -l id:a1,v:n3", "B has no value"},
		{"rounding", "csv csv", "id,v|1,1.236|2,7.251|3,0.005", "id,v|1,1.24|2,7.25|3,0.01", ids, "rounded to 2 decimals"},
		{"brackets", "csv csv", "id,price [EUR]|1,1.00|2,2.00", "id,price [EUR]|1,1.01|2,2.01", ids, "price [EUR]: in both"},
		{"comma", "csv csv", `id,"a,b=c"|1,x|2,y`, `id,"a,b=c"|1,X|2,Y`, ids, "letter case"},
		{"swapped", "csv csv", "id,v|1,2024-01-02|2,2024-03-04", "id,v|1,2024-02-01|2,2024-04-03", ids, "day and month are swapped"},
		{"codes", "csv csv", `id,v|1,a:b|2,a:b|3,|4,`, `id,v|1,"c,d"|2,"c,d"|3,-|4,-`, ids, "is replaced by"},
		{"codes with blanks", "csv csv", "id,v|1, a|2, a", "id,v|1,a|2,a", ids, "only the blanks differ"},
		{"composition", "csv csv", "id,v|1,é|2,ü", "id,v|1,e\u0301|2,u\u0308", ids, "another Unicode form"},
		{"nested", "jsonl jsonl", `{"id":1,"l":[{"v":1.0},{"v":2.0}]}`, `{"id":1,"l":[{"v":1.5},{"v":2.5}]}`, ids, "l[*].v: in both"},
		{"array", "jsonl jsonl", `{"id":1,"l":["a","b"]}`, `{"id":1,"l":["A","B"]}`, ids, "l: in both"},
		{"attribute", "xml xml", `<r xmlns:p="u"><o p:s="a"/><o p:s="b"/></r>`, `<r xmlns:q="u"><o q:s="A"/><o q:s="B"/></r>`, "--xml", "@p:s: in both"},
		{"element", "xml xml", `<r xmlns="u"><v>1</v><v>5</v></r>`, `<r xmlns="u"><v>-1</v><v>-5</v></r>`, "--xml", "the sign is flipped"},
		{"heading", "rpt rpt", "A 2024-01-31 9:00|B 2024-01-31 9:00", "A 2024-02-01 10:15|B 2024-02-01 10:15", "--report", "only the date and the time differ"},
		{"masked heading", "rpt rpt", "A job7 PAGE 1|B job7 PAGE 2", "A job8 PAGE 9|B job8 PAGE 10", "--report --mask job.", "only the page number differs"},
	}
}

func TestTheRuleOfAPatternCoversItsDifferences(t *testing.T) {
	for _, c := range patternCases() {
		t.Run(c.name, func(t *testing.T) {
			command := c.command(t)
			listing := run(t, "", command...)
			_, rule, hasRule := strings.Cut(listing, "; rule: ")
			if !hasRule || !strings.Contains(listing, c.claim) {
				t.Fatalf("want %q with a rule in\n%s", c.claim, listing)
			}
			rule, _, _ = strings.Cut(rule, "\n")
			for _, word := range regexp.MustCompile(`'[^']*'|\S+`).FindAllString(rule, -1) {
				command = append(command, strings.Trim(word, "'"))
			}
			if again := run(t, "", command...); !strings.Contains(again, " 0 changed, 0 left only, 0 right only") {
				t.Errorf("with %s:\n%s", rule, again)
			}
		})
	}
}

func TestAPatternThatNoRuleCoversNamesNone(t *testing.T) {
	for _, c := range []patternCase{
		{"amounts", "rpt rpt", "BOLTS 1,200.50|NUTS 80.00", "BOLTS 1,200.50-|NUTS 80.00-", "--report", "one number differs: the sign is flipped\n"},
		{"no layout", "txt txt", "1a|2b", "1A|2B", "-k 1-1", "only the letter case differs\n"},
		{"past the layout", "txt txt", "1a|2b", "1A|2B", "-k id -l id:a1", "only the letter case differs\n"},
	} {
		if listing := run(t, "", c.command(t)...); !strings.Contains(listing, c.claim) {
			t.Errorf("%s: want %q in\n%s", c.name, c.claim, listing)
		}
	}
}

func (c patternCase) command(t *testing.T) []string {
	command := []string{"compare"}
	for side, lines := range []string{c.left, c.right} {
		path := filepath.Join(t.TempDir(), "file."+strings.Fields(c.extensions)[side])
		if err := os.WriteFile(path, []byte(strings.ReplaceAll(lines, "|", "\n")+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		command = append(command, path)
	}
	return slices.Concat(command, strings.Fields(c.flags))
}
