//go:build unix

package main

import "fmt"

// defaultMemory is what --memory allows unless it is given, in megabytes.
const defaultMemory = 268

// duckDB runs a query on two threads, and prints its rows as CSV without a header.
func duckDB(query string) string {
	return fmt.Sprintf(`duckdb -csv -noheader -c "set threads = 2; %s"`, query)
}

// linesOf is a table with the lines of a file in its column "line".
func linesOf(file string) string {
	return fmt.Sprintf("read_csv('%s', columns = {'line': 'varchar'}, header = false, delim = '|', quote = '', escape = '', auto_detect = false)", file)
}

// fieldsOf is a table with the typed fields of textLayout.
func fieldsOf(file string) string {
	return `(select substr(line, 1, 10)::bigint id, rtrim(substr(line, 11, 30)) as name, rtrim(substr(line, 41, 20)) city,
		(substr(line, 61, 11)::decimal(11, 0) * 0.01)::decimal(11, 2) amount, substr(line, 72, 8)::integer as day,
		rtrim(substr(line, 80, 20)) as ref from ` + linesOf(file) + ")"
}

// fullJoinOfLines lists the keys that differ. It compares whole lines, which is the least that DuckDB can do.
func fullJoinOfLines(left, right string) string {
	keyed := func(file string) string {
		return "(select substr(line, 1, 10)::bigint id, line from " + linesOf(file) + ")"
	}
	return duckDB("select id from "+keyed(left)+" a full join "+keyed(right)+" b using (id) where a.line is distinct from b.line order by id") + " >theirs.out"
}

const sameListedIDs = `cmp <(grep -o 'id=[0-9]*' ours.out | cut -c4-) theirs.out`

var duckDBJobs = []job{
	{
		name: "`compare`, both shuffled", peer: "DuckDB, full join", needs: "duckdb", goal: 0.6, memory: defaultMemory,
		ours:   "amt compare a.shuffled b.shuffled -l $L -k id" + differs,
		theirs: fullJoinOfLines("a.shuffled", "b.shuffled"), agree: sameListedIDs,
	},
	{
		name: "`compare`, in order, without `--sorted`", peer: "DuckDB, full join", needs: "duckdb", goal: 0.4, memory: 48,
		ours:   "amt compare a.dat b.dat -l $L -k id" + differs,
		theirs: fullJoinOfLines("a.dat", "b.dat"), agree: sameListedIDs,
	},
	{
		name: "`compare`, two shuffled CSV files", peer: "DuckDB, full join", needs: "duckdb", goal: 0.8, memory: defaultMemory,
		setup: "for f in a b; do [[ -e $f.csv ]] || amt read $f.shuffled -l $L --to csv -o $f.csv; done",
		ours:  "amt compare a.csv b.csv -k id --to csv" + differs,
		theirs: duckDB(`select id from read_csv('a.csv', all_varchar = true) a full join read_csv('b.csv', all_varchar = true) b using (id)
			where a is distinct from b order by id`) + " >theirs.out",
		agree: "cmp <(tail -n +2 ours.out | cut -d, -f2 | uniq) theirs.out",
	},
	{
		name: "`total --by name`, many groups", peer: "DuckDB", needs: "duckdb", goal: 0.6, memory: 150,
		ours:   "amt total names.dat -l $L --by name --sum amount --to csv >ours.out",
		theirs: duckDB("copy (select name, count(*), sum(amount) from " + fieldsOf("names.dat") + " group by name order by name) to 'theirs.out' (header false)"),
		agree:  "cmp <(tail -n +2 ours.out) theirs.out",
	},
	{
		name: "`join`, both shuffled, to CSV", peer: "DuckDB", needs: "duckdb", goal: 0.8, memory: defaultMemory,
		ours:   "amt join a.shuffled b.shuffled -l $L -k id --to csv >ours.out",
		theirs: duckDB("copy (select * from " + fieldsOf("a.shuffled") + " a join " + fieldsOf("b.shuffled") + " b using (id)) to 'theirs.out' (header false)"),
		agree:  "cmp <(tail -n +2 ours.out) <(sort -S256M -n theirs.out)",
	},
	{
		name: "`read --to parquet`", peer: "DuckDB, snappy", needs: "duckdb", goal: 0.5, memory: 150,
		ours:   "amt read a.dat -l $L --to parquet >ours.out",
		theirs: duckDB("copy " + fieldsOf("a.dat") + " to 'theirs.out' (format parquet, compression snappy)"),
		agree:  "cmp <(" + duckDB("from read_parquet('ours.out')") + ") <(" + duckDB("from read_parquet('theirs.out')") + ")",
	},
}
