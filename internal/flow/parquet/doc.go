// Package parquet reads and writes Parquet files as tables.
//
// Open returns a table.Decoder. A struct's members get dotted names, and each element of a list is a column of its own,
// as in items[2].price. NewEncoder returns a table.Encoder that writes every number as an exact DECIMAL. The library
// reads the files. In writing them it only encodes the page headers and the description at the end.
//
// A Parquet file states its column types before its first row. Where the columns do not bound their numbers, the encoder
// keeps the rows in a scratch file until it has seen them all, so it never has to guess a type or round a value.
package parquet

// Magic is the first and the last four bytes of a Parquet file.
const Magic = "PAR1"
