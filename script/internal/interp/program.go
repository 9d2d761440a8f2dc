package interp

import (
	"bufio"
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"amt/internal/base/charset"
	"amt/recfile"
	"amt/script/internal/fileid"
	"amt/script/internal/syntax"
)

// Options has the fields of script.Options, which describes them.
type Options struct {
	Stdin          io.Reader
	Stdout         io.Writer
	Stderr         io.Writer
	Warn           func(message string)
	Lib            []string
	Files          map[string]string
	Param          string
	Print          string
	Signs          recfile.Signs
	Truncate       bool
	EBCDIC         bool
	Vendor         bool
	FailOnOverflow bool
	Wait           time.Duration
	Databases      map[string]string
	Recover        bool
	FromStart      bool
	Trace          io.Writer
	Cover          func(file string, line int) *int64
}

// Program is a checked program, ready for one run.
type Program struct {
	m       *machine
	main    *routine
	statics []*variable
	content []byte
	options Options // as they were given
}

// Compile checks a report and all that it uses. Its name places it: copybooks are found from its folder.
func Compile(name string, content []byte, options Options) (*Program, error) {
	return compile(name, content, options, handover{})
}

func compile(name string, content []byte, options Options, from handover) (*Program, error) {
	c := newCompiler(options)
	if _, err := c.compileSource(name, content, from); err != nil {
		return nil, err
	}
	if err := c.errs.Err(); err != nil {
		return nil, err
	}
	if err := c.checkOverrides(); err != nil {
		return nil, err
	}
	for _, warning := range slices.Compact(c.warnings) {
		c.m.Warn(warning.String())
	}
	return &Program{m: c.m, main: c.report.main, statics: c.statics, content: content, options: options}, nil
}

// compileSource compiles a report as far as its faults allow. These are left in c.errs.
func (c *compiler) compileSource(name string, content []byte, from handover) (*syntax.File, error) {
	source, err := decode(name, content)
	if err != nil {
		return nil, err
	}
	c.noteSource(source.Text)
	c.m.sourcePath = name
	c.m.handover = from
	if err := c.openLibrary(name); err != nil {
		return nil, err
	}
	c.report = newModule(strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)), c.globals.scope)
	file := syntax.Parse(source, c.errs)
	c.readOptions(file)
	c.loadGlobals()
	c.loadReport(file)
	c.bindOptions()
	c.inheritParam()
	c.finish()
	return file, nil
}

func decode(name string, content []byte) (*syntax.Source, error) {
	if len(content) > maxSource {
		return nil, errors.New(name + " is too long for a LION program: the limit is 16 MB")
	}
	text, err := charset.Decode(content)
	if err != nil {
		return nil, errors.New(name + ": " + err.Error())
	}
	return syntax.NewSource(name, text), nil
}

// finish compiles the routines, and what they turn out to need.
func (c *compiler) finish() {
	for len(c.pending)+len(c.later) > 0 {
		if len(c.pending) > 0 {
			r := c.pending[0]
			c.pending = c.pending[1:]
			c.compileBody(r)
			continue
		}
		check := c.later[0]
		c.later = c.later[1:]
		check()
	}
	for _, t := range c.lib.tables {
		if t.finish != nil {
			t.finish(c)
		}
	}
}

// Run runs the report, and then those that it has started. When ctx ends, so does the run, at its next safe point
// and with ctx's cause.
func (p *Program) Run(ctx context.Context) error {
	m := p.m
	if m.out != nil {
		return errors.New("a LION program runs once; compile it again")
	}
	m.handover.stdin = bufio.NewReader(m.Stdin)
	m.handover.printed = map[string]bool{}
	err := p.runWithRestarts(ctx)
	if err == nil {
		err = p.runStarted(ctx)
	}
	return p.leaveRestartPoint(err)
}

// runOnce runs the main routine, and closes all that it has used.
func (p *Program) runOnce(ctx context.Context) error {
	m := p.m
	m.ctx = ctx
	m.out = bufio.NewWriterSize(fileid.Abandonable(ctx, m.Stdout), 64<<10)
	m.files.Start(m.fileHost())
	defer context.AfterFunc(ctx, m.alert)()
	defer m.flushRegularly()()
	failure := m.catch(p.run)
	m.frames = m.frames[:0]
	m.load = 0
	m.onSignal = nil
	for i := len(m.atEnd) - 1; i >= 0; i-- {
		var err error
		stopped := m.catch(func() { err = m.atEnd[i](failure) })
		failure = addFailure(addFailure(failure, stopped), err)
	}
	m.warnOfAllUnread()
	err := m.out.Flush()
	// Ctrl-C ends the reader of a pipe too, so a failed write then says nothing new.
	if failure == nil || ctx.Err() == nil {
		failure = addFailure(failure, err)
	}
	failure = addFailure(failure, m.endRestartPoints(failure))
	return addFailure(failure, m.endDatabase(failure))
}

// ExitStatus returns what the run last gave to EXITSTATUS, or 0.
func (p *Program) ExitStatus() int { return p.m.exitStatus }

func (p *Program) run() {
	p.m.startDatabases()
	if runs, err := p.m.startRestartPoints(); !runs || err != nil {
		panic(stop{err})
	}
	for _, begin := range append(p.m.atStart, p.m.restoreFiles) {
		if err := begin(); err != nil {
			panic(stop{err})
		}
	}
	for _, v := range p.statics {
		v.reset(v.slot)
	}
	p.m.takeParameter.run()
	args := make([]slot, len(p.main.params))
	for i, param := range p.main.params {
		param.reset(&args[i])
	}
	p.m.call(p.main, syntax.Pos{}, args)
}

// addFailure adds err to what has gone wrong, unless it only says the same again. Two failures are plain
// trouble, so that neither ABORT nor a closed pipe hides the other.
func addFailure(failure, err error) error {
	switch {
	case err == nil || failure != nil && (errors.Is(err, context.Canceled) || strings.Contains(failure.Error(), err.Error())):
		return failure
	case failure == nil:
		return err
	}
	return errors.New(failure.Error() + "\n" + err.Error())
}

// flushRegularly makes output show while the program is busy, until the function it returns is called.
func (m *machine) flushRegularly() (end func()) {
	ticker, done := time.NewTicker(200*time.Millisecond), make(chan struct{})
	go func() {
		for {
			select {
			case <-ticker.C:
				m.flushDue.Store(true)
				m.signal.Store(true)
			case <-done:
				return
			}
		}
	}()
	return func() { ticker.Stop(); close(done) }
}

// alert makes the program attend at its next safe point. Any goroutine may call it.
func (m *machine) alert() {
	m.signal.Store(true)
	select {
	case m.wake <- struct{}{}:
	default:
	}
}

// sleep waits that long, and meanwhile lets the run be cancelled or interrupted.
func (m *machine) sleep(duration time.Duration, p *safePoint) {
	m.flush(p.at)
	// Nobody should have to wait for the changes of a program that is itself waiting.
	m.check(p.at, m.files.Commit())
	timer := time.NewTimer(duration)
	defer timer.Stop()
	for {
		m.poll(p)
		select {
		case <-timer.C:
			return
		case <-m.wake:
		}
	}
}
