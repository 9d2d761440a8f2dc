package interp

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"amt/internal/base/charset"
	"amt/internal/base/sortkey"
	"amt/merge"
	"amt/recfile"
	"amt/script/internal/fileid"
	"amt/script/internal/syntax"
)

// side is one of the two files of a COMPARE.
type side struct {
	file      *file
	id        []byte
	buffer    *buffer
	first     func() int64
	skipClear bool
	parts     []keyPart
	key       []byte
	// repeats makes the next Advance give the same key again, which takes a new cursor to a restart point.
	repeats bool
}

// keyPart appends one KEY of a side.
type keyPart func(dst []byte) []byte

// Advance reads the next record into the layout, and works out its key.
func (s *side) Advance() ([]byte, error) {
	if s.repeats {
		s.repeats = false
		if s.file.EOF() {
			return nil, io.EOF
		}
		return s.key, nil
	}
	if found, err := s.file.Read(&s.buffer.Buffer); err != nil {
		return nil, err
	} else if !found {
		return nil, io.EOF
	}
	key := s.key[:0]
	for _, part := range s.parts {
		key = part(key)
	}
	s.key = key
	return key, nil
}

func (s *side) start() error {
	if s.skipClear {
		s.file.SkipClear()
	}
	return s.file.StartReading(s.buffer.Layout, s.first())
}

func (c *compiler) compareFiles(s *syntax.Compare) stmt {
	use := &call{compiler: c, at: s.Pos, name: &syntax.Name{Pos: s.Pos, Text: "compare", Key: "compare"}}
	head := s.Head
	if redirected, ok := head.(*syntax.ResultOK); ok {
		head = redirected.X
		use.redirect = redirected.Target
	}
	left, right := new(side), new(side)
	if withArgs, ok := head.(*syntax.Call); ok {
		use.args = withArgs.Args
		use.compareSides(left, right)
	} else if _, reported := head.(*syntax.Bad); !reported {
		c.errorf(s.Pos, "expected the end of the line, or RESULTOKTO, after COMPARE (...)")
	}
	if len(s.Keys) == 0 {
		c.errorf(s.Pos, "COMPARE needs a line KEY (field, field) right after it")
	}
	for _, key := range s.Keys {
		c.compareKey(key, left, right)
	}
	m, status := c.m, use.status()
	sites := len(m.restart.sites)
	walk := c.repeat(s.Pos, func() func() bool { return m.startCompare(s.Pos, left, right, status) }, c.loopBody(s.Body))
	c.keepLoop(sites, keptSides{left, right})
	return func() flow {
		if m.comparing { // The COMPARE around this one goes by SI-FILEID too.
			defer m.fileID.setString(string(m.fileID.text))
		} else {
			m.comparing = true
			defer func() { m.comparing = false }()
		}
		return walk()
	}
}

func (m *machine) startCompare(pos syntax.Pos, left, right *side, status status) (more func() bool) {
	for _, s := range []*side{left, right} {
		if m.restart.resuming != nil {
			break
		}
		err := s.start()
		if fileid.IsOpenError(err) {
			left.file.EndReading()
			status.reportUnopened(pos, err)
			return func() bool { return false }
		}
		m.check(pos, err)
	}
	status.set(true, "")
	sides := [...]*side{merge.Both: {}, merge.Left: left, merge.Right: right}
	cursor := merge.NewCursor(left, right)
	cursor.OutOfOrder = func(lead merge.Lead) error {
		f := sides[lead].file
		m.warn("%s: record %d of %s is out of key order, so COMPARE may miss matches; sort the file first", pos, f.Number(), f.Path())
		cursor.OutOfOrder = nil
		return nil
	}
	var shown []byte
	m.fileID.setText(shown)
	return func() bool {
		if left.repeats {
			lead, _ := cursor.Next() // Nothing is read, and one side has a record.
			shown = sides[lead].id
		}
		if id := m.fileID.text; !bytes.Equal(id, shown) {
			named := slices.IndexFunc(sides[:], func(s *side) bool { return bytes.EqualFold(s.id, id) })
			if named < 0 {
				m.fail(pos, "SI-FILEID was set to %s, but this COMPARE reads %s and %s", quote(id), left.id, right.id)
			}
			cursor.Follow(merge.Lead(named))
		}
		lead, err := cursor.Next()
		if err == nil {
			shown = sides[lead].id
			m.fileID.setText(shown)
			return true
		}
		if !errors.Is(err, io.EOF) {
			m.raise(pos, err)
		}
		m.fileID.setText(nil)
		status.set(true, "")
		return false
	}
}

// compareSides compiles the arguments of COMPARE.
func (c *call) compareSides(left, right *side) {
	i, next := 0, c.value(0)
	for _, s := range []*side{left, right} {
		if next == nil {
			c.errorf(c.at, "COMPARE needs a second file id and its layout")
			return
		}
		s.file = fileOf(c.wantHost(next, "file"))
		s.buffer = c.filled(i + 1)
		s.first = func() int64 { return 1 }
		next = nil
		for i += 2; i < len(c.args) && next == nil; i++ {
			next = c.sideOption(s, i)
		}
		i--
		if s.file != nil && s.buffer != nil {
			s.id = []byte(s.file.ID)
			s.file.noteReadInto(s.buffer)
			c.keepRecord(s.file, s.buffer.variable)
		}
	}
	if next != nil && !next.isBad() {
		c.errorf(next.at, "expected a start line or SKIPCLEAR")
	} else if left.file != nil && left.file == right.file {
		c.errorf(c.at, "COMPARE needs two file ids, though both may name the same file")
	} else if left.buffer != nil && right.buffer != nil && sameVariable(left.buffer.variable.node, right.buffer.variable.node) {
		c.warnf(c.at, "both files are read into %s, which so holds the record that was read last; give each its own layout", left.buffer.variable.name())
	}
}

// sideOption takes argument i as an option of s, or else returns its value.
func (c *call) sideOption(s *side, i int) *expr {
	switch {
	case !c.has(i):
	case c.word(i, "skipclear") != "":
		s.skipClear = true
	default:
		e := c.value(i)
		if e.typ.kind != kindNumber {
			return e
		}
		s.first = c.whole(e)
	}
	return nil
}

func (c *compiler) compareKey(key *syntax.Call, left, right *side) {
	if len(key.Args) < 2 || len(key.Args) > 3 {
		c.errorf(key.Pos, "a key is written KEY (field, field [, ASC | DSC])")
		return
	}
	second, descending := withoutOrder(key.Args[1])
	if word := (&call{compiler: c, args: key.Args}).keyword(2, "asc", "dsc", "desc"); word != "" {
		descending = word != "asc"
	}
	a, b := c.expr(key.Args[0]), c.expr(second)
	if c.binary("=", a, b, key.Pos).isBad() {
		return
	}
	byMember := sameMembers(a, b)
	left.parts = append(left.parts, ordered(c.keyPart(a, byMember), descending))
	right.parts = append(right.parts, ordered(c.keyPart(b, byMember), descending))
}

// sameMembers reports whether two structures have numbers and text alike. They then order member by member,
// as SORTFILE orders them.
func sameMembers(a, b *expr) bool {
	leaves := func(e *expr) []recfile.Key {
		if e.typ.kind != kindStructure || e.place == nil {
			return nil
		}
		return recfile.Key{Field: e.place.field.member.field}.Leaves()
	}
	x := leaves(a)
	return x != nil && slices.EqualFunc(x, leaves(b), func(x, y recfile.Key) bool {
		return x.Field.IsNumber() == y.Field.IsNumber() && (x.Field.Kind == recfile.Boolean) == (y.Field.Kind == recfile.Boolean)
	})
}

func ordered(part keyPart, descending bool) keyPart {
	if !descending {
		return part
	}
	return func(dst []byte) []byte {
		key := part(dst)
		sortkey.Reverse(key[len(dst):])
		return key
	}
}

func (c *compiler) keyPart(e *expr, byMember bool) keyPart {
	switch {
	case byMember:
		return c.memberKeys(e)
	case e.coef != nil:
		coef, scale := e.coef, e.typ.scale
		return func(dst []byte) []byte {
			if n := coef(); n >= 0 && scale == 0 {
				return sortkey.AppendWhole(dst, uint64(n))
			} else if n != spilled {
				return sortkey.AppendInt(dst, n, scale)
			}
			return sortkey.AppendNumber(dst, *e.spill)
		}
	case e.decimal != nil:
		return func(dst []byte) []byte { return sortkey.AppendNumber(dst, e.decimal()) }
	case e.typ.kind == kindBool:
		e = c.display(e)
	}
	var page *charset.Charset
	if c.m.EBCDIC {
		page = charset.Named(ebcdicPage)
	}
	text := c.trimmed(c.want(e, kindText)).text
	return func(dst []byte) []byte { return sortkey.AppendText(dst, text(), page) }
}

func (c *compiler) memberKeys(e *expr) keyPart {
	ref, m := e.place.field, c.m
	leaves, locate := recfile.Key{Field: ref.member.field}.Leaves(), ref.locator(e.place.location)
	encoder := recfile.NewKeyEncoder(leaves, fileid.Collation(m.keyOrder()))
	var key recfile.Key
	return func(dst []byte) []byte {
		record, shift := locate()
		for _, key = range leaves {
			var err error
			key.Shift += shift
			dst, err = encoder.AppendPart(dst, record, &key)
			m.check(e.at, err)
		}
		return dst
	}
}
