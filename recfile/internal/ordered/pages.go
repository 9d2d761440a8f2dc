package ordered

import (
	"bytes"
	"encoding/binary"
	"os"
)

// The layout of bbolt's pages.
const (
	pageHeaderSize, elementSize   = 16, 16
	branchPage, leafPage          = 1, 2
	metaFreelist, metaTransaction = 48, 64
	deepestTree                   = 16
)

// pageChecker looks at the pages that a write is about to copy and free. bbolt believes the sizes in them, so one
// damaged byte could keep it busy for hours.
type pageChecker struct {
	file        *os.File
	size, pages uint64
}

// checkPages returns ErrDamaged unless the set's changes can safely be given to bbolt.
func (s *Set) checkPages(file *os.File) error {
	tx := s.store.tx
	c := pageChecker{file: file, size: uint64(tx.DB().Info().PageSize)}
	c.pages = uint64(tx.Size()) / c.size
	everywhere := func(_, _ []byte) bool { return true }
	nearChange := func(low, high []byte) bool {
		next := lower(s.added.ceiling(low), s.removed.ceiling(low))
		return s.absorbed || next != nil && (high == nil || bytes.Compare(next, high) <= 0)
	}
	if !c.freelistIsSound(uint64(tx.ID())) ||
		!c.treeIsSound(uint64(tx.Cursor().Bucket().RootPage()), 0, everywhere) ||
		!c.treeIsSound(uint64(tx.Bucket([]byte(aboutBucket)).RootPage()), 0, everywhere) ||
		!c.treeIsSound(uint64(tx.Bucket([]byte(blocksBucket)).RootPage()), 0, nearChange) {
		return ErrDamaged
	}
	return nil
}

// read returns a page with those that it runs on into, or nil if they are not all in the file.
func (c pageChecker) read(id uint64) []byte {
	page := make([]byte, c.size)
	if _, err := c.file.ReadAt(page, int64(id*c.size)); err != nil || id >= c.pages || binary.NativeEndian.Uint64(page) != id {
		return nil
	}
	more := uint64(binary.NativeEndian.Uint32(page[12:]))
	if id+more >= c.pages {
		return nil
	}
	page = append(page, make([]byte, more*c.size)...)
	if _, err := c.file.ReadAt(page[c.size:], int64((id+1)*c.size)); err != nil {
		return nil
	}
	return page
}

func (c pageChecker) freelistIsSound(transaction uint64) bool {
	const countFollows = 0xFFFF
	meta := c.read(transaction % 2)
	if meta == nil || binary.NativeEndian.Uint64(meta[metaTransaction:]) != transaction {
		return false
	}
	page := c.read(binary.NativeEndian.Uint64(meta[metaFreelist:]))
	if page == nil {
		return false
	}
	count, ids := uint64(binary.NativeEndian.Uint16(page[10:])), page[pageHeaderSize:]
	if count == countFollows {
		count, ids = binary.NativeEndian.Uint64(ids), ids[8:]
	}
	for ; count > 0 && len(ids) > 0 && binary.NativeEndian.Uint64(ids) < c.pages; ids = ids[8:] {
		count--
	}
	return count == 0
}

// treeIsSound checks a page, and the pages below it whose keys, or whose neighbours' keys, are wanted.
func (c pageChecker) treeIsSound(id uint64, depth int, wanted func(low, high []byte) bool) bool {
	if id == 0 && depth == 0 {
		return true // the bucket lies within its parent's page
	}
	page := c.read(id)
	if page == nil || depth > deepestTree {
		return false
	}
	word := func(at int) int { return int(binary.NativeEndian.Uint32(page[at:])) }
	kind, count := binary.NativeEndian.Uint16(page[8:]), int(binary.NativeEndian.Uint16(page[10:]))
	if kind != branchPage && kind != leafPage || pageHeaderSize+count*elementSize > len(page) {
		return false
	}
	keys := make([][]byte, count+4) // keys[i+2] is the first below element i
	for i := range count {
		switch at := pageHeaderSize + i*elementSize; {
		case kind == leafPage && at+word(at+4)+word(at+8)+word(at+12) > len(page), kind == branchPage && at+word(at)+word(at+4) > len(page):
			return false
		case kind == branchPage && i > 0:
			keys[i+2] = page[at+word(at):][:word(at+4)]
		}
	}
	for i := 0; i < count && kind == branchPage; i++ {
		child := binary.NativeEndian.Uint64(page[pageHeaderSize+i*elementSize+8:])
		if wanted(keys[i], keys[i+4]) && !c.treeIsSound(child, depth+1, wanted) {
			return false
		}
	}
	return true
}
