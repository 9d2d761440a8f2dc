package frame

import (
	"encoding/binary"
	"errors"
)

const (
	// wordSize is the bytes of a record descriptor word, and of a block descriptor word.
	wordSize = 4
	// MaxBlockSize is the most bytes that z/OS allows a block, and a record with its descriptor word.
	MaxBlockSize = 32760
)

// header describes what a framing puts before each record.
type header struct {
	size int
	// The length takes width bytes from at. The header's other bytes are zero.
	at, width    int
	littleEndian bool
	// isIBM says that the third byte may mark a segment.
	isIBM bool
	// countsItself says that the length counts the header too.
	countsItself bool
}

func (f Framing) header() header {
	switch f {
	case RDW, BDW, Spanned:
		return header{size: wordSize, width: 2, isIBM: true, countsItself: true}
	case RDWExcl:
		return header{size: 4, width: 2}
	case RDWLE:
		return header{size: 4, at: 2, width: 2, littleEndian: true, countsItself: true}
	case RDWLEExcl:
		return header{size: 4, at: 2, width: 2, littleEndian: true}
	case Len4:
		return header{size: 4, width: 4}
	case Len4LE:
		return header{size: 4, width: 4, littleEndian: true}
	case Len2:
		return header{size: 2, width: 2}
	case Len2LE:
		return header{size: 2, width: 2, littleEndian: true}
	default:
		return header{}
	}
}

// HeaderSize returns the bytes of the header before each record, which is 0 for framings that have none.
func (f Framing) HeaderSize() int { return f.header().size }

// HasBlocks reports whether the records lie in blocks, each with a header of its own.
func (f Framing) HasBlocks() bool { return f == BDW || f == Spanned }

// MaySpan reports whether a record may be stored as several segments.
func (f Framing) MaySpan() bool { return f.header().isIBM }

// CountsHeader reports whether the length in a header includes the header, so that no header is all zeros.
func (f Framing) CountsHeader() bool { return f.header().countsItself }

// segment is the code in the third byte of IBM's header, which says what part of a record follows.
type segment byte

const (
	wholeRecord segment = iota
	firstSegment
	lastSegment
	middleSegment
)

// read returns the length of what follows the header that data starts with.
func (h header) read(data []byte) (length int, part segment, err error) {
	var stated uint32
	var spare uint16
	switch {
	case h.width == 4 && h.littleEndian:
		stated = binary.LittleEndian.Uint32(data)
	case h.width == 4:
		stated = binary.BigEndian.Uint32(data)
	case h.littleEndian:
		stated = uint32(binary.LittleEndian.Uint16(data[h.at:]))
	default:
		stated = uint32(binary.BigEndian.Uint16(data[h.at:]))
	}
	if h.width < h.size {
		spare = binary.BigEndian.Uint16(data[2-h.at:])
	}
	if h.isIBM && spare&^(uint16(middleSegment)<<8) == 0 {
		part = segment(spare >> 8)
		spare = 0
	}
	switch {
	case spare != 0:
		return 0, 0, errors.New("bad record header: the two bytes beside its length are not zero")
	case stated > MaxRecordSize:
		return 0, 0, errors.New("bad record header: its length is past the limit of 16 MiB")
	case !h.countsItself:
		return int(stated), part, nil
	case int(stated) < h.size:
		return 0, 0, errors.New("bad record header: its length is less than its own four bytes")
	}
	return int(stated) - h.size, part, nil
}

// most returns the longest record that the header can state.
func (h header) most() int {
	switch {
	case h.width == 4:
		return MaxRecordSize
	case h.countsItself:
		return 0xFFFF - h.size
	}
	return 0xFFFF
}

// put writes the header of length bytes at the start of dst.
func (h header) put(dst []byte, length int, part segment) {
	if h.countsItself {
		length += h.size
	}
	clear(dst[:h.size])
	switch {
	case h.width == 4 && h.littleEndian:
		binary.LittleEndian.PutUint32(dst, uint32(length))
	case h.width == 4:
		binary.BigEndian.PutUint32(dst, uint32(length))
	case h.littleEndian:
		binary.LittleEndian.PutUint16(dst[h.at:], uint16(length))
	default:
		binary.BigEndian.PutUint16(dst[h.at:], uint16(length))
	}
	if h.isIBM {
		dst[2] = byte(part)
	}
}

func (h header) append(dst []byte, length int, part segment) []byte {
	var room [wordSize]byte
	h.put(room[:], length, part)
	return append(dst, room[:h.size]...)
}

// readBlockHeader returns the length of the block that follows a header.
func readBlockHeader(data []byte) (int, error) {
	const extended = 1 << 31
	word := binary.BigEndian.Uint32(data)
	length := int(word >> 16)
	if word&extended != 0 {
		length = int(word &^ extended)
	} else if word&0xFFFF != 0 {
		return 0, errors.New("bad block header: the two bytes after its length are not zero")
	}
	if length < 2*wordSize {
		return 0, errors.New("bad block header: its length leaves no room for a record")
	}
	return length - wordSize, nil
}
