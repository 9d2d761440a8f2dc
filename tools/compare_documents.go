package tools

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"amt/internal/flow/printout"
	"amt/internal/reconcile"
	"amt/xmltool"
)

// These are the kinds of file that compare takes besides records. Each is also the name of its flag.
const (
	reportKind = "report"
	xmlKind    = "xml"
)

// documentFlags are the flags of compare for printed reports and for XML.
type documentFlags struct {
	isReport     bool
	masks, drops []string
	isASA        [2]bool

	isXML      bool
	namespaces []string
	xmlInput

	all *pflag.FlagSet
}

func (f *documentFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.isReport, reportKind, false, "A and B are printed reports: compare them line by line, in order")
	flags.StringArrayVar(&f.masks, "mask", nil, "in reports, text that matches `REGEX` may differ; repeatable")
	flags.StringArrayVar(&f.drops, "drop", nil, "in reports, leave out the lines that match `REGEX`; repeatable")
	flags.BoolVar(&f.isASA[0], "asa", false, "the first column of a report is ASA carriage control")
	flags.BoolVar(&f.isASA[1], "asa2", false, "--asa for B, which --asa2=false turns off")
	flags.BoolVar(&f.isXML, xmlKind, false, "A and B are XML: compare them as xml compare does")
	f.addXML(cmd)
}

func (f *documentFlags) addXML(cmd *cobra.Command) {
	f.all = cmd.Flags()
	f.all.StringArrayVar(&f.namespaces, "ns", nil, "bind a prefix for the XPaths, as `PREFIX=URI` (repeatable)")
	f.addEncodingFlag(cmd)
}

// kind returns the kind of document that is compared, or "" for records.
func (f *documentFlags) kind() string {
	switch {
	case f.isXML:
		return xmlKind
	case f.isReport:
		return reportKind
	}
	return ""
}

// kindTakes reports whether a flag of compare applies to a kind of document, or with "" to records.
func kindTakes(kind, flag string) bool {
	common := []string{"strict", "allow-empty", "memory", "summary", "to", "output", "no-guard", "html", "quiet"}
	ofReports := []string{reportKind, "mask", "drop", "asa", "asa2"}
	ofXML := []string{xmlKind, "ns", "input-encoding"}
	storage := []string{"encoding", "framing", "record-length", "skip-lines", "skip-bytes", "trailer-bytes"}
	switch kind {
	case reportKind:
		return slices.Contains(slices.Concat(common, ofReports), flag) || slices.Contains(storage, strings.TrimSuffix(flag, "2"))
	case xmlKind:
		return slices.Contains(slices.Concat(common, ofXML, []string{"ignore", "key"}), flag)
	}
	return !slices.Contains(slices.Concat(ofReports, ofXML), flag)
}

// checkKind refuses a flag that would have no effect on this kind of file.
func (f *documentFlags) checkKind() (err error) {
	kind := f.kind()
	f.all.Visit(func(flag *pflag.Flag) {
		switch {
		case err != nil || kindTakes(kind, flag.Name) || flag.Value.Type() == "bool" && flag.Value.String() == "false":
		case kind == reportKind:
			err = fmt.Errorf("--%s does not apply to reports, whose rules are --mask and --drop", flag.Name)
		case kind == xmlKind:
			err = fmt.Errorf("--%s does not apply to XML, whose rules are --ignore and --key", flag.Name)
		case kindTakes(reportKind, flag.Name):
			err = fmt.Errorf("--%s is for printed reports: add --report", flag.Name)
		default:
			err = fmt.Errorf("--%s is for XML: use amt xml compare", flag.Name)
		}
	})
	return err
}

// documentJob completes a job that compares two reports or two XML documents.
func (o *compareOptions) documentJob(job reconcile.Job, paths [2]string) (_ reconcile.Job, err error) {
	for side, path := range paths {
		job.Sides[side].Path = path
	}
	if o.documents.isXML {
		job.Document, err = o.documents.xml(o.rules.ignored, o.keys.keys)
		return job, err
	}
	for side := range paths {
		described, err := o.record[side].describe()
		if err != nil {
			return job, err
		}
		job.Sides[side].Description = descriptionOf(described)
	}
	job.Document, err = o.documents.report()
	return job, err
}

func (f *documentFlags) report() (report reconcile.Report, err error) {
	switch {
	case f.all.Changed("asa2"):
		for side, isASA := range f.isASA {
			if isASA {
				report.Controls[side] = printout.ASA
			}
		}
	case f.isASA[0]:
		report.Controls = [2]printout.Control{printout.EitherASA, printout.EitherASA}
	}
	report.Mask, err = compilePatterns("--mask", f.masks)
	if err != nil {
		return report, err
	}
	report.Drop, err = compilePatterns("--drop", f.drops)
	return report, err
}

func compilePatterns(flag string, sources []string) ([]*regexp.Regexp, error) {
	var patterns []*regexp.Regexp
	for _, source := range sources {
		if source == "" {
			return nil, errors.New(flag + " takes a regular expression, and an empty one would match every line")
		}
		pattern, err := regexp.Compile(source)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", flag, err)
		}
		patterns = append(patterns, pattern)
	}
	return patterns, nil
}

func (f *documentFlags) xml(ignored, keys []string) (reconcile.XML, error) {
	namespaces, err := xmlNamedValues("--ns", "PREFIX=URI", f.namespaces)
	if err != nil {
		return reconcile.XML{}, err
	}
	rules := xmltool.Comparison{Ignore: ignored, Namespaces: namespaces}
	for _, item := range keys {
		key, ok := parseElementKey(item)
		if !ok {
			return reconcile.XML{}, fmt.Errorf("--key takes ELEMENT=XPATH, such as order=@id, not %q", item)
		}
		rules.Keys = append(rules.Keys, key)
	}
	return reconcile.XML{Rules: rules, Encoding: f.encoding}, rules.Check()
}

// parseElementKey cuts at the first equals sign that is not in a predicate of the element.
func parseElementKey(item string) (key xmltool.Key, ok bool) {
	for i, character := range item {
		if character == '=' && strings.Count(item[:i], "[") == strings.Count(item[:i], "]") {
			key = xmltool.Key{Element: strings.TrimSpace(item[:i]), Value: strings.TrimSpace(item[i+1:])}
			break
		}
	}
	return key, key.Element != "" && key.Value != ""
}
