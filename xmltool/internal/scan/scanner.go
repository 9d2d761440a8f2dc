package scan

import (
	"errors"
	"io"
	"strings"
)

// errNeedsMore is never seen outside: the token is read again from a larger window.
var errNeedsMore = errors.New("the window is too small")

// Scanner reads the tokens of one document.
type Scanner struct {
	// NoNamespaces makes the colon an ordinary character of names, as in XML 1.0 alone.
	NoNamespaces bool

	window
	token     Token
	err       error
	needsMore bool // err may be due only to where the window ends

	open          []element
	endTagPending bool // the last token was an empty-element tag
	seenRoot      bool
	seenDoctype   bool
	// allowsControls is set by version 1.1, in which a reference may stand for any control character but NUL.
	allowsControls bool
	standalone     bool

	defaultURI string
	prefixes   map[string]string
	shadowed   []binding

	dtd      dtd
	frames   []frame
	expanded int64
	unread   *UnreadEntityError
	scratch  []byte
}

// New scans UTF-8 text without a byte-order mark. The name of the encoding it was converted from is for messages.
func New(text io.Reader, encoding string) *Scanner {
	return &Scanner{window: window{reader: text, encoding: encoding, chunk: firstChunk}}
}

// NewString scans text, whatever encoding it declares.
func NewString(text string) *Scanner {
	s := &Scanner{window: window{encoding: "UTF-8", final: true}}
	s.admit(strings.TrimPrefix(text, "\uFEFF"), 0)
	return s
}

// Unread returns the first reference so far to an entity whose text is not in the document, or nil.
func (s *Scanner) Unread() *UnreadEntityError { return s.unread }

// Next returns the next token, which is lent until the next call. After the last comes one of kind EOF.
func (s *Scanner) Next() (*Token, error) {
	t := &s.token
	if s.endTagPending {
		s.endTagPending = false
		t.Offset += int64(len(t.Raw))
		t.Raw = ""
		s.closeElement()
		return t, nil
	}
	for s.err == nil {
		if s.pos >= s.limit {
			if s.advance() {
				continue
			}
			t.Kind = EOF
			t.Raw = ""
			t.Offset = s.base + int64(s.pos)
			return t, nil
		}
		start := s.pos
		t.InEntity = len(s.frames) > 0
		s.readToken()
		if s.err == nil {
			t.Raw = s.src[start:s.pos]
			t.Offset = s.base + int64(start)
			if t.Kind == Reference {
				s.enterReference(start)
			}
			if s.err == nil {
				return t, nil
			}
		} else if s.needsMore {
			s.pos = start
			s.needsMore = false
			s.readOn()
		}
	}
	return nil, s.err
}

// advance moves on from the end of an entity or of the window. It returns false at the end of a sound document.
func (s *Scanner) advance() bool {
	switch {
	case len(s.frames) > 0:
		if len(s.open) > s.frames[len(s.frames)-1].depth {
			s.fail(s.pos, "the element <%s> is not closed", s.open[len(s.open)-1].name)
		}
		s.leave()
	case !s.final:
		s.readOn()
	case len(s.open) > 0:
		s.fail(s.pos, "the document ends inside the element <%s>", s.open[len(s.open)-1].name)
	case !s.seenRoot || s.badChar != "":
		s.fail(s.pos, "the document has no root element")
	default:
		return false
	}
	return true
}

// readOn gets more text for the token that starts at pos, unless that has outgrown its limit.
func (s *Scanner) readOn() {
	s.err = nil
	unread := s.src[s.pos:]
	switch {
	case len(unread) > maxTokenSize:
		s.failAtLimit("the text or markup that starts here is longer than the limit of %d MB", maxTokenSize>>20)
	case len(unread) > maxDoctypeSize && strings.HasPrefix(unread, "<!DOCTYPE") && s.limit > s.pos:
		s.failAtLimit("the DOCTYPE is longer than the limit of %d MB", maxDoctypeSize>>20)
	case !s.seenRoot && len(unread) > 0 && unread[0] != '<' && !IsSpace(unread[0]):
		s.expected("'<' to start the document")
		s.needsMore = false
	default:
		s.err = s.refill()
	}
}

func (s *Scanner) failAtLimit(format string, limit int) {
	s.fail(s.pos, format, limit)
	s.needsMore = false
}

func (s *Scanner) readToken() {
	if s.src[s.pos] != '<' {
		if len(s.open) > 0 {
			s.text()
		} else {
			s.outerSpace()
		}
		return
	}
	s.pos++
	switch s.peek() {
	case '/':
		s.endTag()
	case '?':
		s.instructionOrDeclaration()
	case '!':
		s.exclamation()
	default:
		s.startTag()
	}
}

func (s *Scanner) outerSpace() {
	s.token.Kind = Space
	switch {
	case s.skipSpace():
	case s.seenRoot:
		s.fail(s.pos, "text after the root element")
	default:
		s.expected("'<' to start the document")
	}
}

func (s *Scanner) exclamation() {
	start := s.pos - 1
	t := &s.token
	switch {
	case s.accept("!--"):
		t.Kind = Comment
		t.Value = s.comment()
	case s.accept("![CDATA["):
		if len(s.open) == 0 {
			s.fail(start, "a CDATA section outside the root element")
		}
		t.Kind = CData
		t.Value = s.lines(s.until("]]>", "the CDATA section"))
	case s.accept("!DOCTYPE"):
		if s.seenRoot || s.seenDoctype {
			s.fail(start, "a DOCTYPE may stand only once, before the root element")
			return
		}
		t.Kind = Doctype
		t.Local = s.doctype()
		s.seenDoctype = s.err == nil
	default:
		s.fail(start, "expected <!--, <![CDATA[ or <!DOCTYPE")
	}
}

// comment reads what follows "<!--".
func (s *Scanner) comment() string {
	start := s.pos
	text := s.until("-->", "the comment")
	if i := strings.Index(text, "--"); i >= 0 {
		s.fail(start+i, "a comment may not contain --")
	} else if strings.HasSuffix(text, "-") {
		s.fail(start+len(text)-1, "a comment may not end with --->")
	}
	return s.lines(text)
}

func (s *Scanner) instructionOrDeclaration() {
	t := &s.token
	s.pos++
	if s.base == 0 && s.pos == 2 && len(s.frames) == 0 && s.src[2:nmtokenEnd(s.src, 2)] == "xml" {
		s.pos += len("xml")
		s.declaration()
		return
	}
	t.Kind = Instruction
	t.Local, t.Value = s.instruction()
}

// instruction reads what follows "<?".
func (s *Scanner) instruction() (target, value string) {
	start := s.pos - 2
	target = s.ncName("the name of a processing instruction")
	if strings.EqualFold(target, "xml") {
		s.fail(start, "the XML declaration must be the very first thing in the document, written <?xml")
	}
	if s.accept("?>") {
		return target, ""
	}
	s.requireSpace()
	return target, s.lines(s.until("?>", "the processing instruction"))
}
