// Package sqltable is what LION's tables and queries do while a program runs. It knows nothing of the compiler.
//
// Databases holds a Session for each database of the run. A Session reads outside any transaction until the first
// change or locked read, and from then on in one that lasts until Commit or Rollback. Both SQLite and PostgreSQL
// thus show a report what others have committed, and a report that only reads holds nobody up.
//
// A Table is a program's definition. Before the run it is bound to a table of the database, which is made if it is
// missing (schema.go). Each row then has an identity by which it is changed: its lionrecno, or else a unique key,
// or else the database's own row address.
//
// A Query reads a table in the order of an index. No SQL statement stays open while LION code runs, so that code
// is free to use the connection. A Scan instead fetches a chunk of rows at a time, each from the key at which the
// last one ended (select.go). A long scan fetches its next chunk in the background, and every other use of the
// connection waits for that. Before a change that could add rows to a scan or move them within it, the scan puts
// all its remaining rows in a spool (scan.go). A row that has been changed since it was fetched is read again.
//
// A dialect spells the comparisons, so that both databases order numbers by value and text as LION does.
// A FreeQuery runs the program's own SQL.
package sqltable
