package runfile

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/flow/source"
)

// found is a file in one of the two folders.
type found struct {
	path string
	// name is its path within the folder, in small letters and without .gz or .zst. The stem lacks the extension too.
	name, stem string
}

// kind is what an extension says of a file.
type kind int

const (
	recordFile kind = iota
	tableFile
	reportFile
	xmlFile
	layoutFile
)

func (f *found) kind() kind {
	if source.FormatByName(f.name) != "" {
		return tableFile
	}
	switch path.Ext(f.name) {
	case ".rpt", ".lst", ".lis", ".prn":
		return reportFile
	case ".xml":
		return xmlFile
	case ".cpy", ".cbl", ".cob", ".copy":
		return layoutFile
	}
	return recordFile
}

// start returns nothing of a file that cannot be read. The run will say why.
func (f *found) start() []byte {
	stream, err := source.Opener{}.Open(f.path)
	if err != nil {
		return nil
	}
	defer stream.Close()
	sample, _ := io.ReadAll(io.LimitReader(stream, 64<<10))
	return sample
}

func (f *found) looksEBCDIC() bool { return f.kind() != tableFile && charset.LooksEBCDIC(f.start()) }

// hasCarriageControl reports whether a report starts with the ASA control for a new page, and goes on with such controls.
func (f *found) hasCarriageControl() bool {
	const ebcdicOne = 0xF1
	start := f.start()
	if charset.LooksEBCDIC(start) {
		return start[0] == ebcdicOne
	}
	for line := range bytes.Lines(start) {
		if strings.IndexByte(" 0-+1\r\n", line[0]) < 0 {
			return false
		}
	}
	return bytes.HasPrefix(start, []byte("1"))
}

type listing struct{ data, layouts []*found }

// listFolder leaves out what is hidden, and what is no regular file.
func listFolder(folder string) (listed listing, _ error) {
	if info, err := os.Stat(folder); err != nil {
		return listed, err
	} else if !info.IsDir() {
		return listed, fmt.Errorf("%s is a file, not a folder", folder)
	}
	err := fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return fmt.Errorf("%s: %w", folder, err)
		}
		isHidden := name != "." && strings.HasPrefix(entry.Name(), ".")
		if isHidden && entry.IsDir() {
			return fs.SkipDir
		}
		if !isHidden {
			listed.add(filepath.Join(folder, name), name)
		}
		return nil
	})
	return listed, err
}

func (l *listing) add(fullPath, name string) {
	if info, err := os.Stat(fullPath); err == nil && !info.Mode().IsRegular() {
		return
	}
	name = strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".zst")
	f := &found{path: fullPath, name: name, stem: strings.TrimSuffix(name, path.Ext(name))}
	if f.kind() == layoutFile {
		l.layouts = append(l.layouts, f)
	} else {
		l.data = append(l.data, f)
	}
}

// pairFiles pairs by ever looser likenesses of the names, and only where neither file has a second candidate.
func pairFiles(left, right []*found) (pairs [][2]*found, alone []string) {
	partners := map[*found]*found{}
	for _, areAlike := range []func(a, b *found) bool{
		func(a, b *found) bool { return a.name == b.name },
		func(a, b *found) bool { return a.stem == b.stem },
		func(a, b *found) bool { return a.hasQualifier(b.stem) || b.hasQualifier(a.stem) },
	} {
		only := func(f *found, others []*found) *found {
			return onlyOne(others, func(other *found) bool { return partners[other] == nil && areAlike(f, other) })
		}
		for _, a := range left {
			if b := only(a, right); b != nil && only(b, left) == a {
				partners[a] = b
				partners[b] = a
			}
		}
	}
	for i, f := range slices.Concat(left, right) {
		if partners[f] == nil {
			alone = append(alone, f.path)
		} else if i < len(left) {
			pairs = append(pairs, [2]*found{f, partners[f]})
		}
	}
	return pairs, alone
}

// hasQualifier reports whether a data set's name, such as PROD.ACCOUNTS.PS, has a word between its dots.
func (f *found) hasQualifier(stem string) bool {
	return strings.Count(f.name, ".") > 1 && strings.Contains("."+path.Base(f.name)+".", "."+path.Base(stem)+".")
}

// onlyOne returns the file that fits, or nil if none or several do.
func onlyOne(files []*found, fits func(*found) bool) (only *found) {
	for _, f := range files {
		if !fits(f) {
			continue
		}
		if only != nil {
			return nil
		}
		only = f
	}
	return only
}

// namesake returns the layout that is named like one of a pair's files.
func namesake(layouts []*found, pair [2]*found) *found {
	return onlyOne(layouts, func(layout *found) bool {
		name := path.Base(layout.stem)
		return name == path.Base(pair[0].stem) || name == path.Base(pair[1].stem)
	})
}
