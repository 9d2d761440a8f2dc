// Package interp checks a LION program and compiles it, in one pass, to closures that it then runs.
//
// Every variable is a slot at a fixed address, which closures capture; a routine that is entered again
// saves its slots and restores them on return. The slot of a structure holds a recfile.Record, that of a
// list or array holds *elements, and that of a class holds *instance. An expr holds the closure that
// computes it, typed by what it yields, so nothing is looked up or boxed while the program runs. A run-time
// fault is a panic that machine.fail or machine.check starts and Program.Run ends.
//
// # Adding to the language
//
// Everything built in is an entry of one of the tables that table.go lists, and the reference is generated
// from the entries' signatures and help.
//
//   - A function or statement is a builtin in table.functions, a system item one in table.items, and a
//     method or property one in table.members. Its compile function gets a call (call.go), takes the
//     arguments from it, and returns an expr made by a constructor of expr.go; action makes a statement.
//     With a set function it can be assigned to. call.status gives it RESOK, GETLASTRESULT and RESULTOKTO.
//     builtin_text.go and date.go are examples.
//   - A new name must not break a program that already uses it. A function yields to the program's own variables
//     and routines, but a system item forbids a variable of its name, so add new items as functions (see DATERESULT).
//   - A type is a hostType in table.types, whose values are Go pointers; pointer fetches one from an expr.
//     Its hooks give it fields, subscripts, LOOP and LOOP FOR EACH. file.go is an example.
//   - call.buffer takes a structure as a record layout, and call.routineArg the name of a routine, which
//     machine.call runs. compiler.assign converts and stores a value; scratch makes a slot a variable.
//   - What files do while the program runs is in package fileid. machine.files reads and replaces them by their paths.
//   - What tables and queries do is in package sqltable; the files sql*.go compile them.
//   - What a restart point must hold of a new statement is registered with keepVariable or keepLoop; see restart.go.
//   - shared keeps one value of a type for the whole program. machine.atStart runs before the variables get
//     their values, and machine.atEnd however the run ends.
//   - Any goroutine may call machine.alert. The program then calls machine.onSignal at its next safe point:
//     each pass of a loop, each GOTO, and the start and end of each call. Whatever waits does so through
//     machine.sleep, which passes safe points too.
//   - What the vendor has and we lack is listed in refuse.go, or in hostType.lacks. Report any other such
//     fault with compiler.unsupported, so that Check counts it.
//
// Each .lion file under script/testdata is a test; script/programs_test.go describes their marks.
package interp
