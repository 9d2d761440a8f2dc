// Package recfile reads, writes and changes files of fixed-width records, as mainframes and COBOL programs make them.
//
// Two values describe a file. A [Layout] says what is in a record: its fields, with their places and types. It comes
// from a copybook or from [ParseInline]. A [Format] says how the records are stored: the encoding, and the framing
// that tells where each record ends. What a Format leaves open is detected from the file.
//
// # Reading and writing in order
//
// A [Reader] yields one [Record] after another, or whole batches for several goroutines to share. A Record borrows its
// bytes from the reader and decodes a field only when it is asked to, so a job pays only for the fields that it uses.
// Numbers are exact decimals, and never pass through a float. A value that cannot be read is a [DataError], which names
// the file, record, field and bytes; reading can go on after it. A [Writer] stores records in any Format, and a
// [Builder] makes them from named values. A [View] flattens a layout into the columns that are printed.
//
// # Finding and changing records
//
// [Files] stands for one program among others that use the same files. It opens a [File], whose records a [Cursor]
// reaches by number or through an [Index]. Changes stay pending until [File.Commit], which stores all of them or none,
// also when the power fails. Every index beside the file is kept true, and is built anew if another program has
// changed the file.
//
// The package never prints and never exits. Warnings go to the functions that the caller provides.
package recfile
