package recfile

import (
	"encoding/binary"
	"slices"

	"amt/internal/base/remedy"
)

// doubtUnknownHeaders warns of records that each start with a length which counts itself, and that are read as lines or
// fixed records all the same. No framing has such a header, because it is a field like any other.
func (r *Reader) doubtUnknownHeaders(body []byte) {
	if r.given.Framing != "" || r.format.Framing.hasHeaders() || r.format.isMeasured() || r.isUTF16() {
		return
	}
	if len(body) < headerSize || slices.Min(body[:headerSize]) >= '\t' {
		return
	}
	for _, size := range []int{4, 2} {
		chains := r.chainsByOwnLength(body, size, binary.BigEndian) || r.chainsByOwnLength(body, size, binary.LittleEndian)
		if chains && r.try(r.format, body).garbled > 0 {
			r.doubt(remedy.Errorf("%s is read as %s, but each record seems to start with its length in %d bytes: make that the layout's first field, and name it with %s",
				r.name, r.format.Framing, size, lengthFieldSetting))
			return
		}
	}
}

// chainsByOwnLength reports whether lengths of a size, which count themselves, lead through all of the file's start.
func (r *Reader) chainsByOwnLength(body []byte, size int, order binary.ByteOrder) bool {
	at, records := 0, 0
	for at+size <= len(body) {
		length := int64(order.Uint16(body[at:]))
		if size == 4 {
			length = int64(order.Uint32(body[at:]))
		}
		if length <= int64(size) || length > int64(r.mostBytes()+size) {
			return false
		}
		at += int(length)
		records++
	}
	return records > 1 && (at == len(body) || !r.spent)
}
