package interp

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"

	"amt/script/internal/fileid"
	"amt/script/internal/page"
	"amt/script/internal/syntax"
)

// machine is the state of one run. The closures of a program are bound to it.
type machine struct {
	Options
	ctx context.Context
	out *bufio.Writer // SME, and whatever else goes to standard output
	// printed is that same output as PRINT sees it. Release it before writing anything else there.
	printed *page.Sheet
	files   fileid.Set
	sqlState
	restart restartState

	// signal asks for attend to be called at the next safe moment. Any goroutine may set it.
	signal atomic.Bool
	// flushDue is set with signal a few times a second, so that output shows while a program is busy.
	flushDue atomic.Bool
	// wake ends a sleep for long enough to attend; see alert.
	wake chan struct{}
	// onSignal is called by attend in the report's own code only. A global routine leaves signal set.
	onSignal func(at syntax.Pos)
	atStart  []func() error
	// atEnd runs last to first however the run ends; failure is what ended it, or nil.
	atEnd []func(failure error) error

	// takeParameter assigns the text of --param to the variable of the option PARAMETER. It may be nil.
	takeParameter stmt
	exitStatus    int // from EXITSTATUS

	frames      []frame
	load        int64  // the cost of all frames
	heedsStatus bool   // the program looks at RESOK or GETLASTRESULT somewhere
	comparing   bool   // a COMPARE is under way
	exiting     bool   // an EXIT MODULE is under way
	saved       []slot // the slots of routines that were entered again, and arguments on their way
	label       *label // where the GOTO under way leads

	failures failures

	sourcePath string // of the report
	handover   handover
	toStart    []startRequest

	resok, lastResult, errorFlag, fileID, length, reportResult, param slot
}

// frame is a routine or PERFORM under way.
type frame struct {
	routine *routine // nil for a PERFORM
	site    syntax.Pos
	cost    int64
	saved   int // the length of machine.saved while it runs
}

// RunError is a fault that stopped a program.
type RunError struct {
	Pos   syntax.Pos
	Err   error
	Stack []string // innermost first
}

// Error returns the place, the cause, the source line and the call stack.
func (e *RunError) Error() string {
	lines := append([]string{fmt.Sprintf("%s: %s", e.Pos, inLION(e.Err)), e.Pos.Excerpt()}, e.Stack...)
	return strings.Join(lines, "\n")
}

// Unwrap returns the cause.
func (e *RunError) Unwrap() error { return e.Err }

// AbortError tells that the program called ABORT.
type AbortError struct {
	Pos     syntax.Pos
	Message string
	after   afterAbort
}

// Error returns the place and the program's message.
func (e *AbortError) Error() string {
	return strings.TrimSuffix(fmt.Sprintf("%s: aborted: %s", e.Pos, e.Message), ": ")
}

// stop is the panic that ends a run; err is nil for EXIT ALL.
type stop struct{ err error }

// fail stops the run with a fault at a place in the source.
func (m *machine) fail(at syntax.Pos, format string, args ...any) {
	m.check(at, fmt.Errorf(format, args...))
}

// check stops the run if err is not nil.
func (m *machine) check(at syntax.Pos, err error) {
	if err != nil {
		m.raise(at, err)
	}
}

func (m *machine) raise(at syntax.Pos, err error) {
	m.stopIfCancelled(err)
	panic(stop{&RunError{Pos: at, Err: err, Stack: m.stack()}})
}

// stopIfCancelled keeps a program from taking the end of its run for a failure that it can handle.
func (m *machine) stopIfCancelled(err error) {
	if m.ctx.Err() != nil && errors.Is(err, m.ctx.Err()) {
		panic(stop{context.Cause(m.ctx)})
	}
}

// stack describes the calls under way, leaving out the middle of a long chain.
func (m *machine) stack() []string {
	const shown = 5
	var lines []string
	for i := len(m.frames) - 1; i >= 0; i-- {
		f := m.frames[i]
		switch inner := len(m.frames) - 1 - i; {
		case inner == shown && i > shown:
			lines = append(lines, fmt.Sprintf("  ... %d more calls", i-shown+1))
			i = shown
		case f.routine == nil:
			lines = append(lines, fmt.Sprintf("  in a PERFORM at %s", f.site))
		case f.site.Source != nil:
			lines = append(lines, fmt.Sprintf("  in %s, called at %s", f.routine.name, f.site))
		case f.routine.name != "":
			lines = append(lines, "  in "+f.routine.name)
		}
	}
	return lines
}

// catch runs f and returns the fault that stopped it, if any.
func (m *machine) catch(f func()) (err error) {
	defer func() {
		switch p := recover().(type) {
		case nil:
		case stop:
			err = p.err
			m.exiting = false
		default:
			err = fmt.Errorf("internal error in the LION interpreter: %v\n%s", p, strings.Join(m.stack(), "\n"))
		}
	}()
	f()
	return nil
}

// safePoint is a place between statements, where a run can be cancelled or interrupted.
type safePoint struct {
	at  syntax.Pos
	own bool // in the report's own code
}

// poll costs one load unless something waits for attention.
func (m *machine) poll(p *safePoint) {
	if m.signal.Load() {
		m.attend(p)
	}
}

func (m *machine) attend(p *safePoint) {
	if p.own || m.onSignal == nil {
		m.signal.Store(false)
	}
	if m.ctx.Err() != nil {
		panic(stop{context.Cause(m.ctx)})
	}
	if p.own && m.onSignal != nil {
		m.onSignal(p.at)
	}
	if p.own || m.onSignal == nil || m.flushDue.Swap(false) {
		m.flush(p.at)
	}
}

// flush shows what the program has written so far. Call it before waiting for anything.
func (m *machine) flush(at syntax.Pos) { m.check(at, m.out.Flush()) }

// warn tells the user something, after what is due on standard output.
func (m *machine) warn(format string, args ...any) {
	_ = m.out.Flush() // the writer keeps its error for the next write
	m.Warn(fmt.Sprintf(format, args...))
}
