package script_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"amt/internal/testenv"
	"amt/recfile"
	"amt/script"
)

// A .lion file in testdata holds programs, separated by lines that start with "---" and a title. Each runs in
// an empty folder, and its marks say what must happen:
//
//	//> text          its next line of output; a closing ¶ shows trailing blanks
//	//! text          the check, or else the run, fails at this line with a message that holds the text;
//	                  "//! path:line: text" is a fault in another file
//	//? text          a warning that holds the text
//	//@ name value    an option: param, stdin, file (ID=PATH), db (ALIAS=ADDRESS), sql (run first), sign, truncate, ebcdic, vendor, wait
//	=== path          the lines up to the next === or --- are that file; those in lib/ are global routines
//	=== as in title   it has the files of that earlier program
//
// A program needs no main routine: statements and definitions may stand by themselves.
type program struct {
	title    string
	source   string // with as many empty lines in front as keep the line numbers of the file
	files    map[string]string
	output   []string
	faults   []string // as "name:line: text"
	warnings []string
	options  [][2]string
	database string // its address, or empty for a SQLite file in the folder
	isTraced bool
	// mayWarn is for programs that say only what their output must be.
	mayWarn bool
}

const programName = "report.lion"

func readPrograms(t testing.TB, path string) []*program {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	p, file := &program{title: "first", files: map[string]string{}}, ""
	programs := []*program{p}
	for i, line := range strings.Split(strings.TrimSuffix(string(content), "\n"), "\n") {
		switch {
		case strings.HasPrefix(line, "---"):
			p = &program{title: strings.TrimSpace(line[3:]), source: strings.Repeat("\n", i+1), files: map[string]string{}}
			file = ""
			programs = append(programs, p)
		case strings.HasPrefix(line, "=== as in "):
			title := strings.TrimPrefix(line, "=== as in ")
			p.files = programs[slices.IndexFunc(programs, func(other *program) bool { return other.title == title })].files
		case strings.HasPrefix(line, "=== "):
			file = line[4:]
			p.files[file] = ""
		case file != "":
			p.files[file] += line + "\n"
		default:
			p.source += line + "\n"
			p.readMarks(line, i+1)
		}
	}
	return slices.DeleteFunc(programs, func(p *program) bool { return strings.TrimSpace(p.source) == "" })
}

var faultPlace = regexp.MustCompile(`(?m)^(\S+\.lion):(\d+):(?:\d+:)? (.*)`)

func (p *program) readMarks(line string, number int) {
	if _, text, ok := strings.Cut(line, "//>"); ok {
		p.output = append(p.output, strings.TrimSuffix(strings.TrimPrefix(text, " "), "¶"))
	}
	if _, text, ok := strings.Cut(line, "//? "); ok {
		p.warnings = append(p.warnings, text)
	}
	if _, text, ok := strings.Cut(line, "//@ "); ok {
		name, value, _ := strings.Cut(text, " ")
		p.options = append(p.options, [2]string{name, value})
	}
	for _, text := range strings.Split(line, "//! ")[1:] {
		text = strings.TrimSpace(text)
		if !faultPlace.MatchString(text) {
			text = fmt.Sprintf("%s:%d: %s", programName, number, text)
		}
		p.faults = append(p.faults, text)
	}
}

func (p *program) apply(t *testing.T, options *script.Options) {
	for _, option := range p.options {
		var err error
		name, value := option[0], option[1]
		switch name {
		case "param":
			options.Param = value
		case "stdin":
			options.Stdin = strings.NewReader(strings.ReplaceAll(value, `\n`, "\n"))
		case "file":
			id, path, _ := strings.Cut(value, "=")
			options.Files[id] = path
		case "sign":
			options.Signs, err = recfile.ParseSigns(value)
		case "db":
			alias, address, _ := strings.Cut(value, "=")
			options.Databases[alias] = address
		case "sql":
			execSQL(t, p.database, value)
		case "truncate":
			options.Truncate = true
		case "vendor":
			options.Vendor = true
		case "ebcdic":
			options.EBCDIC = true
		case "wait":
			options.Wait, err = time.ParseDuration(value)
		default:
			err = errors.New("unknown option " + name)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

func (p *program) run(t *testing.T, lib ...string) {
	t.Chdir(t.TempDir())
	for path, content := range p.files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := os.Stat("lib"); err == nil {
		lib = append(lib, "lib")
	}
	var output bytes.Buffer
	var warnings []string
	options := script.Options{Stdout: &output, Lib: lib, Files: map[string]string{}, Warn: func(text string) { warnings = append(warnings, text) }}
	options.Databases = map[string]string{"": p.database}
	p.apply(t, &options)
	if p.isTraced {
		options.Trace = io.Discard
		options.Cover = func(string, int) *int64 { return new(int64) }
	}
	compiled, err := script.Compile(programName, []byte(p.source), options)
	if err == nil {
		err = compiled.Run(t.Context())
	}
	p.checkFaults(t, err)
	if want := strings.Join(append(p.output, ""), "\n"); output.String() != want {
		t.Errorf("the output is\n%s\nwant\n%s", output.String(), want)
	}
	if !p.mayWarn && !slices.EqualFunc(warnings, p.warnings, strings.Contains) {
		t.Errorf("the warnings are %q, want %q", warnings, p.warnings)
	}
}

func (p *program) checkFaults(t *testing.T, err error) {
	var found [][]string
	if err != nil {
		found = faultPlace.FindAllStringSubmatch(filepath.ToSlash(err.Error()), -1)
		if found == nil {
			t.Errorf("a fault without a place: %v", err)
		}
	}
	for _, fault := range p.faults {
		want := faultPlace.FindStringSubmatch(fault)
		i := slices.IndexFunc(found, func(got []string) bool {
			return got[1] == want[1] && got[2] == want[2] && strings.Contains(got[3], want[3])
		})
		if i < 0 {
			t.Errorf("missing fault %s", fault)
			continue
		}
		found = slices.Delete(found, i, i+1)
	}
	for _, fault := range found {
		t.Errorf("unexpected fault %s", fault[0])
	}
}

// runSource runs a program that is made by a test, and returns its output.
func runSource(t testing.TB, source string, options script.Options) (string, error) {
	var output strings.Builder
	options.Stdout = &output
	program, err := script.Compile(programName, []byte(source), options)
	if err == nil {
		err = program.Run(t.Context())
	}
	return output.String(), err
}

func programFiles(t testing.TB) []string {
	var paths []string
	err := filepath.WalkDir("testdata", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".lion" {
			paths = append(paths, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

func TestPrograms(t *testing.T) {
	for _, path := range programFiles(t) {
		for _, p := range readPrograms(t, path) {
			t.Run(strings.TrimSuffix(filepath.Base(path), ".lion")+"/"+p.title, func(t *testing.T) {
				if len(p.output)+len(p.faults) == 0 {
					t.Fatal("the program expects neither output nor a fault")
				}
				p.run(t)
			})
		}
	}
}

func TestATraceChangesNothing(t *testing.T) {
	for _, path := range programFiles(t) {
		for _, p := range readPrograms(t, path) {
			if strings.Contains(p.title, "million") {
				continue // The trace of such a program takes seconds.
			}
			p.isTraced = true
			t.Run(strings.TrimSuffix(filepath.Base(path), ".lion")+"/"+p.title, func(t *testing.T) { p.run(t) })
		}
	}
}

func TestSharedCases(t *testing.T) {
	cases := testenv.Shared(t, "cases")
	paths, _ := filepath.Glob(filepath.Join(cases, "*.lion"))
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			p := readPrograms(t, path)[0]
			p.mayWarn = true
			p.run(t, filepath.Join(cases, "lib"))
		})
	}
}
