package script_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"amt/internal/testenv"
	"amt/script"
)

const restartFolder = "report.amt-restart"

func writeFiles(t *testing.T, files map[string]string) {
	t.Helper()
	for path, content := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
}

// folderContent returns the files in the working folder, apart from databases and indexes.
func folderContent(t *testing.T) map[string]string {
	files := map[string]string{}
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.Contains(path, ".ix-") && !strings.HasSuffix(path, ".db") {
			files[filepath.ToSlash(path)] = string(testenv.Must(os.ReadFile(path)))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// snapshots is a trace that copies the working folder at each line, just as a kill would leave it.
type snapshots struct {
	folder string
	places []string
}

func (s *snapshots) path(n int) string { return filepath.Join(s.folder, fmt.Sprint(n)) }

func (s *snapshots) Write(line []byte) (int, error) {
	if err := os.CopyFS(s.path(len(s.places)), os.DirFS(".")); err != nil {
		panic(err)
	}
	s.places = append(s.places, string(line))
	return len(line), nil
}

func TestRecoveryAfterEachStatement(t *testing.T) {
	for _, p := range readPrograms(t, "testdata/restart.lion") {
		t.Run(p.title, func(t *testing.T) {
			t.Chdir(testenv.QuickDir(t))
			writeFiles(t, p.files)
			options := script.Options{Files: map[string]string{}}
			if _, err := os.Stat("lib"); err == nil {
				options.Lib = []string{"lib"}
			}
			p.apply(t, &options)
			stops := &snapshots{folder: testenv.QuickDir(t)}
			options.Trace = stops
			want, err := runSource(t, p.source, options)
			if err != nil {
				t.Fatal(err)
			}
			wantFiles := folderContent(t)
			options.Trace = nil
			options.Recover = true
			for n, place := range stops.places {
				if testing.Short() && n%5 != 0 {
					continue
				}
				t.Chdir(stops.path(n))
				got, err := runSource(t, p.source, options)
				if files := folderContent(t); err != nil || got != want || !maps.Equal(files, wantFiles) {
					t.Fatalf("stopped at %sgot %q, %v and\n%q\nwant %q and\n%q", place, got, err, files, want, wantFiles)
				}
			}
		})
	}
}

// copying stops after its third record, unless it has been recovered.
const copying = `begin_definitions
options
    recovery n
var
    n : integer
    line : string
    r : structure
        k : numeric 2
    end_structure
    f_in : file 'in.txt'
    f_out : file 'out.txt'
    f_keys : file 'keys.dat' layout r
end_definitions
readfile (f_in, line)
    n += 1
    r.k := n
    writefile (f_out, line)
    f_keys.addrec (r)
    if n = 2 then srn ()
    if n = 3 and not si-recover then abort ('stop', saverecovery)
endread
sme (n)
`

const fourLines = "a\nb\nc\nd\n"

func stopCopying(t *testing.T, input string) {
	t.Helper()
	t.Chdir(testenv.QuickDir(t))
	writeFiles(t, map[string]string{"in.txt": input})
	if _, err := runSource(t, copying, script.Options{}); !script.IsAbort(err) {
		t.Fatal(err)
	}
}

func expectCopied(t *testing.T, input string) {
	t.Helper()
	got, err := runSource(t, copying, script.Options{Recover: true})
	want := map[string]string{"in.txt": input, "out.txt": fourLines, "keys.dat": "01\n02\n03\n04\n"}
	if files := folderContent(t); got != "4\n" || err != nil || !maps.Equal(files, want) {
		t.Errorf("got %q, %v and %q", got, err, files)
	}
}

func expectError(t *testing.T, err error, message string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), message) {
		t.Errorf("got %v, want %q", err, message)
	}
}

func TestRecoveryOfInputAsPeopleSaveIt(t *testing.T) {
	var packed bytes.Buffer
	out := gzip.NewWriter(&packed)
	testenv.Must(out.Write([]byte(fourLines)))
	if err := out.Close(); err != nil {
		t.Fatal(err)
	}
	const utf16 = "\xff\xfea\x00\n\x00b\x00\n\x00c\x00\n\x00d\x00\n\x00"
	for _, input := range []string{packed.String(), "\ufeffa\r\nb\r\nc\r\nd", "a\rb\rc\rd\r", utf16} {
		stopCopying(t, input)
		expectCopied(t, input)
	}
}

func TestARefusedRecoveryChangesNothing(t *testing.T) {
	recovering := script.Options{Recover: true}
	for _, c := range []struct {
		message string
		files   map[string]string
		source  string
		options script.Options
	}{
		{message: "has a restart point in"},
		{message: "has a restart point in", source: "sme ('no SRN is left')"},
		{message: "the program has changed", source: copying + "sme (1)", options: recovering},
		{message: `--param was not given when the run started, and is "x" now`, options: script.Options{Recover: true, Param: "x"}},
		{message: "the input file in.txt has changed", files: map[string]string{"in.txt": "a\nb\nc\nD\n"}, options: recovering},
		{message: "it had 8 bytes, and has 10 now", files: map[string]string{"in.txt": fourLines + "e\n"}, options: recovering},
		{message: "out.txt no longer holds the 4 bytes", files: map[string]string{"out.txt": "a\n"}, options: recovering},
		{message: "another program has changed keys.dat", files: map[string]string{"keys.dat": "01\n02\n03\n77\n"}, options: recovering},
		{message: "another program has changed keys.dat", files: map[string]string{"keys.dat": "01\n02\n99\n"}, options: recovering},
		{message: "point.json is damaged", files: map[string]string{restartFolder + "/point.json": `{"version":1,"ru`}, options: recovering},
		{message: "needs a newer amt", files: map[string]string{restartFolder + "/point.json": `{"version":2,"run":[]}`}, options: recovering},
	} {
		t.Run(c.message, func(t *testing.T) {
			stopCopying(t, fourLines)
			stopped := folderContent(t)
			writeFiles(t, c.files)
			before := folderContent(t)
			if c.source == "" {
				c.source = copying
			}
			_, err := runSource(t, c.source, c.options)
			expectError(t, err, c.message)
			if after := folderContent(t); !maps.Equal(before, after) {
				t.Errorf("the files were %q, and are %q", before, after)
			}
			writeFiles(t, stopped)
			expectCopied(t, fourLines)
		})
	}
}

func TestWhatRemovesAPoint(t *testing.T) {
	for _, c := range []struct {
		source  string
		options script.Options
	}{
		{"srn ()", script.Options{FromStart: true}},
		{"f : file 'new.txt'; f.create (temp); srn (); abort ('no')", script.Options{FromStart: true}},
		{"n : integer; n := 1 / n; srn ()", script.Options{FromStart: true}},
		{"sme (1)", script.Options{FromStart: true}},
	} {
		stopCopying(t, fourLines)
		_, err := runSource(t, c.source, c.options)
		files := slices.Sorted(maps.Keys(folderContent(t)))
		if _, missing := os.Stat(restartFolder); missing == nil || len(files) != 3 {
			t.Errorf("%s ended with %v, and left %q", c.source, err, files)
		}
	}
}

// onLine is an output that calls a function for each write.
type onLine func()

func (f onLine) Write(p []byte) (int, error) {
	f()
	return len(p), nil
}

// runWithin returns the outcome of second, which runs while a report is at its STDERR.
func runWithin(t *testing.T, source string, options script.Options, second func() error) (outcome error) {
	options.Stderr = onLine(func() { outcome = second() })
	if _, err := runSource(t, source, options); err != nil {
		t.Fatal(err)
	}
	return outcome
}

func TestOneRunAtATime(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = "srn (); stderr ('now')"
	for _, options := range []script.Options{{}, {Recover: true}, {FromStart: true}} {
		err := runWithin(t, source, script.Options{}, func() error {
			_, err := runSource(t, source, options)
			return err
		})
		expectError(t, err, "is already running")
	}
}

func TestStreamsAreRefusedBeforeTheRun(t *testing.T) {
	t.Chdir(t.TempDir())
	output, err := runSource(t, "f : file '-'; sme ('never'); srn ()", script.Options{})
	expectError(t, err, "the file id F is standard input or output")
	if files := folderContent(t); output != "" || len(files) > 0 {
		t.Errorf("got %q and %q", output, files)
	}
	_, err = runSource(t, "srn ()", script.Options{Print: "/dev/stdout"})
	expectError(t, err, "/dev/stdout is a pipe or device")
}

// TestStoredPoint recovers a run that the first release with restart points has left.
func TestStoredPoint(t *testing.T) {
	sample := os.DirFS(testenv.Must(filepath.Abs("testdata/restart-v1")))
	t.Chdir(t.TempDir())
	if err := os.CopyFS(".", sample); err != nil {
		t.Fatal(err)
	}
	t.Chdir("stopped")
	source := string(testenv.Must(os.ReadFile("report.txt")))
	output, err := runSource(t, source, script.Options{Recover: true})
	writeFiles(t, map[string]string{"stdout": output, "report.txt": ""})
	got := folderContent(t)
	delete(got, "report.txt")
	t.Chdir("../recovered")
	if want := folderContent(t); err != nil || !maps.Equal(got, want) {
		t.Errorf("got %v and %q, want %q", err, got, want)
	}
}

func TestAReportIsNotRunAgainForOneThatItHasStarted(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFiles(t, map[string]string{"second.lion": "srn ()\nif not si-recover then abort (saverecovery)\nsme ('second', si-param)"})
	const first = "sme ('first'); startreport ('second', '', 'x')"
	if output, err := runSource(t, first, script.Options{}); output != "first\n" || !script.IsAbort(err) {
		t.Fatalf("got %q and %v", output, err)
	}
	_, err := runSource(t, first, script.Options{})
	expectError(t, err, "has done its work, but second.lion, which it starts, has not")
	output, err := runSource(t, first, script.Options{Recover: true})
	if files := folderContent(t); output != "second x\n" || err != nil || len(files) != 1 {
		t.Errorf("got %q, %v and %q", output, err, files)
	}
}

func TestTheNullDeviceCanBeRecovered(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = `f_in, f_out : file; line : string; l : printlayout; 'x'; end_printlayout
readfile (f_in, line); writefile (f_out, 'x'); print (l); srn (); writefile (f_out, 'x'); print (l); srn ()
if not si-recover then abort (saverecovery, restart)
writefile (f_out, 'x'); print (l); srn (); sme (f_in.eof)`
	options := script.Options{Print: os.DevNull, Files: map[string]string{"f_in": os.DevNull, "f_out": os.DevNull}}
	if output, err := runSource(t, source, options); output != "TRUE\n" || err != nil {
		t.Errorf("got %q and %v", output, err)
	}
}

func TestAFileThatREADTakesInItsOwnOrderIsAnInput(t *testing.T) {
	t.Chdir(t.TempDir())
	const source = "r : alpha 1; f : file 'in.txt' layout r\nf.read (r); srn ()\nif not si-recover then abort (saverecovery)\nf.read (r); sme (r)"
	writeFiles(t, map[string]string{"in.txt": fourLines})
	_, _ = runSource(t, source, script.Options{})
	writeFiles(t, map[string]string{"in.txt": "w\nx\ny\nz\n"})
	_, err := runSource(t, source, script.Options{Recover: true})
	expectError(t, err, "the input file in.txt has changed")
	writeFiles(t, map[string]string{"in.txt": fourLines})
	if output, err := runSource(t, source, script.Options{Recover: true}); output != "b\n" || err != nil {
		t.Errorf("got %q and %v", output, err)
	}
}
