package frame

// Framing says where one record ends and the next begins.
type Framing string

// The framings, under the names that users give them.
const (
	LF        Framing = "lf"
	CRLF      Framing = "crlf"
	CR        Framing = "cr"
	NL        Framing = "nl"
	Fixed     Framing = "fixed"
	RDW       Framing = "rdw"
	RDWExcl   Framing = "rdw-excl"
	RDWLE     Framing = "rdw-le"
	RDWLEExcl Framing = "rdw-le-excl"
	BDW       Framing = "bdw"
	Spanned   Framing = "spanned"
	Len4      Framing = "len4"
	Len4LE    Framing = "len4-le"
	Len2      Framing = "len2"
	Len2LE    Framing = "len2-le"
)

// Bytes with a meaning of their own.
const (
	EBCDICNewLine  = 0x15
	EBCDICLineFeed = 0x25
	ebcdicBlank    = 0x40
	ControlZ       = 0x1A // some editors close a file with it
	DeletedByte    = 0xFF // fills a deleted record
)

// MaxRecordSize is the most bytes that a record may have.
const MaxRecordSize = 16 << 20

// IsLines reports whether a line end follows each record.
func (f Framing) IsLines() bool { return f == LF || f == CRLF || f == CR || f == NL }

// HasHeaders reports whether a header with its length comes before each record.
func (f Framing) HasHeaders() bool { return f.HeaderSize() > 0 }

// IsDeleted reports whether a record has been deleted. It then keeps its place and its number.
func IsDeleted(record []byte) bool {
	for _, b := range record {
		if b != DeletedByte {
			return false
		}
	}
	return len(record) > 0
}
