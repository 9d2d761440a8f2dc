package script

import (
	"context"
	"errors"
	"io"
	"time"

	"amt/recfile"
	"amt/script/internal/interp"
	"amt/script/internal/mailbox"
)

// Options is what a program has of the outside world. The zero Options reads nothing and shows nothing.
type Options struct {
	// Stdin and Stdout are the file "-". SME writes to Stdout too.
	Stdin  io.Reader
	Stdout io.Writer
	// Stderr gets the lines that the program writes with STDERR.
	Stderr io.Writer
	// Warn is told what is odd but does not stop the program.
	Warn func(message string)
	// Lib lists the folders of global routines.
	Lib []string
	// Files gives file ids a path that neither their definition nor NAMEFILE changes.
	Files map[string]string
	// Param is the text of SI-PARAM.
	Param string
	// Print is the path of the file that PROUT writes to; without one it writes to Stdout.
	Print string
	// Signs is the overpunch table of structures, and of files without a SIGN clause.
	Signs recfile.Signs
	// Truncate cuts a number that does not fit its target, as COBOL does, where otherwise the run stops.
	Truncate bool
	// EBCDIC orders text by code page 037 rather than by code point.
	EBCDIC bool
	// Vendor takes the vendor's rule wherever ours is another, as the report option DIALECT VENDOR does.
	Vendor bool
	// FailOnOverflow keeps one rule of ours in the vendor's dialect: a number that does not fit stops the run.
	FailOnOverflow bool
	// Wait bounds each wait for a file or a lock. Zero is no bound.
	Wait time.Duration
	// Databases has the address of each alias, in lower case: sqlite:FILE or postgres://... The empty alias is the
	// report's own database, which is otherwise sqlite:amt.db.
	Databases map[string]string
	// Recover goes on from the restart point that an earlier run of the report has left, and FromStart discards that.
	// Without either, a report that has one is refused.
	Recover   bool
	FromStart bool
	// Trace, if set, gets a line for each statement that runs, and one for each value that it assigns.
	Trace io.Writer
	// Cover, if set, is called for each statement as it is compiled, and returns the counter of its runs.
	Cover func(file string, line int) *int64
}

// Program is a checked program, ready for one run.
type Program struct{ program *interp.Program }

// Compile checks a program and all that it uses, and reports all its faults in one error. The source may be in
// any usual encoding. Its name is the path that messages show, and that copybooks are found from.
func Compile(name string, source []byte, options Options) (*Program, error) {
	program, err := interp.Compile(name, source, interp.Options(options))
	if err != nil {
		return nil, err
	}
	return &Program{program}, nil
}

// Run runs the program, and closes its files however it ends. When ctx ends, Run soon returns its cause.
func (p *Program) Run(ctx context.Context) error { return p.program.Run(ctx) }

// ExitStatus returns what the run last gave to EXITSTATUS, or 0. It counts only if Run returned nil.
func (p *Program) ExitStatus() int { return p.program.ExitStatus() }

// IsAbort reports whether a run ended because the program called ABORT, and nothing else went wrong.
func IsAbort(err error) bool {
	_, aborted := errors.AsType[*interp.AbortError](err)
	return aborted
}

// Builtin is a type, statement, function, method or system item of the language.
type Builtin struct {
	Chapter, Signature string
	// Help is plain text, with `code` between backquotes.
	Help string
	// Ours is set for what the vendor's LION is not known to have.
	Ours bool
}

// Builtins lists all that is built in, chapter by chapter.
func Builtins() []Builtin {
	var builtins []Builtin
	for _, entry := range interp.Reference() {
		builtins = append(builtins, Builtin(entry))
	}
	return builtins
}

// Interrupt makes the program that runs in another process of this user call its INTERRUPT routine, with a
// value from 0 to 99. It returns once that process has taken the value.
func Interrupt(pid, value int) error { return mailbox.Send(pid, value) }
