package memory

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// PreferHugePages asks for a block that is about to be filled to be backed by huge pages. Otherwise a third of the
// time to fill it can go to page faults.
func PreferHugePages[T any](block []T) {
	const hugePage = 2 << 20
	size := uintptr(len(block)) * unsafe.Sizeof(block[0])
	if size < 2*hugePage {
		return
	}
	start := unsafe.Pointer(&block[0])
	skip := -uintptr(start) % hugePage
	_ = unix.Madvise(unsafe.Slice((*byte)(start), size)[skip:], unix.MADV_HUGEPAGE) // it is only advice
}
