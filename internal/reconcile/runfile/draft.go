package runfile

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"amt/internal/base/safefile"
	"amt/internal/base/visible"
	"amt/internal/flow/rows"
)

// Draft writes a first run file for two folders, and returns the files for which it found no partner.
// What the names and the first bytes do not tell, such as the keys, is left as comments to fill in.
// Home is the folder in which the run file will lie.
func Draft(w io.Writer, folders [2]string, home string) (alone []string, _ error) {
	var listed [2]listing
	for side, folder := range folders {
		var err error
		if listed[side], err = listFolder(folder); err != nil {
			return nil, err
		}
	}
	pairs, alone := pairFiles(listed[0].data, listed[1].data)
	if len(pairs) == 0 {
		return nil, fmt.Errorf("no file of %s has a name like that of one in %s", folders[0], folders[1])
	}
	d := draft{layouts: [2][]*found{listed[0].layouts, listed[1].layouts}, names: map[string]bool{}, home: home}
	d.WriteString("# Paths start from the folder of this file, so mend them if you move it.\n")
	d.set("title", folders[0]+" against "+folders[1])
	d.WriteString("# accept = \"known.csv\"\n")
	for _, pair := range pairs {
		d.writePair(pair)
	}
	if len(alone) > 0 {
		d.WriteString("\n# These files have no partner, and are not compared:\n")
	}
	for _, path := range alone {
		fmt.Fprintf(&d.Buffer, "#   %s\n", visible.String(filepath.ToSlash(path)))
	}
	_, err := w.Write(d.Bytes())
	return alone, err
}

type draft struct {
	bytes.Buffer
	layouts [2][]*found
	names   map[string]bool
	home    string
}

// set writes a setting. A string of JSON is one of TOML, once its DEL is spelled out.
func (d *draft) set(key, value string) {
	quoted := rows.AppendJSONString(nil, strings.ReplaceAll(value, "${", "$${"))
	fmt.Fprintf(&d.Buffer, "%s = %s\n", key, bytes.ReplaceAll(quoted, []byte{0x7F}, []byte(`\u007F`)))
}

func (d *draft) writePair(pair [2]*found) {
	d.WriteString("\n[[pair]]\n")
	d.set("name", d.freeName(pair))
	d.set("left", d.pathTo(pair[0]))
	d.set("right", d.pathTo(pair[1]))
	kinds := [2]kind{pair[0].kind(), pair[1].kind()}
	if kinds[0] == xmlFile && kinds[1] == xmlFile {
		d.WriteString("xml = true\n")
		return
	}
	d.writeEncodings(pair)
	if kinds[0] == reportFile || kinds[1] == reportFile {
		d.WriteString("report = true\n")
		if pair[0].hasCarriageControl() || pair[1].hasCarriageControl() {
			d.WriteString("asa = true\n")
		}
		d.WriteString("# mask = ['\\d\\d:\\d\\d:\\d\\d']\n")
		return
	}
	d.writeLayouts(pair, kinds)
	d.WriteString("# key = \"FIELD\"\n")
}

// pathTo returns a file's path as it is seen from the run file.
func (d *draft) pathTo(f *found) string {
	path := f.path
	if !filepath.IsAbs(path) && d.home != "." {
		home := safefile.Canonical(d.home)
		path = filepath.Join(safefile.Canonical(filepath.Dir(path)), filepath.Base(path))
		if relative, err := filepath.Rel(home, path); err == nil {
			path = relative
		}
	}
	return filepath.ToSlash(path)
}

func (d *draft) freeName(pair [2]*found) string {
	base := pair[0].stem
	if len(pair[1].stem) < len(base) {
		base = pair[1].stem
	}
	name := base
	for n := 2; d.names[name]; n++ {
		name = base + "-" + strconv.Itoa(n)
	}
	d.names[name] = true
	return name
}

func (d *draft) writeEncodings(pair [2]*found) {
	const ebcdic = `"cp037" # or another EBCDIC code page`
	isLeft, isRight := pair[0].looksEBCDIC(), pair[1].looksEBCDIC()
	switch {
	case isLeft && !isRight:
		d.WriteString("encoding = " + ebcdic + "\nencoding2 = \"auto\"\n")
	case isLeft:
		d.WriteString("encoding = " + ebcdic + "\n")
	case isRight:
		d.WriteString("encoding2 = " + ebcdic + "\n")
	}
}

// writeLayouts takes the copybooks that are named like the files. B has A's layout unless its folder has another.
func (d *draft) writeLayouts(pair [2]*found, kinds [2]kind) {
	own := [2]*found{namesake(d.layouts[0], pair), namesake(d.layouts[1], pair)}
	key := "layout"
	for side := range 2 {
		layout := own[side]
		if layout == nil && key == "layout" {
			layout = own[1-side]
		}
		switch {
		case kinds[side] == tableFile:
		case layout != nil:
			d.set(key, d.pathTo(layout))
			key = "layout2"
		case key == "layout":
			d.WriteString("# layout = \"RECORD.cpy\"\n")
			return
		}
	}
}
