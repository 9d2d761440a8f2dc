package docs_test

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"amt/script"
)

var update = flag.Bool("update", false, "rewrite lion-reference.md")

const referenceHead = `<!-- Generated from the built-in table: go test ./docs -run Reference -update -->
# LION reference

Every built-in type, statement, function, method and system item. The [guide](lion.md) covers definitions, flow,
routines and classes. Brackets mark what may be left out. *Ours* marks what the vendor's LION is not known to
have; see [our dialect](lion-dialect.md).

`

func reference() string {
	var contents []string
	var body strings.Builder
	chapter := ""
	cell := strings.NewReplacer("|", `\|`, "\n", "`<br>`")
	for _, b := range script.Builtins() {
		if b.Chapter != chapter {
			chapter = b.Chapter
			contents = append(contents, fmt.Sprintf("[%s](#%s)", chapter, strings.ReplaceAll(strings.ToLower(chapter), " ", "-")))
			fmt.Fprintf(&body, "\n## %s\n\n| Form | Meaning |\n|---|---|\n", chapter)
		}
		if b.Ours {
			b.Help += " *Ours.*"
		}
		fmt.Fprintf(&body, "| `%s` | %s |\n", cell.Replace(b.Signature), cell.Replace(b.Help))
	}
	return referenceHead + strings.Join(contents, " ·\n") + "\n" + body.String()
}

func TestReferenceIsCurrent(t *testing.T) {
	const path = "lion-reference.md"
	for _, b := range script.Builtins() {
		if b.Signature == "" || b.Help == "" {
			t.Errorf("%s: %q lacks its signature or help", b.Chapter, b.Signature+b.Help)
		}
	}
	if *update {
		if err := os.WriteFile(path, []byte(reference()), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if page, err := os.ReadFile(path); err != nil || string(page) != reference() {
		t.Errorf("%s is stale; run go test ./docs -run Reference -update", path)
	}
}
