package safefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Canonical returns the one path of a file, by whatever path it is named. The working folder may lie behind a link too.
func Canonical(path string) string {
	path = Resolve(path)
	if absolute, err := filepath.Abs(path); err == nil {
		return spelledAsOnDisk(Resolve(absolute))
	}
	return path
}

// Resolve follows the symbolic links in path, also when the file that they lead to does not exist yet.
func Resolve(path string) string {
	const maxLinks = 40
	for range maxLinks {
		if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
			path = filepath.Join(dir, filepath.Base(path))
		}
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(link) {
			link = filepath.Join(filepath.Dir(path), link)
		}
		path = link
	}
	return path
}

// Fold returns the same text for names that some file system takes for one: those that differ in letter case, or
// in whether an accent is a character of its own.
func Fold(name string) string { return strings.ToLower(strings.ToUpper(norm.NFC.String(name))) }

// SamePath reports whether two paths lead to the same name in the same folder. The file need not exist yet.
func SamePath(a, b string) bool { return SameCanonical(Canonical(a), Canonical(b)) }

// SameCanonical is SamePath for paths that Canonical has returned. They can still differ in letter case.
func SameCanonical(a, b string) bool {
	if a == b {
		return true
	}
	if Fold(a) != Fold(b) {
		return false
	}
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	if firstErr == nil || secondErr == nil {
		return firstErr == nil && secondErr == nil && os.SameFile(first, second)
	}
	folder := filepath.Dir(a)
	if folder == a || !SameCanonical(folder, filepath.Dir(b)) {
		return false
	}
	return filepath.Base(a) == filepath.Base(b) || IgnoresCase(folder)
}

// IgnoresCase reports whether names that differ only in letter case may be one file in a folder. It tries that out
// with a file of its own.
func IgnoresCase(folder string) bool {
	probe, err := os.CreateTemp(folder, temporaryMark+"*.tmp")
	if parent := filepath.Dir(folder); errors.Is(err, fs.ErrNotExist) && parent != folder {
		return IgnoresCase(parent)
	}
	if err != nil {
		return true
	}
	_ = probe.Close() // It is empty.
	defer func() { _ = os.Remove(probe.Name()) }()
	_, err = os.Lstat(filepath.Join(folder, strings.ToUpper(filepath.Base(probe.Name()))))
	return err == nil
}

// Keys gives paths their keys in a map, such that all paths to one file have one key. The zero Keys is ready for use.
type Keys struct{ byFolded map[string][]string }

// Of returns the key of a path, which is the canonical form of the first path to that file.
func (k *Keys) Of(path string) string {
	path = Canonical(path)
	folded := Fold(path)
	for _, key := range k.byFolded[folded] {
		if SameCanonical(key, path) {
			return key
		}
	}
	if k.byFolded == nil {
		k.byFolded = map[string][]string{}
	}
	k.byFolded[folded] = append(k.byFolded[folded], path)
	return path
}
