// Package layers_test holds the source to the layers of docs/architecture.md.
package layers_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"amt/internal/testenv"
)

// layers lists the folders from the top down. A package may import its own layer and those after it.
var layers = []string{
	"cmd",
	"tools",
	"internal/progress",
	"internal/signoff",
	"internal/reconcile",
	"internal/pipeline",
	"internal/lion",
	"script",
	"internal/flow",
	"merge",
	"internal/record",
	"recfile",
	"xmltool",
	"internal/base",
}

// scaffolding is what only tests and the benchmark use.
var scaffolding = []string{"docs", "internal/bench", "internal/layers", "internal/notices", "internal/roff", "internal/testenv"}

// banned lists what a folder may not import even though the layers would allow it.
var banned = map[string][]string{
	"script/internal/fileid": {"amt/script/internal/interp", "amt/script/internal/syntax"},
	"internal/pipeline":      {"amt/script/internal/interp"},
}

func TestImportsPointDown(t *testing.T) {
	for name, file := range productFiles(t) {
		own := layerOf(name)
		if own < 0 {
			t.Errorf("%s is in no layer", name)
			continue
		}
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			folder, isOurs := strings.CutPrefix(imported, "amt/")
			switch {
			case isOurs && layerOf(folder) < own:
				t.Errorf("%s imports %s, which is not below it", name, imported)
			case slices.Contains(banned[path.Dir(name)], imported):
				t.Errorf("%s may not import %s", name, imported)
			case strings.HasPrefix(imported, "github.com/spf13/") && layers[own] != "tools":
				t.Errorf("%s imports %s, but only tools knows the command line", name, imported)
			}
		}
	}
}

func TestEnginesNameNoFlag(t *testing.T) {
	flag := regexp.MustCompile(`(^|[\s("])(--[a-z]{2,}|-[elko] )`)
	firstEngine := slices.Index(layers, "merge")
	for name, file := range productFiles(t) {
		if layerOf(name) < firstEngine || within(name, "internal/base/remedy") {
			continue
		}
		for node := range ast.Preorder(file) {
			literal, isLiteral := node.(*ast.BasicLit)
			if isLiteral && flag.MatchString(literal.Value) {
				t.Errorf("%s names a flag; give it a remedy instead: %s", name, literal.Value)
			}
		}
	}
}

func within(name, folder string) bool {
	return name == folder || strings.HasPrefix(name, folder+"/")
}

func layerOf(name string) int {
	return slices.IndexFunc(layers, func(folder string) bool { return within(name, folder) })
}

// productFiles parses the Go files that go into the binary on some system, by their paths from the root.
func productFiles(t *testing.T) map[string]*ast.File {
	root := testenv.Root(t)
	files := map[string]*ast.File{}
	err := filepath.WalkDir(root, func(full string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		name := filepath.ToSlash(testenv.Must(filepath.Rel(root, full)))
		isHidden := name != "." && strings.HasPrefix(entry.Name(), ".")
		if entry.IsDir() && (isHidden || slices.Contains(scaffolding, name)) {
			return fs.SkipDir
		}
		if !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return nil
		}
		files[name], err = parser.ParseFile(token.NewFileSet(), full, nil, parser.SkipObjectResolution)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}
