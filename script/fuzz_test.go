package script_test

import (
	"context"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"amt/script"
)

// FuzzCompile checks any text, and briefly runs the programs that cannot touch a file.
func FuzzCompile(f *testing.F) {
	for _, path := range programFiles(f) {
		for _, p := range readPrograms(f, path) {
			f.Add(withoutMarks(p.source))
		}
	}
	f.Fuzz(tryProgram)
}

// FuzzWords changes the test programs word by word, and so reaches forms that changing bytes seldom spells.
func FuzzWords(f *testing.F) {
	word := regexp.MustCompile(`'[^'\n]*'|\d+\.\d+|[\w-]+|[-+&:<>]=|<>|\.\.|\S|\n`)
	var programs [][]string
	for _, path := range programFiles(f) {
		for _, p := range readPrograms(f, path) {
			programs = append(programs, word.FindAllString(withoutMarks(p.source)+"\n", -1))
		}
	}
	for seed := range uint64(300) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 0))
		words := slices.Clone(programs[random.IntN(len(programs))])
		for range 1 + random.IntN(3) {
			donor := words
			if random.IntN(3) == 0 {
				donor = programs[random.IntN(len(programs))]
			}
			from := random.IntN(len(donor))
			taken := slices.Clone(donor[from:min(from+random.IntN(3), len(donor))])
			at := random.IntN(len(words))
			words = slices.Replace(words, at, min(at+random.IntN(2), len(words)-1), taken...)
		}
		source := strings.Join(words, " ")
		t.Log(source)
		tryProgram(t, source)
	})
}

func tryProgram(t *testing.T, source string) {
	lower := strings.ToLower(source)
	if strings.Contains(lower, "copybook") {
		t.Skip("it would read a path of the fuzzer's making")
	}
	program, err := script.Compile(programName, []byte(source), script.Options{Stdout: io.Discard})
	if err == nil && isSelfContained(lower) {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		defer cancel()
		err = program.Run(ctx)
	}
	if err != nil && strings.Contains(err.Error(), "internal error") {
		t.Fatal(err)
	}
}

func withoutMarks(source string) string {
	var lines []string
	for line := range strings.Lines(strings.TrimSpace(source)) {
		line, _, _ = strings.Cut(line, "//")
		lines = append(lines, strings.Join(strings.Fields(line), " "))
	}
	return strings.Join(lines, "\n")
}

func isSelfContained(source string) bool {
	for _, word := range []string{"file", "printer", "xml", "interrupt", "startreport", "table", "query", "view", "srn", "recover", "\x00"} {
		if strings.Contains(source, word) {
			return false
		}
	}
	return strings.Contains(source, "sme") // and so it is not EBCDIC, in which the words would go unseen
}

func FuzzCondition(f *testing.F) {
	for _, c := range conditionCases {
		f.Add(c.text)
	}
	layout, record := conditionRecord(f)
	f.Fuzz(func(t *testing.T, text string) {
		condition, err := script.CompileCondition(text, layout)
		if err == nil {
			_, err = condition.Match(record)
		}
		if err != nil && strings.Contains(err.Error(), "internal error") {
			t.Fatal(err)
		}
	})
}
