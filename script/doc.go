// Package script checks and runs programs in LION, the report language of Asysco's AMT.
//
// [Compile] parses a program, loads the global routines and copybooks that it names, and checks every name and
// type. It reports all the faults that it finds in one error, each with its file, line and column. A program
// that passes is ready for one call of [Program.Run]. Everything that the program can see of the outside world,
// other than the files that it opens, is in [Options].
//
// The record commands use the same compiler in two smaller ways. [CompileCondition] compiles the text of --where
// into a test of one record, and [LoadLayout] reads a record layout from the definitions in a LION source file.
//
// [Builtins] lists everything that is built in. docs/lion-reference.md is generated from that list.
package script
