// Package fileid is what a LION program's file ids do while it runs. It knows nothing of the compiler: a program
// shows up here as a Host, and its variables as Buffers.
//
// A Set holds the file ids of one run, and the locks and pending changes that they share. A File is one id. At any
// moment it is used in one of three ways, and must be closed before it is used in another:
//
//   - READFILE, COMPARE and SORT read it from start to end (read.go), through package source.
//   - WRITEFILE writes it from the start or adds to its end (write.go).
//   - The record functions and table queries find and change single records (records.go, query.go), through
//     recfile.File and its journal.
//
// Two ids may name the same file. Whatever looks at a file by its path therefore first flushes what other ids have
// written, and a file that one id rewrites while another reads it is replaced only when it is complete.
//
// In a report with restart points, each change to a file is first announced to the undo log. restart_save.go notes
// where the ids stand, and restart_restore.go puts them there again.
//
// Functions return plain errors. The interpreter decides which of them stop the run and which only make RESOK
// false; an OpenError is always of the second kind.
package fileid
