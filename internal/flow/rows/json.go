package rows

import (
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"

	"amt/internal/base/table"
)

const (
	maxDepth      = 64
	maxKeptNames  = 1 << 16
	maxRowCells   = 1 << 20
	jsonEndsEarly = "the JSON ends too early"
)

// jsonReader flattens objects that stand alone or in arrays, so it reads JSON and JSON lines alike.
// It is ours because encoding/json's tokens allocate, lose the line and let a repeated key pass.
type jsonReader struct {
	*source
	inArray bool
	rows    int
	names   map[string]*keyUse
	recent  []*keyUse
	// namesPaths gives each value the whole path to it as its name: lines[2].amount instead of amount[2].
	namesPaths bool

	cells  []Cell
	values []byte
	// keys holds the keys that lead to the current value, subscripts its places in arrays: "1,2,".
	keys, subscripts, name []byte
}

type keyUse struct {
	name    string
	lastRow int
}

func (j *jsonReader) next() (Row, error) {
	if err := j.findObject(); err != nil {
		return Row{Line: j.line}, err
	}
	j.keepRow()
	j.rows++
	if len(j.names) > maxKeptNames {
		clear(j.names)
		j.recent = nil
	}
	line := j.line
	j.cells = j.cells[:0]
	j.values = j.values[:0]
	if err := j.object(0, 0); err != nil {
		return Row{Line: j.line}, err
	}
	return Row{Line: line, Cells: j.cells}, nil
}

// findObject moves to the brace that opens the next row.
func (j *jsonReader) findObject() error {
	if j.inArray {
		more, err := j.more(']')
		if err != nil {
			return err
		}
		j.inArray = more
	}
	for !j.inArray && j.skipBlanks() == '[' {
		j.take()
		j.inArray = !j.takes(']')
	}
	switch c := j.skipBlanks(); {
	case c == '{':
		return nil
	case c == 0x1A && !j.inArray && len(j.window) == 1:
		return io.EOF
	case c == endOfInput && !j.inArray:
		return j.err
	}
	return j.unexpected(`an object such as {"field": "value"}`)
}

func (j *jsonReader) skipBlanks() int {
	if len(j.window) > 0 && j.window[0] > ' ' {
		return int(j.window[0])
	}
	return j.skipSomeBlanks()
}

func (j *jsonReader) skipSomeBlanks() int {
	for {
		if c := j.peek(); c != ' ' && c != '\t' && c != '\n' && c != '\r' {
			return c
		}
		j.take()
	}
}

func (j *jsonReader) takes(c int) bool {
	if j.skipBlanks() != c {
		return false
	}
	j.window = j.window[1:]
	return true
}

// more takes the comma or the closing bracket after an element.
func (j *jsonReader) more(closing int) (bool, error) {
	switch {
	case j.takes(','):
		return true, nil
	case j.takes(closing):
		return false, nil
	}
	return false, j.unexpected(fmt.Sprintf("a comma or %c", closing))
}

func (j *jsonReader) unexpected(wanted string) error {
	if j.peek() == endOfInput {
		return j.endedEarly(jsonEndsEarly)
	}
	found, _ := utf8.DecodeRune(j.window)
	return fmt.Errorf("expected %s, found %q", wanted, found)
}

// object reads the members of an object. Their names start at nameStart in the keys.
func (j *jsonReader) object(nameStart, depth int) (err error) {
	j.take()
	outer := len(j.keys)
	for more := !j.takes('}'); more; {
		if j.skipBlanks() != '"' {
			return j.unexpected("a key in double quotes")
		}
		if outer > nameStart {
			j.keys = append(j.keys, '.')
		}
		if j.keys, err = j.appendString(j.keys); err != nil {
			return err
		}
		if !j.takes(':') {
			return j.unexpected("a colon")
		}
		if err = j.value(nameStart, depth+1); err != nil {
			return err
		}
		j.keys = j.keys[:outer]
		if more, err = j.more('}'); err != nil {
			return err
		}
	}
	return nil
}

func (j *jsonReader) array(nameStart, depth int) (err error) {
	j.take()
	for i, more := int64(1), !j.takes(']'); more; i++ {
		if err = j.element(i, nameStart, depth+1); err != nil {
			return err
		}
		if more, err = j.more(']'); err != nil {
			return err
		}
	}
	return nil
}

func (j *jsonReader) element(i int64, nameStart, depth int) (err error) {
	keys, subscripts := len(j.keys), len(j.subscripts)
	if j.namesPaths {
		j.keys = append(strconv.AppendInt(append(j.keys, '['), i, 10), ']')
	} else {
		j.subscripts = append(strconv.AppendInt(j.subscripts, i, 10), ',')
	}
	if !j.namesPaths && j.skipBlanks() == '{' {
		nameStart = len(j.keys)
	}
	err = j.value(nameStart, depth)
	j.keys = j.keys[:keys]
	j.subscripts = j.subscripts[:subscripts]
	return err
}

func (j *jsonReader) value(nameStart, depth int) (err error) {
	if depth > maxDepth || len(j.cells) >= maxRowCells {
		return fmt.Errorf("a row may nest %d deep and hold %d values", maxDepth, maxRowCells)
	}
	start, kind := len(j.values), table.Text
	switch j.skipBlanks() {
	case '{':
		return j.object(nameStart, depth)
	case '[':
		return j.array(nameStart, depth)
	case '"':
		j.values, err = j.appendString(j.values)
	default:
		kind, err = j.literal()
	}
	if err != nil {
		return err
	}
	name, err := j.cellName(j.keys[nameStart:])
	j.cells = append(j.cells, Cell{Name: name, Value: j.values[start:len(j.values):len(j.values)], Kind: kind})
	return err
}

// useOfName first tries the name that the row before had in this place.
func (j *jsonReader) useOfName() *keyUse {
	place := len(j.cells)
	if place < len(j.recent) && j.recent[place].name == string(j.name) {
		return j.recent[place]
	}
	use := j.names[string(j.name)]
	if use == nil {
		use = &keyUse{name: string(j.name)}
		j.names[use.name] = use
	}
	j.recent = append(j.recent[:place], use)
	return use
}

func (j *jsonReader) cellName(key []byte) (string, error) {
	j.name = append(j.name[:0], key...)
	if len(j.subscripts) > 0 {
		j.name = append(append(j.name, '['), j.subscripts...)
		j.name[len(j.name)-1] = ']'
	}
	use := j.useOfName()
	if use.lastRow == j.rows {
		return "", fmt.Errorf("the object has two values named %s", use.name)
	}
	use.lastRow = j.rows
	return use.name, nil
}
