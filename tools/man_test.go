package tools

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"amt/internal/roff"
	"amt/internal/testenv"
	"amt/script"
)

// TestManPages holds man/ to the commands and to LION's built-ins. With UPDATE=1 it writes the pages.
func TestManPages(t *testing.T) {
	const cure = "run UPDATE=1 go test ./tools -run ManPages"
	dir := filepath.Join(testenv.Root(t), "man")
	update := os.Getenv("UPDATE") != ""
	pages := map[string]string{"amt-lion.7": lionPage()}
	for _, cmd := range allCommands() {
		pages[linkName(cmd)+".1"] = commandPage(cmd)
	}
	stored, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range stored {
		if pages[file.Name()] == "" && (!update || os.Remove(filepath.Join(dir, file.Name())) != nil) {
			t.Errorf("man/%s describes no command: %s", file.Name(), cure)
		}
	}
	for name, want := range pages {
		path := filepath.Join(dir, name)
		if update {
			if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if got, _ := os.ReadFile(path); string(got) != want {
			t.Errorf("man/%s is stale: %s", name, cure)
		}
	}
}

func commandPage(cmd *cobra.Command) string {
	p := roff.New(linkName(cmd), 1, cmd.Short)
	p.Section("Synopsis")
	p.Synopsis(cmd.CommandPath(), strings.TrimPrefix(usageLine(cmd), cmd.CommandPath()))
	p.Section("Description")
	for _, paragraph := range description(cmd) {
		if isVerbatim(paragraph) {
			p.Verbatim(paragraph)
		} else {
			p.Paragraph(paragraph)
		}
	}
	for _, section := range append(commandSections(cmd), flagSections(cmd, "Options")...) {
		p.Section(section.title)
		for _, e := range section.entries {
			p.Item(e.name, e.text)
		}
	}
	if !cmd.HasParent() {
		p.Section("Environment")
		p.Item("TMPDIR", "The folder for what a sort cannot hold in memory.")
		p.Item("NO_COLOR", "If not empty, nothing is coloured.")
		p.Item("TERM", "If `dumb`, there is no colour and no progress bar.")
	}
	p.Section("Examples")
	if strings.Contains(cmd.Example, "examples/") {
		p.Paragraph("The folder `examples` comes with amt; the Debian package has it in `/usr/share/doc/amt`.")
	}
	p.Commands(cmd.Example)
	p.SeeAlso(relatedPages(cmd)...)
	return p.String()
}

func relatedPages(cmd *cobra.Command) []string {
	var pages []string
	cmd.VisitParents(func(parent *cobra.Command) { pages = append(pages, linkName(parent)+"(1)") })
	for _, child := range cmd.Commands() {
		if !child.Hidden {
			pages = append(pages, linkName(child)+"(1)")
		}
	}
	if !cmd.HasParent() || cmd.Name() == "script" || cmd.Flag("where") != nil {
		pages = append(pages, "amt-lion(7)")
	}
	return pages
}

func lionPage() string {
	p := roff.New("amt-lion", 7, "The built-in types, statements and functions of LION")
	p.Section("Description")
	p.Paragraph("LION is the report language that `amt script` runs, and in which `--where` takes its conditions. " +
		"Names match in any case. Brackets enclose what may be left out, and the type of a result follows a colon.")
	p.Paragraph("An entry marked (amt) is one that the vendor's LION is not known to have.")
	chapter := ""
	for _, builtin := range script.Builtins() {
		if builtin.Chapter != chapter {
			chapter = builtin.Chapter
			p.Section(chapter)
		}
		if builtin.Ours {
			builtin.Help += " (amt)"
		}
		p.Item(builtin.Signature, builtin.Help)
	}
	p.SeeAlso("amt(1)", "amt-script(1)")
	return p.String()
}
