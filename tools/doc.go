// Package tools holds amt's commands. It is the only package that knows the command line.
//
// A command is a constructor, a struct of options and a run method, in a file of its name. The constructor is listed in
// root.go. The run method turns the flags into the description of a job, hands that to an engine or to package pipeline,
// and words the result. Flags that several commands share, such as those that describe a record file, are structs that
// each of those commands holds.
//
// A command gets its streams from a session, so tests can run it in their own process. It returns its error, and only
// [Main] prints that and picks the exit status. An engine's error names the setting that would cure it, and remedies.go
// spells that setting as a flag.
package tools
