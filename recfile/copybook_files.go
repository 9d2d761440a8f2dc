package recfile

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
)

const maxCopybookSize = 16 << 20

// copyPathSetting is Dialect.CopyPath.
const copyPathSetting remedy.Setting = "copy path"

// copybookExtensions are tried in order, and in any case.
var copybookExtensions = []string{"", ".cpy", ".cbl", ".cob", ".copy"}

func readCopybook(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	content, err := io.ReadAll(io.LimitReader(file, maxCopybookSize+1))
	if err != nil {
		return "", err
	}
	if len(content) > maxCopybookSize {
		return "", fmt.Errorf("%s is no copybook: it is larger than the limit of 16 MiB", path)
	}
	source, err := charset.Decode(content)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return source, nil
}

// copyFinder finds the copybooks that COPY statements name.
type copyFinder struct {
	// folders are searched after that of the file with the statement.
	folders []string
	// size adds up the text that was found. Each form in which the outer file is tried counts again.
	size int
}

func newCopyFinder(outermost, copyPath string) *copyFinder {
	return &copyFinder{folders: slices.Concat(
		[]string{filepath.Dir(outermost)}, filepath.SplitList(copyPath), filepath.SplitList(os.Getenv("COBCPY")),
	)}
}

func (c *copyFinder) find(name, library, from string) (path, text string, err error) {
	folders := slices.Compact(slices.Concat([]string{filepath.Dir(from)}, c.folders))
	path = findMember(folders, library, name)
	if path == "" {
		return "", "", remedy.Errorf("the copybook %s is not in %s; name its folder with %s", name, strings.Join(folders, ", "), copyPathSetting)
	}
	text, err = readCopybook(path)
	c.size += len(text)
	if c.size > 4*maxCopybookSize {
		return "", "", fmt.Errorf("the copied text is larger than the limit of %d MiB", 4*maxCopybookSize>>20)
	}
	return path, text, err
}

// findMember prefers the library's folder, but a library is often only a name for the whole search path.
func findMember(folders []string, library, name string) string {
	if filepath.IsAbs(name) {
		return findFile(filepath.Dir(name), filepath.Base(name))
	}
	for _, within := range slices.Compact([]string{library, strings.ToLower(library), ""}) {
		for _, folder := range folders {
			if path := findFile(filepath.Join(folder, within, filepath.Dir(name)), filepath.Base(name)); path != "" {
				return path
			}
		}
	}
	return ""
}

// findFile returns the regular file in a folder that has the name, with or without an extension.
func findFile(folder, name string) string {
	entries, _ := os.ReadDir(folder) // A folder that cannot be listed may still hold the file under its exact name.
	for _, extension := range copybookExtensions {
		spellings := []string{name + extension}
		for _, entry := range entries {
			if strings.EqualFold(entry.Name(), name+extension) {
				spellings = append(spellings, entry.Name())
			}
		}
		for _, spelling := range spellings {
			path := filepath.Join(folder, spelling)
			if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
				return path
			}
		}
	}
	return ""
}
