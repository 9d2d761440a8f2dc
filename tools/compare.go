package tools

import (
	"github.com/spf13/cobra"

	"amt/internal/flow/sink"
)

type compareOptions struct {
	record             [2]recordFlags
	where              [2]whereFlag
	keys               keyFlags
	onError            errorFlag
	rows               rowFlags
	memory             memorySize
	rules              ruleFlags
	sorted, byPosition bool
	strict, allowEmpty bool
	documents          documentFlags
	summary            bool
	// isUnlisted says that nobody wants the list of differences.
	isUnlisted bool
	extracts   extractFlags
	html       string
}

func newCompare(s *session) *cobra.Command {
	var o compareOptions
	cmd := &cobra.Command{
		Use:   "compare A B [-l LAYOUT] [-k KEY]",
		Short: "Compare two files or tables by key, field by field",
		Long: `Pair the records of A and B by key, and compare them by value: an EBCDIC file with packed fields can
equal its ASCII twin. With no key, the whole record is the key. Exits with 0 if the files are the same and 1 if not.

The files may be in any order. Among records with one key, equal ones pair first and the rest in file order.
B is read with A's flags, except where one that ends in 2 says otherwise. Either file can be CSV, JSON, Parquet
or a database, which need no layout: their columns pair with fields by name.

Wherever a flag names a field, a pattern such as '*-TS' names many. The rules for dates, codes and letter case
also apply to keys.

With --report, A and B are printed reports. Their lines are paired in order, and each difference is shown
with its page and line.`,
		Example: `  amt compare examples/accounts.ebcdic examples/accounts.txt -k acct-id -l examples/account.cpy -e cp037 --layout2 examples/account-new.cpy --encoding2 auto
  # against an export, whose columns pair with the fields by name
  amt compare examples/accounts.ebcdic examples/accounts.csv -k acct-id -l examples/account.cpy -e cp037 --strict
  # only the counts, allowing a cent's difference
  amt compare examples/accounts.ebcdic examples/accounts.txt -k acct-id -l examples/accounts.lion:f_old --layout2 examples/accounts.lion:f_new --tolerance balance=0.01 --summary
  # a page to sign off, and the records that went missing
  amt compare examples/accounts.ebcdic examples/accounts.txt -k acct-id -l examples/accounts.lion:f_old --layout2 examples/accounts.lion:f_new --html report.html --left-only lost.ebcdic`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			o.inherit(cmd, [2]string(args))
			return o.run(cmd.Context(), s, [2]string(args))
		},
	}
	o.addFlags(cmd)
	return cmd
}

func (o *compareOptions) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	addPairFlags(cmd, &o.record)
	o.keys.add(cmd)
	flags.Var(&o.where[0], "where", "use only the records that meet a `CONDITION`: of both files, or of A if B has its own layout")
	flags.Var(&o.where[1], "where2", "use only the records of B that meet a `CONDITION`")
	o.rules.add(cmd)
	flags.BoolVar(&o.strict, "strict", false, "fail if a field has no partner, a value is bad, or no record was compared")
	flags.BoolVar(&o.allowEmpty, "allow-empty", false, "under --strict, let both files have no records")
	flags.BoolVar(&o.byPosition, "by-position", false, "pair the records by their number, not by a key")
	flags.BoolVar(&o.sorted, "sorted", false, "both files are in key order; fail at the first record that is not")
	addMemory(cmd, &o.memory)
	o.onError.add(cmd)
	o.documents.add(cmd)
	o.addListingFlags(cmd)
	o.extracts.add(cmd)
}

// addListingFlags adds the flags that say how the differences are shown.
func (o *compareOptions) addListingFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&o.summary, "summary", false, "print only the counts, as JSON")
	addChoice(cmd, &o.rows.to, "to", "what to print", "text", "jsonl", "json", "csv", "tsv", "table", sink.Parquet)
	flags.StringVarP(&o.rows.output, "output", "o", "", "write to `FILE`")
	flags.BoolVar(&o.rows.noGuard, "no-guard", false, "in csv, put no ' before text that a spreadsheet would run as a formula")
	flags.StringVar(&o.html, "html", "", "write a page for signing off to `FILE`")
}

// inherit gives B the flags of A that it has none of its own for.
func (o *compareOptions) inherit(cmd *cobra.Command, paths [2]string) {
	if o.record[1].layout == "" && !cmd.Flags().Changed("where2") {
		o.where[1] = o.where[0]
	}
	inheritPairFlags(cmd, &o.record, paths)
}
