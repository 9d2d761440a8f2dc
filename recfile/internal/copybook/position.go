package copybook

import "fmt"

// File is a copybook, and the COPY statement that brought it in, if any did.
type File struct {
	Path     string
	CopiedAt *Position
}

// Position is a place in the source, counted from 1.
type Position struct {
	File         *File
	Line, Column int
}

// Error is a fault in a copybook.
type Error struct {
	Position
	Cause error
}

func (e *Error) Error() string {
	message := fmt.Sprintf("%s:%d:%d: %v", e.File.Path, e.Line, e.Column, e.Cause)
	if at := e.File.CopiedAt; at != nil {
		message += fmt.Sprintf(" (copied at %s:%d)", at.File.Path, at.Line)
	}
	return message
}

func (e *Error) Unwrap() error { return e.Cause }

// Errorf returns an Error at the position.
func (p Position) Errorf(format string, args ...any) *Error {
	return p.Wrap(fmt.Errorf(format, args...))
}

// Wrap returns an Error at the position.
func (p Position) Wrap(cause error) *Error { return &Error{Position: p, Cause: cause} }

// within returns the position itself or, if its file is nested deeper than depth, that of the COPY at that depth.
func (p Position) within(depth int) Position {
	for p.depth() > depth {
		p = *p.File.CopiedAt
	}
	return p
}

func (p Position) depth() (depth int) {
	for at := p.File.CopiedAt; at != nil; at = at.File.CopiedAt {
		depth++
	}
	return depth
}

// isFurther reports whether the form f, which failed with e, got further than the one that failed with other.
func (e *Error) isFurther(other *Error, f form) bool {
	if other == nil {
		return true
	}
	depth := min(e.depth(), other.depth())
	here := e.within(depth)
	there := other.within(depth)
	return here.Line > there.Line || here.Line == there.Line && here.Column > there.Column && !f.sequenceArea
}
