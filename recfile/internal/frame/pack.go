package frame

import (
	"encoding/binary"
	"fmt"
)

// MinBlockSize has room for a block's header, a segment's header and one byte.
const MinBlockSize = 2*wordSize + 1

// Packer puts headers before records, and records in blocks. It appends to a buffer that its caller keeps.
type Packer struct {
	Framing Framing
	// KeepsHeader says that each record starts with room for its header.
	KeepsHeader bool
	// BlockSize is the most bytes of a block, with its header.
	BlockSize int
	// Stretches lets a record that is too long for BlockSize have a longer block to itself.
	Stretches bool
	// PastIBMLimit lets a record descriptor word state more than z/OS would take.
	PastIBMLimit bool

	open int // the bytes of the unfinished block at the buffer's end, or 0
}

// TooLongError is a record that its framing cannot hold.
type TooLongError struct {
	Framing      Framing
	Length, Most int
	// BlockSize is set if a larger block would hold the record.
	BlockSize int
}

func (e *TooLongError) Error() string {
	if e.BlockSize > 0 {
		return fmt.Sprintf("a record of %d bytes does not fit a block of %d with its two headers", e.Length, e.BlockSize)
	}
	text := fmt.Sprintf("a record of %d bytes is too long for the framing %s, which holds at most %d", e.Length, e.Framing, e.Most)
	if e.Framing.MaySpan() && e.Most < MaxBlockSize {
		text += fmt.Sprintf(" (z/OS allows %d bytes with the headers)", MaxBlockSize)
	}
	return text
}

// Check returns a *TooLongError if a record of that length cannot be stored.
func (p *Packer) Check(length int) error {
	h := p.Framing.header()
	if p.KeepsHeader {
		length -= h.size
	}
	most := h.most()
	switch {
	case p.Framing == Spanned:
		most = MaxRecordSize
	case p.Framing == BDW:
		most = MaxBlockSize - 2*wordSize
	case p.Framing == RDW && !p.PastIBMLimit:
		most = MaxBlockSize - wordSize
	}
	switch {
	case length > most:
		return &TooLongError{Framing: p.Framing, Length: length, Most: most}
	case p.Framing == BDW && !p.Stretches && length+2*wordSize > p.BlockSize:
		return &TooLongError{Framing: p.Framing, Length: length, BlockSize: p.BlockSize}
	}
	return nil
}

// Append appends a record and its headers. After an error dst is as it was.
func (p *Packer) Append(dst, record []byte) ([]byte, error) {
	h := p.Framing.header()
	if p.KeepsHeader && !IsDeleted(record) {
		if err := p.Check(len(record)); err != nil {
			return dst, err
		}
		record = record[min(h.size, len(record)):]
	} else if err := p.Check(len(record) + p.keptBytes()); err != nil {
		return dst, err
	}
	if !p.Framing.HasBlocks() {
		return append(h.append(dst, len(record), wholeRecord), record...), nil
	}
	part := wholeRecord
	for {
		room := p.BlockSize - max(p.open, wordSize) - wordSize
		fits := len(record) <= room
		if p.open > 0 && !fits && (p.Framing == BDW || room < 1) {
			p.Close(dst)
			continue
		}
		if fits || p.Framing == BDW {
			if part != wholeRecord {
				part = lastSegment
			}
			return p.addToBlock(dst, record, part), nil
		}
		if part == wholeRecord {
			part = firstSegment
		} else {
			part = middleSegment
		}
		dst = p.addToBlock(dst, record[:room], part)
		record = record[room:]
	}
}

func (p *Packer) keptBytes() int {
	if p.KeepsHeader {
		return p.Framing.HeaderSize()
	}
	return 0
}

func (p *Packer) addToBlock(dst, data []byte, part segment) []byte {
	if p.open == 0 {
		dst = append(dst, 0, 0, 0, 0)
		p.open = wordSize
	}
	p.open += wordSize + len(data)
	return append(p.Framing.header().append(dst, len(data), part), data...)
}

// Unfinished returns how many bytes at the buffer's end belong to a block that may still grow.
func (p *Packer) Unfinished() int { return p.open }

// Close finishes the block at the buffer's end, if there is one.
func (p *Packer) Close(buffer []byte) {
	if p.open > 0 {
		binary.BigEndian.PutUint16(buffer[len(buffer)-p.open:], uint16(p.open))
		p.open = 0
	}
}

// Lead returns how many bytes Append puts before a record that starts a block.
func (p *Packer) Lead() int {
	lead := p.Framing.HeaderSize() - p.keptBytes()
	if p.Framing.HasBlocks() {
		lead += wordSize
	}
	return lead
}

// AppendHeader appends the header of a whole record that has passed Check, and does not hold its header itself.
func (p *Packer) AppendHeader(dst []byte, length int) []byte {
	return p.Framing.header().append(dst, length, wholeRecord)
}

// Stamp writes a record's header into its first bytes, if they are kept for that.
func (p *Packer) Stamp(record []byte) {
	if h := p.Framing.header(); p.KeepsHeader && len(record) >= h.size {
		h.put(record, min(len(record)-h.size, h.most()), wholeRecord)
	}
}
