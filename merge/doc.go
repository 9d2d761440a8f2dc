// Package merge sorts, merges, joins and compares record files by key.
//
// Every job starts the same way. An [Input] pairs a reader with its keys, and a goroutine turns each of its
// records into a key of plain bytes, which order as the values do whatever their type, width or encoding.
// From there on the jobs differ:
//
//   - [Sort] passes keys and records through an external sort, in bounded memory.
//   - [Merge] and [Check] expect the keys in order, and report the first one that is not.
//   - [Compare] walks both files side by side with a [Cursor], and compares the records of each key field by field.
//     Unless the files are known to be in order, it first sifts out the equal pairs and sorts the rest.
//   - A [Join] walks them in the same way, and hands out every pair of records with equal keys.
//
// A [Cursor] also serves alone, as it does for LION's COMPARE statement.
//
// The package never prints. A job ends early when the context in its [Options] is cancelled, and once it has
// returned it calls none of the functions that it was given.
package merge
