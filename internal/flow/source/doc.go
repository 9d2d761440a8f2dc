// Package source is the one way into a file. Commands and LION programs give it a path and a Description, and get
// records back.
//
// An Opener knows what a run has of the outside world. It finishes the recovery of a change that was cut short, opens
// the file and returns a Stream. A Stream looks at the first bytes and undoes gzip or zstd compression, so whoever reads
// it sees only the content. Stream.Records then puts a recfile.Reader on that content. Readers of XML, lists and rows
// read the Stream itself.
//
// A source can also be a table: CSV, JSON, Parquet or a database. Opener.OpenRecords then puts a table.Decoder on the
// content, and its Reader hands out the rows as records, whose layout is made of the columns.
//
// A new kind of compression is one entry in the list in compression.go, and a new format one in that of table_kinds.go.
package source
