package tools

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"amt/internal/base/charset"
	"amt/internal/base/suggest"
	"amt/internal/flow/outfile"
	"amt/internal/pipeline"
	"amt/recfile"
	"amt/script"
)

// files returns the command's access to files that others may be using too.
func (s *session) files(wait time.Duration) *recfile.Files {
	return &recfile.Files{Wait: wait, Warn: s.warn, Advise: s.advise, Track: s.tracked, Progress: s.phase("indexing")}
}

// waitFlag is --wait. Zero is no bound.
type waitFlag time.Duration

func (w *waitFlag) add(cmd *cobra.Command) {
	cmd.Flags().Var(w, "wait", "wait at most this long for a lock, such as 30s or 0 (default: no limit)")
}

func (*waitFlag) String() string { return "" }

func (*waitFlag) Type() string { return "DURATION" }

func (w *waitFlag) Set(text string) error {
	bound, err := time.ParseDuration(text)
	if err != nil || bound < 0 {
		return errors.New("a duration is a number with ms, s, m or h, such as 30s")
	}
	*w = waitFlag(max(bound, 1))
	return nil
}

// use runs a job on a file. A lock that is held until this very command ends is not waited for long.
func (w waitFlag) use(s *session, path string, job func(*recfile.Files) error) error {
	if path == "-" {
		return errors.New("this needs a file on disk, not standard input")
	}
	isInside := w == 0 && outfile.IsLockedForUs(path)
	if isInside {
		w = waitFlag(3 * time.Second)
	}
	files := s.files(time.Duration(w))
	defer files.Close()
	err := job(files)
	if isInside && errors.Is(err, recfile.ErrLocked) {
		return fmt.Errorf("%w; amt file lock keeps out the command that it runs too", err)
	}
	return err
}

// accessFlags describe a file whose records are reached one by one.
type accessFlags struct {
	record recordFlags
	wait   waitFlag
}

func (f *accessFlags) add(cmd *cobra.Command) {
	f.record.addFormat(cmd)
	f.record.addSkips(cmd, "")
	f.wait.add(cmd)
}

// openFile is a record file with what describes it.
type openFile struct {
	*pipeline.Target
	described *script.Definition
}

// use runs a job on a record file. What the job has not committed is dropped.
func (f *accessFlags) use(s *session, path string, job func(*openFile) error) error {
	described, err := f.record.describeFields()
	if err != nil {
		return err
	}
	return f.wait.use(s, path, func(files *recfile.Files) error {
		if err := pipeline.RefuseCompressed(path); err != nil {
			return err
		}
		file, err := files.Open(path, described.Layout, described.Format)
		if err != nil {
			return err
		}
		target := &pipeline.Target{File: file, Files: files, Path: path, Layout: described.Layout, Declared: declaredIndexes(described)}
		return job(&openFile{target, described})
	})
}

// declaredIndexes returns the indexes of the LION file id that gave the layout.
func declaredIndexes(described *script.Definition) (specs []recfile.IndexSpec) {
	for _, declared := range described.Indexes {
		specs = append(specs, recfile.IndexSpec{Keys: declared.Keys, Unique: declared.Unique, Extension: declared.Extension})
	}
	return specs
}

// indexFlags say which index is meant.
type indexFlags struct {
	keyFlags
	name string
}

func (f *indexFlags) add(cmd *cobra.Command) {
	f.keyFlags.add(cmd)
	cmd.Flags().StringVar(&f.name, "index", "", "in place of -k, the `NAME` of an index of the LION file id that -l names")
}

func (f *indexFlags) spec(file *openFile) (spec recfile.IndexSpec, err error) {
	var names []string
	for _, declared := range file.described.Indexes {
		names = append(names, declared.Name)
	}
	chosen := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, f.name) })
	if f.name == "" && len(names) == 1 {
		chosen = 0
	}
	switch {
	case len(f.keys) > 0 && f.name != "":
		return spec, errors.New("give -k or --index, not both")
	case len(f.keys) > 0:
		if spec.Keys, err = f.resolve(file.described.Layout); err != nil {
			return spec, err
		}
	case chosen >= 0:
		spec = file.Declared[chosen]
	case f.name != "" && names != nil:
		return spec, fmt.Errorf("the file id has no index %s%s", f.name, suggest.Choices(f.name, names))
	case f.name != "":
		return spec, errors.New("--index needs -l FILE.lion:ID with a file id that has indexes")
	default:
		return spec, errors.New("a key is needed: add -k with a field")
	}
	set, _ := charset.Lookup(file.described.Format.Encoding)
	isEBCDIC := set != nil && set.Family == charset.EBCDIC
	switch {
	case isEBCDIC && (f.collate == "ebcdic" || f.collate == "native" && len(f.keys) > 0):
		spec.Order = set.Name
	case f.collate == "ebcdic":
		spec.Order = "cp037"
	}
	return spec, nil
}
