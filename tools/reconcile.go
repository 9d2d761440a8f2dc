package tools

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"amt/internal/flow/outfile"
	"amt/internal/reconcile/runfile"
)

type reconcileOptions struct {
	only, variables     []string
	to, output          string
	html, junit         string
	accept, writeAccept string
	init                bool
}

func newReconcile(s *session) *cobra.Command {
	var o reconcileOptions
	cmd := &cobra.Command{
		Use:   "reconcile RUN.toml [--html FILE] [--junit FILE]",
		Short: "Compare all the files of a parallel run, and give one verdict",
		Long: `Run the comparisons that a TOML file lists, each of them strict. Every [[pair]] has a name, a left and a right
file, and any long flags of compare as keys. Those under [defaults] hold for all pairs. Paths start from the run
file's folder. A pair of printed reports has report = true, and one of XML files xml = true.

The key accept names a CSV file of known differences, with the columns pair,key,field,left,right,reason. A * is any value.

A pair is same, accepted, different or failed, and one that fails does not stop the others.
Exits with 0 if all are same or accepted, with 2 if any failed, and otherwise with 1.`,
		Example: `  amt reconcile examples/month-end/run.toml --html month-end.html
  # list this run's differences, for somebody to give their reasons
  amt reconcile examples/month-end/run.toml --write-accept draft.csv
  # a first run file for two folders
  amt reconcile --init examples/month-end/old examples/month-end/new`,
		Args: func(cmd *cobra.Command, args []string) error {
			if o.init {
				return cobra.ExactArgs(2)(cmd, args)
			}
			if len(args) == 2 && areFolders(args) {
				return errTwoFolders
			}
			return cobra.ExactArgs(1)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if o.init {
				return o.draftRunFile(s, [2]string(args))
			}
			return o.run(cmd.Context(), s, args[0])
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&o.only, "only", nil, "run only the pair `NAME`; repeatable, or a comma list")
	flags.StringArrayVar(&o.variables, "var", nil, "`NAME=VALUE` fills in ${NAME} in the run file; repeatable")
	flags.StringVar(&o.html, "html", "", "write one page for the whole run to `FILE`")
	flags.StringVar(&o.junit, "junit", "", "write a JUnit report for a build server to `FILE`")
	flags.StringVar(&o.accept, "accept", "", "take the accepted differences from `FILE`, not from the one that the run file names")
	flags.StringVar(&o.writeAccept, "write-accept", "", "draft a `FILE` of accepted differences, with an entry for each difference of this run")
	flags.BoolVar(&o.init, "init", false, "print a first run file for the two folders OLD NEW")
	addChoice(cmd, &o.to, "to", "what to print", "text", "json")
	flags.StringVarP(&o.output, "output", "o", "", "write to `FILE`")
	return cmd
}

var errTwoFolders = errors.New("two folders are compared through a run file, which amt reconcile --init OLD NEW drafts")

func areFolders(paths []string) bool {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			return false
		}
	}
	return true
}

func (o *reconcileOptions) draftRunFile(s *session, folders [2]string) error {
	if len(o.only)+len(o.variables) > 0 || o.to+o.html+o.junit+o.accept+o.writeAccept != "" {
		return errors.New("--init only prints a run file, so of the other flags it takes just -o")
	}
	home := "."
	if !outfile.IsStdout(o.output) {
		home = filepath.Dir(o.output)
	}
	return s.writeTo(o.output, func(w io.Writer) error {
		alone, err := runfile.Draft(w, folders, home)
		for _, path := range alone {
			s.warn(fmt.Sprintf("%s has no partner in the other folder", path))
		}
		return err
	})
}
