package frame

import (
	"encoding/binary"
	"errors"
	"fmt"
)

const (
	// wordSize is the bytes of a record descriptor word, and of a block descriptor word.
	wordSize = 4
	// MaxBlockSize is the largest block that a mainframe's disks take.
	MaxBlockSize = 32760
)

// HeaderSize returns the bytes of the header before each record, which is 0 for framings that have none.
func (f Framing) HeaderSize() int {
	switch f {
	case RDW, RDWExcl, RDWLE, RDWLEExcl, BDW:
		return wordSize
	default:
		return 0
	}
}

// readHeader returns the length of the record that follows a header.
func (f Framing) readHeader(header []byte) (int, error) {
	length := int(binary.BigEndian.Uint16(header))
	spare := binary.BigEndian.Uint16(header[2:])
	if f == RDWLE || f == RDWLEExcl {
		length = int(binary.LittleEndian.Uint16(header[2:]))
		spare = binary.BigEndian.Uint16(header)
	}
	if f != RDWExcl && f != RDWLEExcl {
		length -= wordSize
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
	if length < 2*wordSize {
		return 0, errors.New("bad block header: its length leaves no room for a record")
	}
	return length - wordSize, nil
}

// AppendHeader appends the header of a record of that length.
func (f Framing) AppendHeader(dst []byte, length int) ([]byte, error) {
	stated, most := length, 0xFFFF
	if f != RDWExcl && f != RDWLEExcl {
		stated += wordSize
	}
	if f == BDW {
		most = MaxBlockSize - wordSize
	}
	switch {
	case stated > most:
		return dst, fmt.Errorf("a record of %d bytes is too long for the framing %s", length, f)
	case f == RDWLE || f == RDWLEExcl:
		return binary.LittleEndian.AppendUint16(append(dst, 0, 0), uint16(stated)), nil
	}
	return append(binary.BigEndian.AppendUint16(dst, uint16(stated)), 0, 0), nil
}

func (k *Cutter) cutByHeaders(c *Cuts, chunk Chunk) {
	data := chunk.Data
	for len(data)-c.Used >= wordSize {
		if k.Framing == BDW && c.BlockLeft == 0 {
			blockLength, err := readBlockHeader(data[c.Used:])
			if err != nil {
				c.fail(data, BadHeader, err.Error())
				return
			}
			c.BlockLeft = blockLength
			c.Used += wordSize
			continue
		}
		length, err := k.Framing.readHeader(data[c.Used:])
		start := c.Used + wordSize
		switch {
		case err != nil:
			c.fail(data, BadHeader, err.Error())
			return
		case k.Framing == BDW && length+wordSize > c.BlockLeft:
			c.fail(data, BadHeader, "bad record header: the record runs past the end of its block")
			return
		case start+length > len(data):
			if chunk.Final {
				c.fail(data, BadHeader, fmt.Sprintf("the record header gives %d bytes, but the file has only %d more", length, len(data)-start))
			}
			return
		}
		if k.Framing == BDW {
			c.BlockLeft -= length + wordSize
		}
		c.add(data, start, start+length, start+length)
		if length == 0 {
			c.Spans = append(c.Spans, Span{uint32(start), uint32(start), c.Count})
		}
	}
	if rest := data[c.Used:]; chunk.Final && (c.BlockLeft > 0 || k.ClosingMarks(rest) < len(rest)) {
		c.fail(data, BadHeader, "the file ends inside a record header or block")
	}
}
