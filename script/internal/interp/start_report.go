package interp

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"amt/script/internal/restart"
)

// startRequest is a report that STARTREPORT has asked for.
type startRequest struct {
	Path      string
	Parameter string
	// SIParam is what SI-PARAM held at the time.
	SIParam string
}

// handover is what a report has from the one that started it, or that ran before it.
type handover struct {
	// started is set unless this is the report that the user named.
	started *startRequest
	stdin   *bufio.Reader
	// printed holds the canonical paths of the print files that have pages in them, and "-" for standard output.
	printed map[string]bool
	// folder is the report's restart folder, which stays locked while it is restarted that many times.
	folder   *restart.Folder
	restarts int
}

func compileStartReport(c *call) *expr {
	m, pos := c.m, c.at
	name := c.value(0)
	text := c.lasting(0, c.want(name, kindText).text)
	if c.has(1) {
		c.display(c.value(1))
	}
	parameter := c.optionalStr(2)
	folders := append([]string{filepath.Dir(m.sourcePath)}, m.Lib...)
	if name.constant && name.typ.isTextual() {
		if _, err := findReport(string(name.text()), folders); err != nil {
			c.warnf(pos, "%v", err)
		}
	}
	return action(func() {
		path, err := findReport(string(text()), folders)
		m.check(pos, err)
		report := startRequest{Path: path, Parameter: parameter()}
		report.SIParam = string(m.param.text)
		m.toStart = append(m.toStart, report)
	})
}

// findReport returns the path of NAME.lion in the first of the folders that has it. Like any name, it has no case.
func findReport(name string, folders []string) (string, error) {
	name = strings.TrimSpace(name)
	for _, folder := range folders {
		found := ""
		entries, _ := os.ReadDir(folder) // A folder that cannot be read has no report.
		for _, entry := range entries {
			isBetter := found == "" || entry.Name() == name+".lion"
			if isBetter && !entry.IsDir() && strings.EqualFold(entry.Name(), name+".lion") {
				found = entry.Name()
			}
		}
		if found != "" {
			return filepath.Join(folder, found), nil
		}
	}
	return "", fmt.Errorf("STARTREPORT finds no %s in the program's folder or in --lib", quote([]byte(name+".lion")))
}

// runStarted runs the reports that this one has started, and those that they start, in the order of their starting.
// The highest exit status of them all counts.
func (p *Program) runStarted(ctx context.Context) error {
	m := p.m
	for len(m.toStart) > 0 {
		report, waiting := m.toStart[0], m.toStart[1:]
		next, err := p.compileStarted(report)
		if err == nil {
			err = p.runNext(ctx, next)
		}
		if err != nil {
			for _, left := range waiting {
				m.Warn(fmt.Sprintf("%s is not started, since %s has not ended well", left.Path, report.Path))
			}
			return err
		}
	}
	return nil
}

// runNext runs the first of the reports that are waiting.
func (p *Program) runNext(ctx context.Context, next *Program) error {
	if err := p.prepareToStart(next); err != nil {
		return err
	}
	err := next.runWithRestarts(ctx)
	if err == nil {
		m := p.m
		m.exitStatus = max(m.exitStatus, next.m.exitStatus)
		m.toStart = append(m.toStart[1:], next.m.toStart...)
		err = p.noteStarted()
	}
	return next.leaveRestartPoint(err)
}

func (p *Program) compileStarted(report startRequest) (*Program, error) {
	content, err := ReadSource(report.Path)
	if err != nil {
		return nil, err
	}
	options, from := p.options, p.m.handover
	options.Param = report.Parameter
	from.started = &report
	from.folder = nil
	from.restarts = 0
	return compile(report.Path, content, options, from)
}

// inheritParam gives a started report the SI-PARAM of its starter. The parameter of STARTREPORT goes there too,
// unless that would hide the other and the report has a variable for it.
func (c *compiler) inheritParam() {
	started := c.m.handover.started
	if started == nil || started.SIParam == "" {
		return
	}
	if started.Parameter == "" || c.options.parameter != nil {
		c.m.param.setString(started.SIParam)
	}
}
