package recfile

import (
	"encoding/binary"
	"errors"
	"fmt"
)

const (
	headerSize = 4
	// maxBlockSize is the largest block that a mainframe's disks take.
	maxBlockSize = 32760
)

// readHeader returns the length of the record that follows a header.
func (f Framing) readHeader(header []byte) (int, error) {
	length, spare := int(binary.BigEndian.Uint16(header)), binary.BigEndian.Uint16(header[2:])
	if f == RDWLE || f == RDWLEExcl {
		length, spare = int(binary.LittleEndian.Uint16(header[2:])), binary.BigEndian.Uint16(header)
	}
	if f != RDWExcl && f != RDWLEExcl {
		length -= headerSize
	}
	switch {
	case (f == RDW || f == BDW) && spare>>8 <= 3 && spare != 0 && spare&0xFF == 0:
		return 0, errors.New("the record header marks a segment of a spanned record, which is not supported")
	case spare != 0:
		return 0, errors.New("bad record header: the two bytes beside its length are not zero")
	case length < 0:
		return 0, errors.New("bad record header: its length is less than its own four bytes")
	}
	return length, nil
}

// readBlockHeader returns the length of the block that follows a header.
func readBlockHeader(header []byte) (int, error) {
	const extended = 1 << 31
	word := binary.BigEndian.Uint32(header)
	length := int(word >> 16)
	if word&extended != 0 {
		length = int(word &^ extended)
	} else if word&0xFFFF != 0 {
		return 0, errors.New("bad block header: the two bytes after its length are not zero")
	}
	if length < 2*headerSize {
		return 0, errors.New("bad block header: its length leaves no room for a record")
	}
	return length - headerSize, nil
}

// appendHeader appends the header of a record of that length.
func (f Framing) appendHeader(dst []byte, length int) ([]byte, error) {
	stated, most := length, 0xFFFF
	if f != RDWExcl && f != RDWLEExcl {
		stated += headerSize
	}
	if f == BDW {
		most = maxBlockSize - headerSize
	}
	switch {
	case stated > most:
		return dst, fmt.Errorf("a record of %d bytes is too long for the framing %s", length, f)
	case f == RDWLE || f == RDWLEExcl:
		return binary.LittleEndian.AppendUint16(append(dst, 0, 0), uint16(stated)), nil
	}
	return append(binary.BigEndian.AppendUint16(dst, uint16(stated)), 0, 0), nil
}
