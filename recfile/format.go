package recfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/charset"
	"amt/internal/base/remedy"
	"amt/internal/base/suggest"
	"amt/recfile/internal/frame"
)

// Framing says where one record ends and the next begins. The empty Framing asks for detection.
type Framing string

// The framings. From RDW on they put a header before each record.
const (
	LF        Framing = "lf"
	CRLF      Framing = "crlf"
	CR        Framing = "cr"
	NL        Framing = "nl" // EBCDIC's new line, 0x15
	Fixed     Framing = "fixed"
	RDW       Framing = "rdw"         // big-endian length in bytes 1-2, counting the header
	RDWExcl   Framing = "rdw-excl"    // the same, not counting the header
	RDWLE     Framing = "rdw-le"      // little-endian length in bytes 3-4, counting the header
	RDWLEExcl Framing = "rdw-le-excl" // the same, not counting the header
	BDW       Framing = "bdw"         // RDW records in blocks, each with a header of its own
	Spanned   Framing = "spanned"     // the same, with records that go on in the next block
	Len4      Framing = "len4"        // a big-endian length of four bytes, not counting itself
	Len4LE    Framing = "len4-le"     // the same, little-endian
	Len2      Framing = "len2"        // a big-endian length of two bytes, not counting itself
	Len2LE    Framing = "len2-le"     // the same, little-endian
)

// FramingNames lists the words that ParseFraming reads.
func FramingNames() []string {
	return []string{
		"auto", "lf", "crlf", "cr", "nl", "fixed", "rdw", "rdw-excl", "rdw-le", "rdw-le-excl", "bdw",
		"spanned", "len4", "len4-le", "len2", "len2-le",
	}
}

// framingsOfRECFM answers those who try a record format of z/OS. Its framing also depends on how the file was transferred.
var framingsOfRECFM = map[string]string{
	"f": "fixed", "fb": "fixed", "fba": "fixed", "fbs": "fixed",
	"v": "rdw", "vb": "rdw, or bdw if it keeps its block descriptor words",
	"vba": "rdw, or bdw if it keeps its block descriptor words",
	"vs":  "spanned", "vbs": "spanned, or rdw if it has lost its block descriptor words",
}

// ParseFraming reads the name of a framing.
func ParseFraming(name string) (Framing, error) {
	switch word := strings.ToLower(name); {
	case word == "auto":
		return "", nil
	case slices.Contains(FramingNames(), word):
		return Framing(word), nil
	case framingsOfRECFM[word] != "":
		return "", fmt.Errorf("unknown framing %q: a file of RECFM=%s has the framing %s", name, strings.ToUpper(word), framingsOfRECFM[word])
	}
	return "", fmt.Errorf("unknown framing %q%s", name, suggest.Choices(name, FramingNames()))
}

func (f Framing) framed() frame.Framing { return frame.Framing(f) }

func (f Framing) isLines() bool { return f.framed().IsLines() }

func (f Framing) hasHeaders() bool { return f.framed().HasHeaders() }

// Width says what a column is in UTF-8 text. The empty Width takes the unit that makes the lines fit the layout.
type Width string

// The widths.
const (
	Chars Width = "chars"
	Bytes Width = "bytes"
)

// Storage says how much room a table with DEPENDING ON takes in a record. The empty Storage goes by the
// record's length when reading; it writes tables short under record headers, and otherwise full.
type Storage string

// The kinds of storage.
const (
	Full  Storage = "full"
	Short Storage = "short"
)

// Cut says what ends a line where the layout's size and the line ends disagree. The empty Cut goes by the size if the
// layout has packed or binary fields, and otherwise by the line ends. Under ByEnding, a Framing that is named is the only
// line end.
type Cut string

// The ways to cut.
const (
	BySize   Cut = "size"
	ByEnding Cut = "ending"
)

// HeaderPlace says whether a layout describes the header before each record. The empty HeaderPlace is detected when
// reading, and is HeaderApart when writing.
type HeaderPlace string

// The places of a record's header.
const (
	HeaderInLayout HeaderPlace = "yes"
	HeaderApart    HeaderPlace = "no"
)

// Format says how a file stores its records. What is left zero is detected when reading; when writing it is
// UTF-8 with LF, or no separators for EBCDIC and for layouts with packed or binary fields.
type Format struct {
	Encoding     string
	Framing      Framing
	Signs        Signs
	Width        Width
	Occurs       Storage
	DecimalComma bool
	// RecordLength is the columns of a fixed-length record, where that is not the layout's size.
	RecordLength int
	// BOM makes a Writer start with a byte-order mark. A Reader finds one by itself.
	BOM bool
	// Header says whether the layout's first fields are the record's header. A Writer then fills them in.
	Header HeaderPlace `json:",omitempty"`
	// LengthField names the field that holds each record's length, where nothing lies between records: NAME, or NAME+N
	// if it leaves N columns uncounted.
	LengthField string `json:",omitempty"`
	// LengthByType gives those lengths for the values of a field: "KIND: H=20, D=80, *=40".
	LengthByType string `json:",omitempty"`
	// BlockSize is the most bytes of a block that is written. Zero keeps to the blocks that a Reader found, or else is 32760.
	BlockSize int `json:",omitempty"`

	// These are for reading only.
	SkipLines    int64
	SkipBytes    int64
	TrailerBytes int
	KeepDeleted  bool
	Cut          Cut
	// MixedLayouts says that the file also has records of longer layouts, so that no record's length is odd.
	MixedLayouts bool `json:",omitempty"`

	undecided    bool // the file was ASCII so far, and may yet be UTF-8 or Windows-1252
	counted      bool // Fixed: each record is as long as its counts say
	lineFeed     byte // the byte that a Reader found for LF, where that is not the encoding's own
	mixedEnds    bool // the line ends were detected, so each line may have another
	anyLengths   bool // Fixed: the file may also hold records of other lengths
	sawHeaders   bool // a Reader has settled whether the layout describes the header
	largestBlock int  // of those that a Reader found
	pastIBMLimit bool // RDW: the file already has a record that z/OS would not take

	table *tableCodec // set if the records are the rows of a Table
}

// Converted returns the format in which the records of a file of format f are written in another encoding or framing.
// An empty encoding is f's, and an empty framing is the one that a Writer chooses.
func (f Format) Converted(encoding string, framing Framing) Format {
	to := Format{
		Encoding: cmp.Or(encoding, f.Encoding), Framing: framing, Signs: f.Signs, DecimalComma: f.DecimalComma,
		BlockSize: f.BlockSize, largestBlock: f.largestBlock,
	}
	if framing == "" {
		to.LengthField = f.LengthField
		to.LengthByType = f.LengthByType
	}
	if framing.framed().HeaderSize() == f.Framing.framed().HeaderSize() {
		to.Header = f.Header
		to.sawHeaders = f.sawHeaders
	}
	// The header of a file that was read as fixed records may be named too.
	if !f.Framing.hasHeaders() {
		to.Header = f.Header
	}
	return to
}

// ForLayout is Converted for records that move to another layout. Without a framing they keep that of f, unless it does
// not suit the new encoding or the new fields.
func (f Format) ForLayout(layout *Layout, encoding string, framing Framing) Format {
	to := Format{Encoding: cmp.Or(encoding, f.Encoding), Framing: framing, Signs: f.Signs, DecimalComma: f.DecimalComma, largestBlock: f.largestBlock}
	keepsEncoding := encoding == "" || strings.EqualFold(encoding, f.Encoding)
	if keepsEncoding && !layout.hasRaw {
		to.Width = f.Width
	}
	hidesLineEnds := f.Framing.isLines() && layout.hasRaw
	if framing == "" && (f.Framing.hasHeaders() || keepsEncoding && !hidesLineEnds) {
		to.Framing = f.Framing
		to.lineFeed = f.lineFeed
	}
	if to.Framing.hasHeaders() && f.keepsHeader() && layout.mayHoldHeader(to.Framing.framed().HeaderSize()) && layout.firstField().isNamedLikeHeader() {
		to.Header = HeaderInLayout
	}
	return to
}

func (f Format) charset() (*charset.Charset, error) {
	if f.Encoding == "" || strings.EqualFold(f.Encoding, "auto") {
		return nil, nil
	}
	return charset.Lookup(f.Encoding)
}

// check refuses a format that cannot hold the layout, which may be nil.
func (f Format) check(layout *Layout, set *charset.Charset) error {
	hasRaw := layout != nil && layout.hasRaw
	switch {
	case f.SkipLines < 0 || f.SkipBytes < 0 || f.TrailerBytes < 0 || f.RecordLength < 0:
		return errors.New("a length or a number to skip cannot be negative")
	case f.RecordLength > MaxRecordSize || f.TrailerBytes > MaxRecordSize:
		return fmt.Errorf("a record or trailer has at most %d bytes", MaxRecordSize)
	case hasRaw && set != nil && set.IsUTF16():
		return errors.New("a UTF-16 file cannot hold packed or binary fields")
	case hasRaw && f.Width == Chars:
		return errors.New("a layout with packed or binary fields counts bytes, not characters")
	case f.Framing == NL && (set == nil || set.Family != charset.EBCDIC):
		return remedy.Errorf("the framing nl is for EBCDIC files: name the encoding with %s", remedy.Encoding)
	case f.BlockSize != 0 && (f.BlockSize < frame.MinBlockSize || f.BlockSize > frame.MaxBlockSize):
		return remedy.Errorf("%s is from %d to %d bytes, the most that z/OS allows", blockSizeSetting, frame.MinBlockSize, frame.MaxBlockSize)
	case f.keepsHeader() && (layout == nil || !hasRaw && set != nil && set.IsUTF16()):
		return errors.New("a record's header can only be part of a layout that counts bytes")
	case f.keepsHeader() && layout.Size <= f.Framing.framed().HeaderSize():
		return fmt.Errorf("a layout of %d columns has no room for a record behind its header", layout.Size)
	case f.hasLengthRule():
		_, err := f.lengthRule(layout)
		return err
	}
	return nil
}

func (f Format) keepsHeader() bool { return f.Header == HeaderInLayout && f.Framing.hasHeaders() }

// codec returns the codec of the format's records. A nil set is UTF-8 that nobody asked for.
func (f Format) codec(layout *Layout, set *charset.Charset) *codec {
	bytewise := f.Width == Bytes || f.keepsHeader() || layout != nil && layout.hasRaw
	return codecKey{set: set, signs: f.Signs, bytewise: bytewise, lenient: set == nil, decimalComma: f.DecimalComma}.codec()
}

// recordLength returns the columns of a fixed-length record, or 0 if nothing says.
func (f Format) recordLength(layout *Layout) int {
	if f.RecordLength > 0 || layout == nil {
		return f.RecordLength
	}
	return layout.Size
}

// lineFeedIn returns the byte that ends a line; in UTF-16, the low one.
func (f Format) lineFeedIn(set *charset.Charset) byte {
	switch {
	case f.lineFeed != 0:
		return f.lineFeed
	case f.Framing == NL:
		return frame.EBCDICNewLine
	case set != nil && set.Family == charset.EBCDIC:
		return frame.EBCDICLineFeed
	}
	return '\n'
}

// deletedByte fills a deleted record.
const deletedByte = frame.DeletedByte

func isDeleted(raw []byte) bool { return frame.IsDeleted(raw) }
