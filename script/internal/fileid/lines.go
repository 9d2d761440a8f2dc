package fileid

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
	"amt/internal/flow/source"
	"amt/recfile"
)

// textLines reads a text file line by line. Unlike a reader of records, it gives the empty lines too.
type textLines struct {
	scanner *bufio.Scanner
	name    string
	number  int64
	// searched is how much of the unfinished line is known to hold no line end.
	searched int
	// check, if set, sees each line until it returns false.
	check func(line []byte) bool
}

func newTextLines(text io.Reader, name string) *textLines {
	t := &textLines{scanner: bufio.NewScanner(text), name: name}
	t.scanner.Buffer(make([]byte, 64<<10), recfile.MaxRecordSize)
	t.scanner.Split(t.cutLine)
	return t
}

// cutLine is bufio.ScanLines that also takes a lone carriage return as a line end.
func (t *textLines) cutLine(data []byte, atEnd bool) (used int, line []byte, err error) {
	found := bytes.IndexAny(data[t.searched:], "\r\n")
	end := t.searched + found
	t.searched = 0
	switch {
	case found < 0 && atEnd && len(data) > 0:
		return len(data), data, nil
	case found < 0:
		t.searched = len(data)
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	case data[end] == '\r' && end == len(data)-1 && !atEnd:
		return 0, nil, nil // A line feed may follow.
	}
	return end + 1, data[:end], nil
}

// next returns a line, which lasts until the next call, or io.EOF.
func (t *textLines) next() ([]byte, error) {
	// After a failed read the scanner would give what it has of the last line as if that were all.
	if t.scanner.Scan() && t.scanner.Err() == nil {
		t.number++
		if t.check != nil && !t.check(t.scanner.Bytes()) {
			t.check = nil
		}
		return t.scanner.Bytes(), nil
	}
	err := t.scanner.Err()
	switch {
	case err == nil:
		return nil, io.EOF
	case errors.Is(err, bufio.ErrTooLong):
		return nil, fmt.Errorf("%s: line %d is longer than %d MB", t.name, t.number+1, recfile.MaxRecordSize>>20)
	}
	return nil, fmt.Errorf("%s: %w", t.name, err)
}

// isText reports whether the id reads nothing but strings, from a file that is not said to hold records.
func (f *File) isText() bool {
	switch f.Format.Framing {
	case "", recfile.LF, recfile.CRLF, recfile.CR:
		return f.Layout == nil && len(f.readLayouts) == 0
	}
	return false
}

// findLines gives f.input its reader of lines, which stands after that many.
func (f *File) findLines(stream *source.Stream, skip int64) error {
	in := f.input
	content := bufio.NewReader(stream)
	encoding, _ := charset.Lookup(f.Format.Encoding) // It is nil unless the id names one.
	_, _ = content.Peek(1)                           // The scanner meets a failure again.
	sample, _ := content.Peek(content.Buffered())
	if encoding == nil && charset.LooksEBCDIC(sample) || encoding != nil && encoding.Family == charset.EBCDIC {
		// The reader of records knows the line ends of EBCDIC, and says when it has to guess the code page.
		stored := source.Stored{Reader: content, Name: stream.Name(), Size: stream.Size()}
		return f.findRecords(source.NewStream(stored), skip)
	}
	text := charset.NewReader(content, encoding)
	in.lines = newTextLines(text, stream.Name())
	if encoding == nil {
		in.lines.check = func(line []byte) bool { return f.checkGuess(text, line) }
	}
	for range skip {
		_, err := in.lines.next()
		if err != nil {
			return unlessEOF(err)
		}
	}
	return nil
}

// checkGuess warns of a line that is UTF-8 in a file that is read as Windows-1252. It reports whether later lines can still be.
func (f *File) checkGuess(text *charset.Reader, line []byte) bool {
	guessed := text.Encoding()
	if guessed == nil || guessed.IsUnicode() {
		return guessed == nil
	}
	if charset.IsASCII(line) {
		return true
	}
	stored, err := guessed.AppendEncoded(nil, line)
	if err != nil || !utf8.Valid(stored) {
		return true
	}
	lines := f.input.lines
	f.warnOnce(remedy.Errorf("%s is read as %s, but line %d looks like utf-8: convert the file to one encoding, or say which it has with %s",
		lines.name, guessed.Name, lines.number, remedy.Encoding))
	return false
}

func unlessEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// ReadLine returns the next line, or all the text of the next record. It lasts until the next read.
func (f *File) ReadLine() (line []byte, found bool, err error) {
	if f.input == nil {
		if err := f.StartReading(nil, 1); err != nil {
			return nil, false, err
		}
	}
	if f.eof {
		return nil, false, nil
	}
	line, err = f.nextLine()
	f.eof = errors.Is(err, io.EOF)
	return line, err == nil, unlessEOF(err)
}

func (f *File) nextLine() ([]byte, error) {
	in := f.input
	if in.lines != nil {
		line, err := in.lines.next()
		f.number = in.lines.number
		return line, err
	}
	if in.mixed != nil {
		return nil, fmt.Errorf("%s has no line ends and records of several lengths, so a string cannot tell how much to read", f.path)
	}
	record, err := f.next(in.layout)
	if err != nil {
		return nil, err
	}
	f.number = record.Number
	in.text = record.AppendTail(in.text[:0], nil)
	return in.text, nil
}

// WriteLine adds a text to the file as one line, or as one record that is as long as the text.
func (f *File) WriteLine(text []byte) error {
	if f.output == nil {
		if err := f.startOutput(nil); err != nil {
			return err
		}
	}
	out := f.output
	if len(text) == 0 && out.writer.Format().Framing != recfile.Fixed {
		return f.finishWrite(out.writer.WriteBytes(nil))
	}
	line, err := out.lines.recordOf(text)
	if err != nil {
		return fmt.Errorf("cannot write this text to %s: %w", f.path, err)
	}
	return f.finishWrite(out.writer.WriteAs(line.record, line.layout))
}

// lineRecords keeps a record for each length of line, so that writing a line allocates nothing as a rule.
type lineRecords struct {
	byLength map[int]lineRecord
	columns  int // of them all
}

type lineRecord struct {
	layout *recfile.Layout
	record *recfile.Record
}

func (l *lineRecords) recordOf(text []byte) (lineRecord, error) {
	const mostColumns = 1 << 20
	length := max(utf8.RuneCount(text), 1)
	line, known := l.byLength[length]
	if !known {
		layout, err := recfile.NewLayout("", []*recfile.Field{{Name: "the line", Kind: recfile.Text, Size: length}})
		if err != nil {
			return line, err
		}
		if l.byLength == nil || l.columns > mostColumns {
			*l = lineRecords{byLength: map[int]lineRecord{}}
		}
		line = lineRecord{layout, recfile.NewRecord(layout, "")}
		l.byLength[length] = line
		l.columns += length
	}
	line.record.SetColumns(0, length, text)
	return line, nil
}

// ReadAnswer returns the next line of standard input, or io.EOF.
func (s *Set) ReadAnswer() ([]byte, error) {
	for _, f := range s.files {
		if f.path == StandardStream && f.input != nil {
			return nil, fmt.Errorf("standard input is being read through the file id %s", f.ID)
		}
	}
	s.host.ShowOutput()
	line, err := await(s.host.Context, 0, func() ([]byte, error) { return readLine(s.host.Stdin) })
	if err != nil {
		return nil, err
	}
	text, err := charset.Decode(line)
	return []byte(text), err
}

// readLine takes no more from in than one line, so that the rest is still there for other readers.
func readLine(in *bufio.Reader) ([]byte, error) {
	var line []byte
	for len(line) <= recfile.MaxRecordSize {
		part, err := in.ReadSlice('\n')
		line = append(line, part...)
		switch {
		case err == nil, errors.Is(err, io.EOF) && len(line) > 0:
			return bytes.TrimRight(line, "\r\n"), nil
		case !errors.Is(err, bufio.ErrBufferFull):
			return nil, err
		}
	}
	return nil, fmt.Errorf("a line of standard input is longer than %d MB", recfile.MaxRecordSize>>20)
}
