// Package docs_test runs the examples of the README and of every page here.
package docs_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"amt/internal/testenv"
)

// TestPages runs each page in a scratch folder that has a copy of examples/. The word after a fence says
// what its block is:
//
//	console          commands after "$ ", each followed by its output, in which "..." stands for any text;
//	                 a cd holds for the rest of the page
//	lion             a program whose output is its "//> " comments
//	LANG file=NAME   a file for later blocks
//	text             syntax or a diagram
//	sh               commands that install, test, time or release the project itself
func TestPages(t *testing.T) {
	testenv.Need(t, "bash")
	root := testenv.Root(t)
	binary := testenv.Build(t)
	pages, err := filepath.Glob("*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range append(pages, filepath.Join(root, "README.md")) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			s := &scratch{t: t, dir: t.TempDir(), bin: filepath.Dir(binary)}
			if err := os.CopyFS(filepath.Join(s.dir, "examples"), os.DirFS(filepath.Join(root, "examples"))); err != nil {
				t.Fatal(err)
			}
			for _, b := range blocksOf(t, page) {
				s.run(b)
			}
		})
	}
}

type block struct{ info, body string }

var fence = regexp.MustCompile("(?ms)^```([^\n]*)\n(.*?)^```$")

func blocksOf(t *testing.T, page string) []block {
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	var blocks []block
	for _, match := range fence.FindAllStringSubmatch(string(text), -1) {
		blocks = append(blocks, block{info: match[1], body: match[2]})
	}
	return blocks
}

type scratch struct {
	t        *testing.T
	dir, bin string
}

var expectedLine = regexp.MustCompile(`(?m)//>(?: (.*))?$`)

func (s *scratch) run(b block) {
	if _, name, ok := strings.Cut(b.info, " file="); ok {
		s.write(name, b.body)
		return
	}
	switch b.info {
	case "console":
		s.runConsole(b.body)
	case "lion":
		s.write("example.lion", b.body)
		var want strings.Builder
		for _, match := range expectedLine.FindAllStringSubmatch(b.body, -1) {
			want.WriteString(match[1] + "\n")
		}
		s.expect("amt script example.lion", want.String())
	case "text", "sh":
	default:
		s.t.Errorf("no test knows a block marked %q:\n%s", b.info, b.body)
	}
}

func (s *scratch) runConsole(body string) {
	for _, step := range strings.Split("\n"+body, "\n$ ")[1:] {
		command, want, _ := strings.Cut(step, "\n")
		for strings.HasSuffix(command, `\`) || strings.HasSuffix(command, "|") {
			var more string
			more, want, _ = strings.Cut(want, "\n")
			command += "\n" + more
		}
		s.expect(command, want)
		if folder, ok := strings.CutPrefix(command, "cd "); ok {
			s.dir = filepath.Join(s.dir, folder)
		}
	}
}

func (s *scratch) write(name, body string) {
	path := filepath.Join(s.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		s.t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(body), 0o666); err != nil {
		s.t.Fatal(err)
	}
}

// expect judges a command by its output alone: a page that cares for the exit status prints it.
func (s *scratch) expect(command, want string) {
	cmd := exec.Command("bash", "-c", command)
	cmd.Dir = s.dir
	if strings.HasPrefix(command, "go run ") {
		cmd.Dir = testenv.Root(s.t)
	}
	cmd.Env = append(os.Environ(), "PATH="+s.bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	output, err := cmd.CombinedOutput()
	if !matches(string(output), want) {
		s.t.Errorf("$ %s\n%s(%v)\nbut the page shows:\n%s", command, output, err, want)
	}
}

var trailingBlanks = regexp.MustCompile(`(?m)[ \t]+$`)

func matches(got, want string) bool {
	tidy := func(text string) string { return strings.TrimRight(trailingBlanks.ReplaceAllString(text, ""), "\n") }
	pattern := strings.ReplaceAll(regexp.QuoteMeta(tidy(want)), `\.\.\.`, `.*`)
	return regexp.MustCompile(`(?s)\A` + pattern + `\z`).MatchString(tidy(got))
}
