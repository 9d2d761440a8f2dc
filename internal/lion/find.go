package lion

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Program is the path of a source file.
type Program struct {
	Path string
	// Folder is the folder in which the file was found. It is empty if the file itself was named.
	Folder string
}

// Find returns the files among the paths, and the .lion files at any depth in the folders, each once.
// It passes over hidden files and folders. A folder without any program is an error.
func Find(paths []string) ([]Program, error) {
	var programs []Program
	seen := map[string]bool{}
	add := func(p Program) {
		if path := filepath.Clean(p.Path); !seen[path] {
			seen[path] = true
			programs = append(programs, p)
		}
	}
	for _, path := range paths {
		if !isFolder(path) {
			add(Program{Path: path})
			continue
		}
		found, err := sourcesIn(path)
		if err != nil {
			return nil, err
		}
		for _, source := range found {
			add(Program{Path: source, Folder: path})
		}
	}
	return programs, nil
}

func sourcesIn(folder string) (sources []string, _ error) {
	// With the separator at its end, a link to a folder is followed.
	root := folder + string(filepath.Separator)
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || path == root:
			return err
		case isHidden(entry.Name()) && entry.IsDir():
			return fs.SkipDir
		case !isHidden(entry.Name()) && !entry.IsDir() && strings.EqualFold(filepath.Ext(path), ".lion"):
			sources = append(sources, path)
		}
		return nil
	})
	if err == nil && sources == nil {
		return nil, fmt.Errorf("the folder %s holds no .lion file", folder)
	}
	return sources, err
}

func isHidden(name string) bool { return strings.HasPrefix(name, ".") }

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
