package scan

type entity struct {
	name      string
	text      string
	parameter bool
	external  bool
	unparsed  bool
	indirect  bool // declared inside a parameter entity
	active    bool // being expanded
}

func (e *entity) reference() string {
	if e.parameter {
		return "%" + e.name + ";"
	}
	return "&" + e.name + ";"
}

// frame is where scanning goes on when the text of an entity is spent.
type frame struct {
	entity     *entity
	src        string
	pos, limit int
	reference  int // where in src the reference starts
	depth      int // how many elements were open there
}

// enter goes on scanning in the text of e, which the reference at src[at] names.
func (s *Scanner) enter(e *entity, at int) {
	switch {
	case e.active:
		s.fail(at, "the entity %s refers to itself", e.reference())
	case len(s.frames) == maxEntityDepth:
		s.fail(at, "entities nest more than %d deep", maxEntityDepth)
	case s.spend(len(e.text)+referenceCost, at):
		e.active = true
		s.frames = append(s.frames, frame{e, s.src, s.pos, s.limit, at, len(s.open)})
		s.src = e.text
		s.pos = 0
		s.limit = len(e.text)
	}
}

func (s *Scanner) leave() {
	f := s.frames[len(s.frames)-1]
	f.entity.active = false
	s.frames = s.frames[:len(s.frames)-1]
	s.src = f.src
	s.pos = f.pos
	s.limit = f.limit
}

// spend counts bytes that the DTD adds to the document, and reports whether they are within the limit.
func (s *Scanner) spend(bytes, at int) bool {
	read := s.pos
	if len(s.frames) > 0 {
		read = s.frames[0].pos
	}
	s.expanded += int64(bytes)
	if s.expanded > expansionFloor+expansionFactor*(s.base+int64(read)) {
		s.fail(at, "entities and attribute defaults expand to more than the limit of %d MB plus %d times the document",
			expansionFloor>>20, expansionFactor)
	}
	return s.err == nil
}

// generalEntity looks up the entity that src[at] refers to. It returns nil if there is nothing to expand.
func (s *Scanner) generalEntity(name string, at int) *entity {
	e := s.dtd.general[name]
	inParameter := len(s.frames) > 0 && s.frames[0].entity.parameter
	switch {
	case e == nil && (s.standalone || !s.dtd.allowsUndeclared):
		s.fail(at, "the entity &%s; is not declared", name)
	case e == nil:
		s.noteUnread(name, at)
	case e.unparsed:
		s.fail(at, "the entity &%s; is unparsed data and cannot be referred to", name)
	case e.indirect && s.standalone && !inParameter:
		s.fail(at, "a standalone document cannot use &%s;, which a parameter entity declares", name)
	default:
		return e
	}
	return nil
}

func (s *Scanner) noteUnread(name string, at int) {
	if s.unread == nil {
		line, column := s.locate(at)
		s.unread = &UnreadEntityError{Line: line, Column: column, Name: name}
	}
}

// enterReference expands the Reference token at src[at].
func (s *Scanner) enterReference(at int) {
	switch e := s.generalEntity(s.token.Local, at); {
	case e == nil:
	case e.external:
		s.noteUnread(e.name, at)
	default:
		s.enter(e, at)
	}
}

func (s *Scanner) enterInAttribute(name string, at int) {
	switch e := s.generalEntity(name, at); {
	case e == nil:
	case e.external:
		s.fail(at, "an attribute value cannot refer to the external entity &%s;", name)
	default:
		s.enter(e, at)
	}
}
