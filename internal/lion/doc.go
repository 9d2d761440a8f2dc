// Package lion holds the tools for somebody who looks after many LION programs.
//
// [Find] lists the programs in folders. A [Survey] checks them all, and counts what they use that amt lacks. A [Suite]
// runs each in a scratch copy of its folder, compares its output with the //> comments in its source, and can tell which
// lines never ran.
//
// Both are built on the exported interface of package script alone.
package lion
