package main

import (
	"debug/buildinfo"
	"strings"
	"testing"

	"amt/internal/testenv"
)

func TestEveryLinkedModuleHasItsTerms(t *testing.T) {
	testenv.Need(t, "go")
	var notices strings.Builder
	if err := write(&notices); err != nil {
		t.Fatal(err)
	}
	headings := []string{"======== Go: LICENSE"}
	for _, module := range testenv.Must(buildinfo.ReadFile(testenv.Build(t))).Deps {
		headings = append(headings, "======== "+module.Path+" "+module.Version+": ")
	}
	for _, heading := range headings {
		if !strings.Contains(notices.String(), heading) {
			t.Errorf("no heading %q", heading)
		}
	}
}
