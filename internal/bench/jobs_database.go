//go:build unix

package main

// The table has half of the lines of a.dat, and a fifth of its rows are updated.
const (
	lionOnTables = "amt script --lib programs/tables "
	accountKeys  = "[[ -e account.keys ]] || cut -c1-10 a.dat | mawk 'NR % 10 == 0' | shuf >account.keys"

	loadSQLite = accountKeys + "\n[[ -e account.db ]] || " + lionOnTables + "programs/table_load.lion --db sqlite:account.db"
	copySQLite = "cp account.db posted.db"

	server       = "$(<postgres.address)"
	loadPostgres = accountKeys + "\nbash programs/postgres.sh start && psql " + server + "/postgres -c 'create database account' && " +
		lionOnTables + "programs/table_load.lion --db " + server + "/account && psql " + server + "/account -c 'vacuum analyze'"
	copyPostgres = "psql " + server + "/postgres -c 'drop database if exists posted' -c 'create database posted template account' -c checkpoint"
	stopPostgres = "bash programs/postgres.sh stop"
)

// onTable fills in the commands of a job that runs programs/table_NAME.lion, and its peer, on a database.
func onTable(name, address string, j job) job {
	j.peer = "plain Go, same driver"
	j.goPeer = "amt/internal/bench/plainsql"
	j.goal = 1.5
	j.ours = lionOnTables + "programs/table_" + name + ".lion --db " + address + " >ours.out"
	j.theirs = "plainsql " + name + " " + address + " >theirs.out"
	return j
}

var databaseJobs = []job{
	onTable("loop", "sqlite:account.db", job{name: "LION: loop over a table, SQLite", setup: loadSQLite}),
	onTable("post", "sqlite:posted.db", job{
		name: "LION: keyed reads and updates, SQLite", setup: loadSQLite, reset: [2]string{copySQLite, copySQLite},
	}),
	onTable("loop", server+"/account", job{
		name: "LION: loop over a table, PostgreSQL", needs: "psql", setup: loadPostgres, teardown: stopPostgres,
	}),
	onTable("post", server+"/posted", job{
		name: "LION: keyed reads and updates, PostgreSQL", needs: "psql", setup: loadPostgres, teardown: stopPostgres,
		reset: [2]string{copyPostgres, copyPostgres},
	}),
}
