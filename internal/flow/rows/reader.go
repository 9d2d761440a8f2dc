package rows

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"amt/internal/base/table"
)

const (
	sampleSize = 64 << 10
	maxRowSize = 64 << 20
)

// Cell is one value of a row.
type Cell struct {
	// Name is the column's header or the key. Arrays add subscripts (A[1], M[1,2]) and an
	// object that is not in an array qualifies its keys (GROUP.A).
	Name  string
	Value []byte
	// Kind says how the value was written. CSV and TSV have only text, and a number keeps its spelling.
	Kind table.Kind
}

// Row holds the cells that start on one line of the input.
type Row struct {
	Line  int
	Cells []Cell
}

// ReadOptions tune a Reader.
type ReadOptions struct {
	// Known reports whether a header names a field. It tells the header row from titles above it.
	Known func(header string) bool
	// IsNumber reports whether it names a number. With such a column, a row of tabs in TSV is no record.
	IsNumber func(header string) bool
	// HeaderLine is the number of the header's line, or 0 to find it.
	HeaderLine int
	// Encoding is the name of the text's encoding, or empty to detect it.
	Encoding string
	// Advise, if set, is told what is odd but can be read.
	Advise func(warning error)
	// NoGuard keeps the quote before CSV text that looks like a formula.
	NoGuard bool
	// DecimalComma and DecimalPoint settle what 1,234 and 1.234 mean to Decimal.
	DecimalComma, DecimalPoint bool
}

// Error is a fault in the input.
type Error struct {
	File string
	Line int
	Err  error
}

func (e *Error) Error() string {
	// The fault of a damaged file starts with its name too.
	return fmt.Sprintf("%s: line %d: %s", e.File, e.Line, strings.TrimPrefix(e.Err.Error(), e.File+": "))
}

func (e *Error) Unwrap() error { return e.Err }

// Reader streams rows from CSV, TSV, JSON or JSON lines.
type Reader struct {
	name    string
	options ReadOptions
	next    func() (Row, error)
	text    *delimitedReader
	err     error
	json    *jsonReader
	// numbers is nil until a number is asked for.
	numbers  *table.NumberReader
	encoding *textEncoding
}

// NewReader returns a Reader of r. Errors call the input by name.
func NewReader(r io.Reader, name string, f Format, o ReadOptions) *Reader {
	reader := &Reader{name: name, options: o}
	advise := o.Advise
	if advise == nil {
		advise = func(error) {}
	}
	text, encoding, err := decode(r, o.Encoding, func(warning error) { advise(fmt.Errorf("%s: %w", name, warning)) })
	if err != nil {
		reader.err = err
		return reader
	}
	in := &source{in: bufio.NewReaderSize(text, sampleSize), line: 1}
	reader.encoding = encoding
	switch f {
	case CSV, TSV:
		reader.text = &delimitedReader{splitter: splitter{source: in}, tabs: f == TSV, options: o}
		reader.text.warn = func(warning error) { advise(&Error{File: name, Line: reader.text.rowLine, Err: warning}) }
		reader.next = reader.text.next
	case JSON, JSONL:
		reader.json = &jsonReader{source: in, names: map[string]*keyUse{}}
		reader.next = reader.json.next
	default:
		reader.err = fmt.Errorf("%s: rows cannot be read from %s", name, f)
	}
	return reader
}

// Next returns the next row, which is lent until the call after. After the last it returns io.EOF.
func (r *Reader) Next() (Row, error) {
	if r.err != nil {
		return Row{}, r.err
	}
	row, err := r.next()
	if err != nil {
		return Row{}, r.fail(row.Line, err)
	}
	return row, nil
}

// Header returns the column names of CSV and TSV, also when no row follows. JSON and empty input have none.
func (r *Reader) Header() ([]string, error) {
	if r.text == nil {
		return nil, r.err
	}
	if !r.text.started {
		if err := r.text.readHeader(); err != nil {
			_ = r.fail(r.text.rowLine, err)
		}
	}
	if r.err != nil && !errors.Is(r.err, io.EOF) {
		return nil, r.err
	}
	return r.text.header, nil
}

func (r *Reader) fail(line int, err error) error {
	r.err = err
	if !errors.Is(err, io.EOF) {
		r.err = &Error{File: r.name, Line: line, Err: err}
	}
	return r.err
}

// source hands out bytes and counts lines, whichever way they end.
type source struct {
	in     *bufio.Reader
	window []byte
	line   int
	// err is why the input ended: io.EOF or a failure.
	err error
	keeper
}

const endOfInput = -1

func (s *source) peek() int {
	if len(s.window) == 0 && !s.fill() {
		return endOfInput
	}
	return int(s.window[0])
}

func (s *source) fill() bool {
	if s.err == nil {
		s.keptText() // The window is about to be overwritten.
		s.window, s.err = s.in.Peek(sampleSize)
		s.keptFrom = s.window
		_, _ = s.in.Discard(len(s.window))
	}
	return len(s.window) > 0
}

func (s *source) take() int {
	c := s.peek()
	if c == endOfInput {
		return c
	}
	s.window = s.window[1:]
	if c == '\n' || c == '\r' && s.peek() != '\n' {
		s.line++
	}
	return c
}

// appendUntil takes bytes up to a control character, a or b, or the end of the window.
func (s *source) appendUntil(dst []byte, a, b byte) []byte {
	n := 0
	for n < len(s.window) && s.window[n] >= ' ' && s.window[n] != a && s.window[n] != b {
		n++
	}
	dst = append(dst, s.window[:n]...)
	s.window = s.window[n:]
	return dst
}

// endedEarly explains the end of the input in the middle of something.
func (s *source) endedEarly(what string) error {
	if !errors.Is(s.err, io.EOF) {
		return s.err
	}
	return errors.New(what)
}
