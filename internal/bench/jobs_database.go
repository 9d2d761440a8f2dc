//go:build unix

package main

// The table has half of the lines of a.dat, and a fifth of its rows are updated.
const (
	lionOnTables = "amt script --lib programs/tables "
	accountKeys  = "[[ -e account.keys ]] || cut -c1-10 a.dat | mawk 'NR % 10 == 0' | shuf >account.keys"

	loadSQLite = accountKeys + "\n[[ -e account.db ]] || " + lionOnTables + "programs/table_load.lion --db sqlite:account.db"
	copySQLite = "cp account.db posted.db"

	server = "$(<postgres.address)"
	// The empty loop makes the table. A bulk load then fills it much faster than a report's INSERTs would.
	loadPostgres = loadSQLite + "\nset -e; bash programs/postgres.sh start; psql " + server + "/postgres -c 'create database account'\n" +
		lionOnTables + "programs/table_loop.lion --db " + server + "/account\n" +
		"amt read sqlite:account.db --table account --into " + server + "/account --into-table account\n" +
		"psql " + server + "/account -c 'vacuum analyze'"
	copyPostgres = "psql " + server + "/postgres -c 'drop database if exists posted' -c 'create database posted template account' -c checkpoint"
	stopPostgres = "bash programs/postgres.sh stop"
)

// onTable fills in the commands of a job that runs programs/table_PROGRAM.lion and a job of plainsql on a database.
func onTable(program, peerJob, address string, j job) job {
	j.peer = "Go, calling the same driver directly"
	if peerJob == "scan" {
		j.peer = "Go, the same driver through `database/sql`"
	}
	j.goPeer = "amt/internal/bench/plainsql"
	j.goal = 1.5
	j.ours = lionOnTables + "programs/table_" + program + ".lion --db " + address + " >ours.out"
	j.theirs = "plainsql " + peerJob + " " + address + " >theirs.out"
	return j
}

var (
	sqliteLoop   = job{name: "LION: loop over a table, SQLite", setup: loadSQLite}
	postgresLoop = job{name: "LION: loop over a table, PostgreSQL", needs: "psql", setup: loadPostgres, teardown: stopPostgres}
)

var databaseJobs = []job{
	onTable("loop", "scan", "sqlite:account.db", sqliteLoop),
	onTable("loop", "loop", "sqlite:account.db", sqliteLoop),
	onTable("post", "post", "sqlite:posted.db", job{
		name: "LION: keyed reads and updates, SQLite", setup: loadSQLite, reset: [2]string{copySQLite, copySQLite},
	}),
	onTable("loop", "scan", server+"/account", postgresLoop),
	onTable("loop", "loop", server+"/account", postgresLoop),
	onTable("post", "post", server+"/posted", job{
		name: "LION: keyed reads and updates, PostgreSQL", needs: "psql", setup: loadPostgres, teardown: stopPostgres,
		reset: [2]string{copyPostgres, copyPostgres},
	}),
}
