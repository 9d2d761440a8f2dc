// Package restart keeps the restart point of a LION report, and takes files back to it.
//
// A Keeper serves one run. It locks the report's restart folder, finds the point that an earlier run has left, and
// stores new ones: in a Table, within the report's transaction, or else in the folder. Storing the point is the
// one step that decides where a later run goes on. So all that the point counts on is put on disk before it, and all
// that is changed after it is first noted in the Undo log.
//
// The package does not know what a point's State means. The interpreter, package fileid and package page fill it in
// and restore it. docs/formats.md describes the formats.
package restart
