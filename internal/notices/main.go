// Notices prints the licences of Go and of the libraries that are linked into amt, for its packages to carry.
package main

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// systems are those of the release. Each links a few packages that the others do not.
var systems = []string{"linux", "darwin", "windows"}

// legalNames begin the names of the files that hold a library's terms.
var legalNames = []string{"LICENSE", "LICENCE", "UNLICENSE", "COPYING", "NOTICE", "PATENTS"}

// library is a module, with the folders of it that may hold terms: those of the linked packages, and all above them.
type library struct {
	root    string
	folders map[string]bool
}

func main() {
	if err := write(os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "notices:", err)
		os.Exit(2)
	}
}

func write(w io.Writer) error {
	libraries, err := linkedLibraries()
	if err != nil {
		return err
	}
	var text bytes.Buffer
	text.WriteString("The amt binary contains the following software, under these terms.\n")
	for _, name := range slices.Sorted(maps.Keys(libraries)) {
		if err := libraries[name].appendTerms(&text, name); err != nil {
			return err
		}
	}
	_, err = text.WriteTo(w)
	return err
}

func linkedLibraries() (map[string]library, error) {
	goRoot, err := runGo(nil, "env", "GOROOT")
	if err != nil {
		return nil, err
	}
	libraries := map[string]library{"Go": {root: goRoot, folders: map[string]bool{".": true}}}
	const template = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}"
	for _, system := range systems {
		listing, err := runGo([]string{"GOOS=" + system, "CGO_ENABLED=0"}, "list", "-deps", "-f", template, "amt/cmd/amt")
		if err != nil {
			return nil, err
		}
		for line := range strings.SplitSeq(listing, "\n") {
			parts := strings.Split(line, "\t")
			name, root, dir := parts[0], parts[1], parts[2]
			if _, isKnown := libraries[name]; !isKnown {
				libraries[name] = library{root: root, folders: map[string]bool{".": true}}
			}
			libraries[name].addFolder(dir)
		}
	}
	return libraries, nil
}

func runGo(environment []string, arguments ...string) (string, error) {
	cmd := exec.Command("go", arguments...)
	cmd.Env = append(os.Environ(), environment...)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	return strings.TrimSpace(string(output)), err
}

func (l library) addFolder(dir string) {
	inside := "." + filepath.ToSlash(strings.TrimPrefix(dir, l.root))
	for folder := path.Clean(inside); folder != "."; folder = path.Dir(folder) {
		l.folders[folder] = true
	}
}

func (l library) appendTerms(text *bytes.Buffer, name string) error {
	found := false
	for _, folder := range slices.Sorted(maps.Keys(l.folders)) {
		entries, err := os.ReadDir(filepath.Join(l.root, folder))
		if err != nil {
			return err
		}
		for _, entry := range entries {
			if entry.IsDir() || !holdsTerms(entry.Name()) {
				continue
			}
			terms, err := os.ReadFile(filepath.Join(l.root, folder, entry.Name()))
			if err != nil {
				return err
			}
			fmt.Fprintf(text, "\n======== %s: %s\n\n%s", name, path.Join(folder, entry.Name()), terms)
			found = true
		}
	}
	if !found {
		return fmt.Errorf("%s has no licence file", name)
	}
	return nil
}

func holdsTerms(fileName string) bool {
	isLegal := func(prefix string) bool { return strings.HasPrefix(strings.ToUpper(fileName), prefix) }
	return slices.ContainsFunc(legalNames, isLegal) && !strings.HasSuffix(fileName, ".go")
}
