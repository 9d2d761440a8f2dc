package tools

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"amt/internal/testenv"
)

// run runs a command in this process and returns its standard output. Exit status 2 fails the test.
func run(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	s := &session{stdin: strings.NewReader(stdin), stdout: &stdout, stderr: &stderr, args: append([]string{"amt"}, args...)}
	root := newRoot(s)
	root.SetArgs(args)
	if s.report(root.Execute()) == exitTrouble {
		t.Fatalf("amt %q: %s", args, &stderr)
	}
	return stdout.String()
}

// sharedSet is a public record file, with the flags that read it.
type sharedSet struct {
	file, copybook string
	flags          []string
	skips          []string
}

func (s sharedSet) describe(t *testing.T) []string {
	return append([]string{"-l", testenv.Shared(t, "data", s.copybook), "-e", "cp037"}, s.flags...)
}

func (s sharedSet) read(t *testing.T, format string) string {
	return run(t, "", slices.Concat([]string{"read", testenv.Shared(t, "data", s.file), "--to", format}, s.describe(t), s.skips)...)
}

func variants(specs ...string) (flags []string) {
	for _, spec := range specs {
		flags = append(flags, "--variant", spec)
	}
	return flags
}

var (
	contacts = variants("CONTACTS: SEGMENT-ID = 'P'", "TAXPAYER-NUM: TAXPAYER-TYPE = 'N'")

	sharedSets = map[string]sharedSet{
		"test1":  {file: "cobrix/test1_data/example.bin", copybook: "cobrix/test1_copybook.cob"},
		"test3":  {file: "cobrix/test3_data/TRAN2.AUG31.DATA.dat", copybook: "cobrix/test3_copybook.cob"},
		"test5":  {file: "cobrix/test5_data/COMP.DETAILS.SEP30.DATA.dat", copybook: "cobrix/test5_copybook.cob", flags: contacts},
		"test5b": {file: "cobrix/test5b_data/COMP.DETAILS.FEB02.DATA.RDW.BE.dat", copybook: "cobrix/test5_copybook.cob", flags: contacts},
		"test13a": {
			file: "cobrix/test13a_data/TRAN2.JUN24.DATA.dat", copybook: "cobrix/test13a_file_header_footer.cob",
			skips: []string{"--skip-bytes", "10", "--trailer-bytes", "12"},
		},
		"CLIENT": {
			file: "aws-mdu/CLIENT.EBCDIC.txt", copybook: "aws-mdu/COBKS05.cpy",
			flags: variants("CLIENT-HEADER: CLIENT-TYPE = 0", "CLIENT-ADDRESS: CLIENT-TYPE = 2"),
		},
		"COBVBFM2": {file: "aws-mdu/COBVBFM2.EBCDIC.txt", copybook: "aws-mdu/COBVBFM2.cpy"},
		"DALYTRAN": {file: "carddemo/EBCDIC/AWS.M2.CARDDEMO.DALYTRAN.PS", copybook: "carddemo/cpy/CVTRA06Y.cpy"},
		"EXPORT": {
			file: "carddemo/EBCDIC/AWS.M2.CARDDEMO.EXPORT.DATA.PS", copybook: "carddemo/cpy/CVEXPORT.cpy",
			flags: variants("EXPORT-CUSTOMER-DATA: EXPORT-REC-TYPE = 'C'", "EXPORT-ACCOUNT-DATA: EXPORT-REC-TYPE = 'A'",
				"EXPORT-TRANSACTION-DATA: EXPORT-REC-TYPE = 'T'", "EXPORT-CARD-XREF-DATA: EXPORT-REC-TYPE = 'X'",
				"EXPORT-CARD-DATA: EXPORT-REC-TYPE = 'D'"),
		},
	}
)

func sharedLines(t *testing.T, path string) []string {
	text, err := os.ReadFile(testenv.Shared(t, "data", path))
	if err != nil {
		t.Fatal(err)
	}
	return linesOf(string(text))
}

func linesOf(text string) []string {
	return strings.Split(strings.TrimRight(strings.ReplaceAll(text, "\r", ""), "\n"), "\n")
}

// flatValue is a value in a JSON document, under its own key.
type flatValue struct{ name, text string }

// flatten lists a document's values in order. Numbers lose the zeros that pad them.
func flatten(t *testing.T, document string) (values []flatValue) {
	decoder := json.NewDecoder(strings.NewReader(document))
	decoder.UseNumber()
	var walk func(name string)
	walk = func(name string) {
		token, err := decoder.Token()
		if err != nil {
			t.Fatalf("%v in %s", err, document)
		}
		switch token := token.(type) {
		case json.Delim:
			for decoder.More() {
				if token == '{' {
					key, _ := decoder.Token()
					name = strings.ReplaceAll(fmt.Sprint(key), "_", "-")
				}
				walk(name)
			}
			_, _ = decoder.Token()
		case json.Number:
			values = append(values, flatValue{name, bareNumber(token.String())})
		default:
			values = append(values, flatValue{name, fmt.Sprint(token)})
		}
	}
	walk("")
	return values
}

func bareNumber(text string) string {
	if strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return strings.TrimLeft(text, "0")
}

// Cobrix shows every REDEFINES branch, so its answer holds more values than ours.
func TestCobrixAnswers(t *testing.T) {
	for name, folder := range map[string]string{"test1": "test1", "test3": "test3", "test5": "test5", "test5b": "test5", "test13a": "test13"} {
		t.Run(name, func(t *testing.T) {
			set := sharedSets[name]
			ours := set.read(t, "jsonl")
			if name == "test13a" {
				sorted := run(t, "", slices.Concat([]string{"sort", testenv.Shared(t, "data", set.file), "-k", "company-id,amount"}, set.describe(t), set.skips)...)
				ours = run(t, sorted, append([]string{"read", "--to", "jsonl"}, set.describe(t)...)...)
			}
			for i, answer := range sharedLines(t, filepath.Join("cobrix", folder+"_expected", name+".txt")) {
				got := flatten(t, linesOf(ours)[i])
				want := slices.DeleteFunc(flatten(t, answer), func(theirs flatValue) bool {
					return !slices.ContainsFunc(got, func(v flatValue) bool { return v.name == theirs.name })
				})
				if len(got) < 4 || !slices.Equal(got, want) {
					t.Errorf("record %d: got %v, want %v", i+1, got, want)
				}
			}
		})
	}
}

func TestDataUtilitiesAnswers(t *testing.T) {
	for _, name := range []string{"CLIENT", "COBVBFM2"} {
		ours := linesOf(sharedSets[name].read(t, "jsonl"))
		answers := sharedLines(t, "aws-mdu/"+name+".ASCII.txt")
		if len(ours) != len(answers) {
			t.Fatalf("%s: %d records, want %d", name, len(ours), len(answers))
		}
		for i, answer := range answers {
			got, want := flatten(t, ours[i]), strings.Split(strings.TrimRight(answer, "|"), "|")
			if !slices.EqualFunc(got, want, func(v flatValue, text string) bool { return v.text == text || v.text == bareNumber(text) }) {
				t.Errorf("%s record %d: got %v, want %v", name, i+1, got, want)
			}
		}
	}
}

func TestReadThenWriteKeepsValues(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(sharedSets)) {
		for _, format := range []string{"jsonl", "json", "csv", "tsv"} {
			t.Run(name+"/"+format, func(t *testing.T) {
				set := sharedSets[name]
				printed := set.read(t, format)
				written := run(t, printed, append([]string{"write", "--from", format}, set.describe(t)[:4]...)...)
				if again := run(t, written, append([]string{"read", "--to", format}, set.describe(t)...)...); again != printed {
					t.Errorf("read back:\n%.600s\nwant:\n%.600s", again, printed)
				}
			})
		}
	}
}

// An ACH file states its own totals, in its first record of type 9.
func TestACHTotals(t *testing.T) {
	const layout = "kind:a1@1,side:a1@3,cents:n10@30,debits:n12@32,credits:n12@44,last:a1@94"
	files, _ := filepath.Glob(testenv.Shared(t, "data", "moov-ach", "*.ach"))
	if len(files) != 9 {
		t.Fatalf("found %d files", len(files))
	}
	for _, file := range files {
		sum := func(side string) string {
			totals := run(t, "", "total", file, "-l", layout, "--sum", "cents", "--where", "kind = '6' and "+side)
			return strings.Fields(totals)[3]
		}
		stated := run(t, "", "read", file, "-l", layout, "--fields", "debits,credits", "--count", "1", "--where", "kind = '9'")
		got, want := sum("side >= '5'")+"\t"+sum("side < '5'"), linesOf(stated)[1]
		if got != want {
			t.Errorf("%s: debits and credits are %s, but it states %s", filepath.Base(file), got, want)
		}
	}
}
