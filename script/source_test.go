package script_test

import (
	"strings"
	"testing"

	"amt/internal/base/charset"
	"amt/script"
)

func TestSourceAsPeopleSaveIt(t *testing.T) {
	const source = "#!/usr/bin/env amt\ns : string // €\ns := 'café ' &\n\u00A0\u00A0'crème'\nsme (s)"
	for _, encoding := range []string{"utf-8", "utf-16le", "utf-16be", "cp1252"} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			set := charset.Named(encoding)
			for _, mark := range []string{"", set.BOM()} {
				saved, err := set.AppendEncoded([]byte(mark), []byte(strings.ReplaceAll(source, "\n", lineEnd)))
				if err != nil {
					t.Fatal(err)
				}
				if got, err := runSource(t, string(saved), script.Options{}); got != "café crème\n" {
					t.Errorf("%s with %q and %q gives %q and %v", encoding, mark, lineEnd, got, err)
				}
			}
		}
	}
}

func TestAbsurdNestingGivesOneShortError(t *testing.T) {
	const n = 20_000
	for _, source := range []string{
		"sme (" + strings.Repeat("(", n) + "1" + strings.Repeat(")", n) + ")",
		"sme (" + strings.Repeat("not ", n) + "true)",
		"sme (1" + strings.Repeat(" + 1", n) + ")",
		"sme (today" + strings.Repeat(".dd", n) + ")",
		strings.Repeat("if true\n", n) + strings.Repeat("endif\n", n),
		strings.Repeat("if true then ", n) + "exit",
		strings.Repeat("r : structure\n", n),
		"l : " + strings.Repeat("list (", n),
	} {
		_, err := runSource(t, source, script.Options{})
		if err == nil || !strings.Contains(err.Error(), "nested more than 1000 deep") || len(err.Error()) > 1000 {
			t.Errorf("%.30s gives %.1000v", source, err)
		}
	}
}
