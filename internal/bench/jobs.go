//go:build unix

package main

import "slices"

// job is a row of the table. Its commands are bash, and leave their answers in ours.out and theirs.out.
type job struct {
	name, peer   string
	goal         float64 // the highest ratio that we accept
	memory       int64   // the most megabytes that we accept, if there is such a goal
	needs        string  // a program without which the row is skipped
	goPeer       string  // the package of a peer that must be built
	setup        string
	teardown     string    // after the last run, however that went
	reset        [2]string // before each run of ours and of theirs
	ours, theirs string
	agree        string // if empty, the answers must be the same bytes
}

const (
	gnuSort = "sort -S64M --parallel=2"
	// compare exits with 1 for files that differ.
	differs = " >ours.out; (($? == 1))"
	sameIDs = `cmp <(grep -o 'id=[0-9]*' ours.out | cut -c4-) <(tr -d '\t' <theirs.out | cut -c1-10 | sed 's/^0*//' | uniq)`
	// cut keeps the padding, and knows no decimal point.
	sameValues = `cmp <(tail -n +2 ours.out) <(mawk -F ' *,' '{ printf "%d,%s,%s,%d.%02d,%s,%s\n", $1, $2, $3, $4 / 100, $4 % 100, $5, $6 }' theirs.out)`
	textToCSV  = "amt read a.dat -l $L --to csv"
	awkSum     = "mawk -f programs/sum.awk a.dat >theirs.out"
)

const (
	sqlite    = "sqlite3 -tabs -header a.db"
	loadTable = `[[ -e a.db ]] || amt read a.shuffled -l $L --to csv |
		sqlite3 a.db 'create table t (id integer, name, city, amount text, day integer, ref)' '.import --csv --skip 1 /dev/stdin t'`
	createIndex    = "amt index create a.shuffled -l $L -k id"
	createSQLIndex = "sqlite3 a.db 'pragma cache_size = -262144; pragma threads = 2; create index if not exists by_id on t (id)' >/dev/null"
	bothIndexed    = loadTable + " && " + createIndex + " && " + createSQLIndex
)

func hundredTimes(command string) string {
	return "for id in $(head -100 a.shuffled | cut -c1-10); do " + command + "; done"
}

func xmlstarlet(template string) string {
	return "xmlstarlet sel -T -t " + template + " orders.xml >theirs.out"
}

var jobs = slices.Concat(unixJobs, duckDBJobs, databaseJobs)

// unixJobs have the common tools of a Unix system as their peers.
var unixJobs = []job{
	{
		name: "`compare --sorted`", peer: "`comm -3`", goal: 0.33,
		ours:   "amt compare a.dat b.dat -l $L -k id --sorted" + differs,
		theirs: "comm -3 a.dat b.dat >theirs.out", agree: sameIDs,
	},
	{
		name: "`compare`, both shuffled", peer: "`sort` twice, `comm`", goal: 0.5,
		ours:   "amt compare a.shuffled b.shuffled -l $L -k id" + differs,
		theirs: "comm -3 <(" + gnuSort + " a.shuffled) <(" + gnuSort + " b.shuffled) >theirs.out", agree: sameIDs,
	},
	{
		name: "`sort`, in memory", peer: "GNU `sort`", goal: 0.4,
		ours: "amt sort a.shuffled -l $L -k id >ours.out", theirs: gnuSort + " a.shuffled >theirs.out",
	},
	{
		name: "`sort --memory 64M`", peer: "GNU `sort`", goal: 0.6,
		ours: "amt sort a.shuffled -l $L -k id --memory 64M >ours.out", theirs: gnuSort + " a.shuffled >theirs.out",
	},
	{
		name: "`read --to csv`", peer: "`cut`", goal: 0.6,
		ours:   textToCSV + " >ours.out",
		theirs: "cut -b 1-10,11-40,41-60,61-71,72-79,80-99 --output-delimiter=, a.dat >theirs.out", agree: sameValues,
	},
	{
		name: "`read --to csv`, EBCDIC and packed", peer: "`amt` on text", goal: 1.5,
		ours: "amt read a.ebcdic -l $PACKED -e cp037 --to csv >ours.out", theirs: textToCSV + " >theirs.out",
	},
	{
		name: "`total --where`", peer: "`mawk`", goal: 0.6,
		ours:   `amt total a.dat -l $L --where "city = 'DELFT'" --sum amount >ours.out`,
		theirs: awkSum, agree: `tail -1 ours.out | tr '\t' ' ' | cmp - theirs.out`,
	},
	{name: "LION: read, filter, sum", peer: "`mawk`", goal: 0.6, ours: "amt script programs/sum.lion >ours.out", theirs: awkSum},
	{
		name: "LION: COMPARE, writing two files", peer: "GnuCOBOL `-O2`", goal: 0.25,
		setup:  "cobc -x -free -O2 -o match programs/compare.cob",
		reset:  [2]string{"rm -f *.ours", "rm -f matched.out unique.out"},
		ours:   "amt script programs/compare.lion --file f_matched=matched.ours --file f_unique=unique.ours >ours.out",
		theirs: "COB_LS_FIXED=true ./match >theirs.out",
		agree:  "cmp ours.out theirs.out && cmp matched.ours matched.out && cmp unique.ours unique.out",
	},
	{
		name: "LION: integer loop", peer: "Lua 5.4", goal: 1,
		ours: "amt script programs/loop.lion >ours.out", theirs: "lua5.4 programs/loop.lua >theirs.out",
	},
	{
		name: "`xml select`, streamed", peer: "`xmlstarlet`", goal: 0.10, memory: 48,
		ours:   `amt xml select '/orders/order[@status="open"]/amount' orders.xml >ours.out`,
		theirs: xmlstarlet(`-m '/orders/order[@status="open"]/amount' -v . -n`),
	},
	{
		name: "`xml select`, whole tree", peer: "`xmlstarlet`", goal: 0.6,
		ours:   `amt xml select '//order[city = preceding-sibling::order[1]/city]/@id' orders.xml >ours.out`,
		theirs: xmlstarlet(`-m '//order[city = preceding-sibling::order[1]/city]/@id' -v . -n`),
	},
	{
		name: "`index create`", peer: "`sqlite3`, table loaded", goal: 1,
		setup:  loadTable,
		reset:  [2]string{"rm -f a.shuffled.ix-id", "sqlite3 a.db 'drop index if exists by_id'"},
		ours:   createIndex + " && echo done >ours.out",
		theirs: createSQLIndex + " && echo done >theirs.out",
		agree:  `amt index check a.shuffled | cut -f4 | tail -1 | cmp - <(sqlite3 a.db 'select count(*) from t indexed by by_id')`,
	},
	{
		name: "`locate --keys-from`, a twentieth of the keys", peer: "`sqlite3`, one join", goal: 1,
		setup:  bothIndexed + " && cut -c1-10 a.dat | mawk 'NR % 20 == 0' | shuf >keys",
		ours:   "amt locate a.shuffled -l $L -k id --keys-from keys >ours.out",
		theirs: sqlite + " 'create temp table k (id integer)' '.import keys k' 'select t.* from k cross join t using (id)' >theirs.out",
	},
	{
		name: "one `locate`, 100 times", peer: "`sqlite3`", goal: 2,
		setup:  bothIndexed,
		ours:   hundredTimes("amt locate a.shuffled -l $L -k id $id") + " >ours.out",
		theirs: hundredTimes(sqlite+` "select * from t where id = $id"`) + " >theirs.out",
	},
}
