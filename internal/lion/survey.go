package lion

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"amt/internal/base/phrase"
	"amt/script"
)

// Survey checks programs, and sums up what it finds.
type Survey struct {
	Options script.Options

	files, faultyFiles int
	findings           []script.Finding
	// known keeps a fault in a global routine from being listed for each program that uses it.
	known map[script.Finding]bool
}

// Check checks one program, and returns the findings that are new.
func (s *Survey) Check(p Program, source []byte) []script.Finding {
	findings, err := script.Check(p.Path, source, s.Options)
	if err != nil {
		return s.Fail(p, err)
	}
	if p.Folder != "" {
		// Among programs there may be files that only define layouts, for the commands that read records.
		findings = slices.DeleteFunc(findings, func(f script.Finding) bool { return f.Code == "no-main" })
	}
	return s.add(findings)
}

// Fail counts a program that could not be checked at all.
func (s *Survey) Fail(p Program, err error) []script.Finding {
	return s.add([]script.Finding{{File: p.Path, Code: "unreadable", Message: err.Error()}})
}

func (s *Survey) add(findings []script.Finding) []script.Finding {
	s.files++
	if slices.ContainsFunc(findings, func(f script.Finding) bool { return !f.IsWarning }) {
		s.faultyFiles++
	}
	if s.known == nil {
		s.known = map[script.Finding]bool{}
	}
	before := len(s.findings)
	for _, finding := range findings {
		key := finding
		key.File, _ = filepath.Abs(finding.File) // Without a working folder, no relative path could have been read.
		if !s.known[key] {
			s.known[key] = true
			s.findings = append(s.findings, finding)
		}
	}
	return s.findings[before:]
}

// HasFaults reports whether any program cannot run.
func (s *Survey) HasFaults() bool { return s.faultyFiles > 0 }

// Spell returns a finding as a message of several lines.
func Spell(f script.Finding) string {
	if f.Line == 0 {
		return f.Message
	}
	label := ""
	if f.IsWarning {
		label = "warning: "
	}
	return strings.TrimSuffix(fmt.Sprintf("%s:%d:%d: %s%s\n%s", f.File, f.Line, f.Column, label, f.Message, f.Excerpt), "\n")
}

// lack is something unsupported, with how often and in how many files it is used.
type lack struct {
	Name  string `json:"name"`
	Count int    `json:"count"`
	Files int    `json:"files"`
}

// lacks returns those that are used most often first.
func (s *Survey) lacks() []lack {
	byName := map[string]lack{}
	isCounted := map[[2]string]bool{}
	for _, f := range s.findings {
		if f.Unsupported == "" {
			continue
		}
		l := byName[f.Unsupported]
		l.Name = f.Unsupported
		l.Count++
		if use := [2]string{f.Unsupported, f.File}; !isCounted[use] {
			isCounted[use] = true
			l.Files++
		}
		byName[l.Name] = l
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b lack) int { return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Name, b.Name)) })
}

func (s *Survey) counts() (faults, warnings int) {
	for _, f := range s.findings {
		if f.IsWarning {
			warnings++
		}
	}
	return len(s.findings) - warnings, warnings
}

// WriteTotals writes one line with the numbers of files, faults and warnings.
func (s *Survey) WriteTotals(w io.Writer) error {
	faults, warnings := s.counts()
	_, err := fmt.Fprintf(w, "%s checked, of which %d cannot run: %s, %s\n",
		phrase.Count(s.files, "file"), s.faultyFiles, phrase.Count(faults, "error"), phrase.Count(warnings, "warning"))
	return err
}

// WriteUnsupported writes a line for each name that is unsupported, if there is any.
func (s *Survey) WriteUnsupported(w io.Writer) error {
	lacks := s.lacks()
	if len(lacks) == 0 {
		return nil
	}
	var text strings.Builder
	for _, l := range lacks {
		fmt.Fprintf(&text, "  %s\t%d\tin %s\n", l.Name, l.Count, phrase.Count(l.Files, "file"))
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	_, err := io.WriteString(table, "unsupported:\n"+text.String())
	return cmp.Or(err, table.Flush())
}

// WriteJSON writes the findings and the totals as one object.
func (s *Survey) WriteJSON(w io.Writer) error {
	type finding struct {
		File        string `json:"file"`
		Line        int    `json:"line"`
		Column      int    `json:"column"`
		Severity    string `json:"severity"`
		Code        string `json:"code"`
		Message     string `json:"message"`
		Unsupported string `json:"unsupported,omitempty"`
	}
	all := struct {
		Files       int       `json:"files"`
		Errors      int       `json:"errors"`
		Warnings    int       `json:"warnings"`
		Findings    []finding `json:"findings"`
		Unsupported []lack    `json:"unsupported"`
	}{Files: s.files, Findings: []finding{}, Unsupported: append([]lack{}, s.lacks()...)}
	all.Errors, all.Warnings = s.counts()
	for _, f := range s.findings {
		severity := "error"
		if f.IsWarning {
			severity = "warning"
		}
		all.Findings = append(all.Findings, finding{f.File, f.Line, f.Column, severity, f.Code, f.Message, f.Unsupported})
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(all)
}
