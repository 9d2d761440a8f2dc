package tools

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"amt/internal/reconcile"
	"amt/internal/reconcile/runfile"
)

// load reads the run file and the accepted differences, and picks the pairs.
func (r *reconciliation) load() error {
	file, err := r.readRunFile()
	if err != nil {
		return err
	}
	r.hideSecrets(file)
	r.outcome.Title = file.Title
	r.outcome.EntriesFile.Name = r.accept
	if r.accept == "" && file.Accept.Line > 0 {
		r.outcome.EntriesFile.Name = file.Accept.Values[0]
	}
	r.pairs = planPairs(file)
	if err := r.checkPaths(file); err != nil {
		return err
	}
	r.outcome.LeftOut, err = file.LeftOut(r.only)
	if err != nil {
		return err
	}
	r.pairs = slices.DeleteFunc(r.pairs, func(pair *plannedPair) bool { return slices.Contains(r.outcome.LeftOut, pair.Name) })
	err = r.loadEntries(r.outcome.EntriesFile.Name)
	if err == nil || r.accept != "" {
		return err
	}
	file.Mistakes.AddError(file.Accept.Line, err)
	return file.Mistakes.Err()
}

func (r *reconciliation) readRunFile() (file *runfile.File, _ error) {
	variables := map[string]string{}
	for _, item := range r.variables {
		name, value, ok := strings.Cut(item, "=")
		if !ok || name == "" {
			return nil, fmt.Errorf("--var takes NAME=VALUE, not %q", item)
		}
		variables[name] = value
	}
	in, err := r.s.open(r.path)
	if err != nil {
		return nil, err
	}
	defer in.close()
	err = r.outcome.RunFile.Read(r.path, in, func(content io.Reader) error {
		file, err = runfile.Read(content, r.path, variables)
		return err
	})
	return file, err
}

// hideSecrets takes each --var that may be a password out of the command line that the pages show.
func (r *reconciliation) hideSecrets(file *runfile.File) {
	words := slices.Clone(r.s.args)
	for _, variable := range r.variables {
		name, value, _ := strings.Cut(variable, "=")
		if !file.IsSecret(value) {
			continue
		}
		for i, word := range words {
			if flag, isVariable := strings.CutSuffix(word, variable); isVariable {
				words[i] = flag + name + "=..."
			}
		}
	}
	r.s.args = words
}

// checkPaths returns the run file's mistakes, and refuses an output that would replace an input or another output.
func (r *reconciliation) checkPaths(file *runfile.File) error {
	// Only a draft may replace the accepted differences.
	draftErr := file.CheckOutput(r.writeAccept)
	file.NoteInput(r.outcome.EntriesFile.Name)
	file.SpareInputs()
	return cmp.Or(file.Mistakes.Err(), draftErr, file.CheckOutput(r.html), file.CheckOutput(r.junit), file.CheckOutput(r.output))
}

func (r *reconciliation) loadEntries(path string) error {
	if path == "" {
		return nil
	}
	in, err := r.s.open(path)
	if errors.Is(err, fs.ErrNotExist) && r.writeAccept != "" {
		return nil // The file is yet to be drafted.
	}
	if err != nil {
		return err
	}
	defer in.close()
	return r.outcome.EntriesFile.Read(path, in, func(content io.Reader) error {
		r.outcome.Entries, err = reconcile.ReadEntries(content, path)
		return err
	})
}
