package rows

// key is what stands around a named value: `"NAME":` in JSON, the two tags in XML.
type key struct{ start, end string }

func newKey(f Format, name string) key {
	if f == XML {
		name = XMLName(name)
		return key{"<" + name + ">", "</" + name + ">"}
	}
	return key{start: string(AppendJSONString(nil, name)) + ":"}
}

// container is an array or object that has not ended yet.
type container struct {
	isArray bool
	// element stands around each element of an array. JSON has none.
	element key
	end     string
}

// BeginArray starts a table: an array in JSON, repeated elements of that name in XML.
// Its elements are values, objects or further arrays.
func (e *Encoder) BeginArray(name string) {
	if e.syntax < jsonSyntax {
		return
	}
	named, known := e.arrayKeys[name]
	if !known {
		named = newKey(e.writer.format, name)
		if e.arrayKeys == nil {
			e.arrayKeys = map[string]key{}
		}
		e.arrayKeys[name] = named
	}
	e.buf = e.startedRow()
	array := container{isArray: true}
	switch parent := e.array(); {
	case e.syntax == jsonSyntax:
		if parent == nil {
			e.buf = append(e.buf, named.start...)
		}
		e.buf = append(e.buf, '[')
		array.end = "],"
	case parent != nil:
		e.buf = append(e.buf, parent.element.start...)
		array.element = named
		array.end = parent.element.end
	default:
		array.element = named
	}
	e.open = append(e.open, array)
}

// BeginObject starts an element of the current array whose values are named by their columns.
// For an element that the row lacks, call only Skip for each of its columns.
func (e *Encoder) BeginObject() {
	if e.syntax < jsonSyntax {
		return
	}
	around := key{"{", "},"}
	if e.syntax == xmlSyntax {
		around = e.array().element
	}
	e.buf = append(e.buf, around.start...)
	e.open = append(e.open, container{end: around.end})
}

// End ends the innermost array or object.
func (e *Encoder) End() {
	if e.syntax < jsonSyntax {
		return
	}
	last := len(e.open) - 1
	e.appendEnd(e.open[last].end)
	e.open = e.open[:last]
}

func (e *Encoder) appendEnd(end string) {
	if last := len(e.buf) - 1; e.buf[last] == ',' {
		e.buf = e.buf[:last]
	}
	e.buf = append(e.buf, end...)
}

// array returns the innermost container if that is an array.
func (e *Encoder) array() *container {
	if n := len(e.open); n > 0 && e.open[n-1].isArray {
		return &e.open[n-1]
	}
	return nil
}

func (e *Encoder) valueKey() *key {
	if len(e.open) == 0 {
		return &e.writer.keys[e.column]
	}
	if array := e.array(); array != nil {
		return &array.element
	}
	return &e.writer.memberKeys[e.column]
}

func (e *Encoder) openKeyed(isText bool) []byte {
	buf := append(e.startedRow(), e.valueKey().start...)
	if isText && e.syntax == jsonSyntax {
		buf = append(buf, '"')
	}
	e.valueStart = len(buf)
	return buf
}

// startedRow returns the buffer with the opening of the current row in it.
func (e *Encoder) startedRow() []byte {
	switch {
	case len(e.buf) > e.rowStart:
		return e.buf
	case e.syntax == xmlSyntax:
		return append(e.buf, "  <record>"...)
	case e.writer.format == JSON:
		return append(e.buf, ",\n{"...)
	}
	return append(e.buf, '{')
}

func (e *Encoder) endNestedRow() {
	e.buf = e.startedRow()
	switch {
	case e.syntax == xmlSyntax:
		e.appendEnd("</record>\n")
	case e.writer.format == JSON:
		e.appendEnd("}")
	default:
		e.appendEnd("}\n")
	}
}
