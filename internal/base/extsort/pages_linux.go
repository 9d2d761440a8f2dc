package extsort

import "golang.org/x/sys/unix"

// prepare asks for huge pages, and has another core fault them in. The memory starts at a page, as large
// allocations do. Where the system declines, it is only slower.
func prepare(memory []byte) {
	_ = unix.Madvise(memory, unix.MADV_HUGEPAGE)
	go func() { _ = unix.Madvise(memory, unix.MADV_POPULATE_WRITE) }()
}
