package lion

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"amt/internal/base/charset"
	"amt/internal/base/visible"
	"amt/script"
)

// Suite runs programs as tests, one at a time. It changes the working folder of the process while each runs.
type Suite struct {
	// Options apply to every program. Its folder's lib, if there is one, is added to Lib.
	Options script.Options
	// Timeout ends a program that runs for longer. Zero is no bound.
	Timeout time.Duration
	Cover   bool
	// Read returns the content of a source file.
	Read func(path string) ([]byte, error)
	// Report gets the outcome of each test, and the totals.
	Report io.Writer

	// home is the working folder with a separator. Programs get absolute paths, which messages show without it.
	home                    string
	coverage                coverage
	passed, failed, skipped int
}

// Run runs the programs that expect anything, and reports whether they all passed. It is an error if there is none.
func (s *Suite) Run(ctx context.Context, programs []Program) (allPassed bool, err error) {
	home, err := os.Getwd()
	if err != nil {
		return false, err
	}
	s.home = home + string(filepath.Separator)
	s.coverage = coverage{}
	for _, p := range programs {
		if err := s.test(ctx, p); err != nil {
			return false, err
		}
	}
	if s.passed+s.failed == 0 {
		return false, errors.New("there is no test: no program has a comment that starts with //> and gives a line of its output")
	}
	totals := fmt.Sprintf("%d passed, %d failed", s.passed, s.failed)
	if s.skipped > 0 {
		totals += fmt.Sprintf(", %d skipped", s.skipped)
	}
	if s.Cover {
		err = s.print(slices.Concat([]string{""}, s.coverage.report())...)
	}
	return s.failed == 0, errors.Join(err, s.print("", totals))
}

func (s *Suite) print(lines ...string) error {
	for _, text := range lines {
		// Tabs are kept, since the caret under a source line relies on them.
		pieces := strings.Split(text, "\t")
		for i, piece := range pieces {
			pieces[i] = visible.String(piece)
		}
		if _, err := fmt.Fprintln(s.Report, strings.Join(pieces, "\t")); err != nil {
			return err
		}
	}
	return nil
}

func (s *Suite) absolute(path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(s.home, path)
}

// shorten takes the working folder off the paths in a message.
func (s *Suite) shorten(message string) string {
	if filepath.Dir(s.home) == filepath.Dir(filepath.Dir(s.home)) {
		return message // The working folder is the root, whose name is any separator.
	}
	return strings.ReplaceAll(message, s.home, "")
}

func (s *Suite) test(ctx context.Context, p Program) error {
	source, err := s.Read(p.Path)
	if err != nil {
		return err
	}
	text, err := charset.Decode(source)
	if err != nil {
		return fmt.Errorf("%s: %w", p.Path, err)
	}
	path, libraries, expected := s.absolute(p.Path), s.librariesOf(p), readMarks(text)
	if !expected.expectAnything() {
		s.countLines(path, source, libraries)
		if slices.Contains(libraries, filepath.Dir(path)) {
			return nil
		}
		s.skipped++
		return s.print("skip  " + p.Path + " (it has no //> lines)")
	}
	var problems []string
	err = inScratchCopy(filepath.Dir(path), func() { problems = s.run(ctx, path, source, libraries, expected) })
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case err != nil:
		return err
	case problems == nil:
		s.passed++
		return s.print("ok    " + p.Path)
	}
	s.failed++
	for i, problem := range problems {
		problems[i] = "      " + problem
	}
	return s.print(append([]string{"FAIL  " + p.Path}, problems...)...)
}

func (s *Suite) librariesOf(p Program) (libraries []string) {
	for _, folder := range s.Options.Lib {
		libraries = append(libraries, s.absolute(folder))
	}
	for _, near := range []string{filepath.Dir(p.Path), p.Folder} {
		if folder := s.absolute(filepath.Join(near, "lib")); near != "" && isFolder(folder) && !slices.Contains(libraries, folder) {
			libraries = append(libraries, folder)
		}
	}
	if own := filepath.Dir(s.absolute(p.Path)); filepath.Base(own) == "lib" && !slices.Contains(libraries, own) {
		libraries = append(libraries, own)
	}
	return libraries
}

func (s *Suite) optionsWith(libraries []string) script.Options {
	options := s.Options
	options.Lib = libraries
	if s.Cover {
		options.Cover = func(file string, line int) *int64 { return s.coverage.counter(s.shorten(file), line) }
	}
	return options
}

// countLines has the lines of a file that is no test counted, so that code which no test uses lowers the coverage.
func (s *Suite) countLines(path string, source []byte, libraries []string) {
	if s.Cover {
		_, _ = script.Check(path, source, s.optionsWith(libraries)) // A fault matters only in a program that a test uses.
	}
}

// run runs one program, and describes how it departs from its marks.
func (s *Suite) run(ctx context.Context, path string, source []byte, libraries []string, expected *marks) (problems []string) {
	if expected.mistakes != nil {
		return expected.mistakes
	}
	var output capturedOutput
	var messages capturedOutput
	options := s.optionsWith(libraries)
	options.Stdin = strings.NewReader(expected.stdin.String())
	options.Stdout = &output
	options.Stderr = &messages
	options.Warn = func(message string) { _, _ = fmt.Fprintln(&messages, message) } // Those that have no room are not missed.
	if expected.param != nil {
		options.Param = *expected.param
	}
	if s.Timeout > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeoutCause(ctx, s.Timeout, fmt.Errorf("the program was stopped after %s; --timeout allows it more", s.Timeout))
		defer cancel()
	}
	program, err := script.Compile(path, source, options)
	if err == nil {
		err = program.Run(ctx)
	}
	if program != nil {
		problems = compareOutput(expected.output, output.buffer.String())
	}
	problems = append(problems, s.compareEnd(path, program, err, expected)...)
	if problems != nil && messages.buffer.Len() > 0 {
		said := strings.Split(strings.TrimSuffix(s.shorten(messages.buffer.String()), "\n"), "\n")
		for _, message := range said[:min(len(said), mostProblems)] {
			problems = append(problems, "stderr: "+message)
		}
	}
	return problems
}

// compareEnd describes how the end of a run departs from its marks.
func (s *Suite) compareEnd(path string, program *script.Program, err error, expected *marks) (problems []string) {
	fault := expected.fault
	if err != nil {
		problems = strings.Split(s.shorten(err.Error()), "\n")
		// Only the first line counts, since the source line below it holds the mark itself.
		first, _, _ := strings.Cut(err.Error(), "\n")
		message, isAtMark := strings.CutPrefix(first, fmt.Sprintf("%s:%d:", path, fault.number))
		if isAtMark && strings.Contains(message, fault.text) {
			return nil
		}
	}
	switch {
	case fault.number > 0:
		return append(problems, fmt.Sprintf("line %d: expected a fault: %s", fault.number, fault.text))
	case err == nil && program.ExitStatus() != expected.status:
		return []string{fmt.Sprintf("the exit status is %d, and not %d", program.ExitStatus(), expected.status)}
	}
	return problems
}
