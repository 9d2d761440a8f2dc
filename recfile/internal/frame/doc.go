// Package frame finds records in a file's bytes. It is the only place that knows where a record begins and ends,
// which bytes are no record, and where a new record goes, so every way of reading or changing a file sees the same
// records under the same numbers.
//
// A Cutter describes one file. Its Cut method takes a Chunk, which is any run of bytes that starts at a record, and
// returns the whole records in it. A sequential reader feeds it one chunk after another. Random access moves a Window
// over the file instead, and FindEnd tells a writer where to append. A Packer does the reverse of Cut for
// framings with headers.
//
// The package knows nothing of fields. Where a record's content gives its length, the caller supplies Measure.
package frame
