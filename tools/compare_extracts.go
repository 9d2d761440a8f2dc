package tools

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"amt/internal/base/safefile"
	"amt/merge"
	"amt/recfile"
)

// extractFlags name the files that get the records of one status.
type extractFlags struct{ leftOnly, rightOnly, matched, changed, changedRight string }

func (f *extractFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.leftOnly, "left-only", "", "write the records that only A has to `FILE`")
	flags.StringVar(&f.rightOnly, "right-only", "", "write the records that only B has to `FILE`")
	flags.StringVar(&f.matched, "matched", "", "write A's records that are equal in B to `FILE`")
	flags.StringVar(&f.changed, "changed", "", "write A's records that are changed in B to `FILE`")
	flags.StringVar(&f.changedRight, "changed2", "", "write B's side of the changed records to `FILE`")
}

func (f *extractFlags) open(outputs *pendingFiles, inputs [2]merge.Input) ([]reporter, error) {
	var reporters []reporter
	for _, e := range []extract{
		{path: f.leftOnly, status: merge.LeftOnly}, {path: f.rightOnly, status: merge.RightOnly, side: 1},
		{path: f.matched, status: merge.Equal}, {path: f.changed, status: merge.Changed}, {path: f.changedRight, status: merge.Changed, side: 1},
	} {
		if e.path == "" {
			continue
		}
		w, err := outputs.create(e.path)
		if err != nil {
			return nil, err
		}
		if e.out, err = recfile.NewWriter(w, inputs[e.side].Reader.Layout(), inputs[e.side].Reader.Format()); err != nil {
			return nil, err
		}
		reporters = append(reporters, e)
	}
	return reporters, nil
}

// extract writes one side's records of one status, unaltered.
type extract struct {
	path   string
	status merge.Status
	side   int
	out    *recfile.Writer
}

func (e extract) report(o *merge.Outcome) error {
	if o.Status != e.status {
		return nil
	}
	return e.out.Write([2]*recfile.Record{o.Left, o.Right}[e.side])
}

func (e extract) finish(merge.Counts) error { return e.out.Flush() }

// pendingFiles are outputs that replace their paths only when all are complete.
type pendingFiles struct {
	stdout     io.Writer
	usesStdout bool
	paths      []string
	files      []*safefile.File
}

// reserve refuses a path that another output has.
func (p *pendingFiles) reserve(path string) error {
	resolved := safefile.Canonical(path)
	if slices.Contains(p.paths, resolved) && resolved != "/dev/null" {
		return fmt.Errorf("%s is named for two outputs", path)
	}
	p.paths = append(p.paths, resolved)
	return nil
}

func (p *pendingFiles) create(path string) (io.Writer, error) {
	if err := p.reserve(path); err != nil {
		return nil, err
	}
	if path == "-" {
		p.usesStdout = true
		return p.stdout, nil
	}
	file, err := safefile.Create(path)
	if err != nil {
		return nil, err
	}
	p.files = append(p.files, file)
	return file, nil
}

func (p *pendingFiles) commit() error {
	for _, file := range p.files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return nil
}

func (p *pendingFiles) discard() {
	for _, file := range p.files {
		file.Discard()
	}
}
