package extsort

import "golang.org/x/sys/unix"

// adviseHugePages takes memory that starts at a page, as large allocations do.
func adviseHugePages(memory []byte) {
	_ = unix.Madvise(memory, unix.MADV_HUGEPAGE) // small pages work too
}
