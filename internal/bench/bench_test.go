//go:build unix

package main

import (
	"strings"
	"testing"

	"amt/internal/testenv"
)

// On small data, every job still runs and gives its peer's answer.
func TestAnswersAgree(t *testing.T) {
	for _, peer := range []string{"cobc", "duckdb", "lua5.4", "mawk", "psql", "shuf", "sqlite3", "xmlstarlet"} {
		testenv.Need(t, peer)
	}
	var table strings.Builder
	if err := (options{lines: 4000, runs: 1}).runIn("", &table); err != nil {
		t.Fatal(err)
	}
	if rows := strings.Count(table.String(), "\n") - 2; rows != len(jobs) {
		t.Errorf("%d rows for %d jobs:\n%s", rows, len(jobs), &table)
	}
}
