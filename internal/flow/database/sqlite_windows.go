package database

import (
	_ "unsafe" // for go:linkname

	"golang.org/x/sys/windows"
)

// virtualAlloc2 is the function by whose presence the SQLite library decides to reserve its memory as placeholders.
//
//go:linkname virtualAlloc2 github.com/ncruces/go-sqlite3/internal/sqlite3_wrap.procVirtualAlloc2
var virtualAlloc2 *windows.LazyProc

// Wine 8 has that function but no placeholders, which makes the library panic. Once the function is hidden, the
// library uses plain memory, as it does on Windows Server 2016.
func init() {
	isWine := windows.NewLazySystemDLL("ntdll.dll").NewProc("wine_get_version").Find() == nil
	if isWine && virtualAlloc2 != nil {
		virtualAlloc2.Name = "hidden"
	}
}
