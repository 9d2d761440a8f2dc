// Package memory ends a job with an error before the system ends it for want of memory.
//
// Most jobs stream, but some must hold what they read: a list, or the tree of an XML document. The
// Go runtime cannot recover from an allocation that fails, so these jobs ask first. [Watch] does that for any job while
// it reads its input, and [Check] before one large allocation.
//
// The limits come from the system: the process's limit on address space and data, its control group, and the memory of
// the machine. They are known on Linux. Elsewhere only the fixed limits of each reader apply.
package memory

import (
	"fmt"
	"io"
	"math"
	"runtime"
	"runtime/debug"
	"sync"
)

const (
	unlimited = math.MaxInt64 / 4
	// small is an amount for which no check is worth its time.
	small = 1 << 20
	// mostPerByte is the most memory that a job takes for one byte of its input.
	mostPerByte = 256
)

// limits is the room that the Go runtime has, in bytes.
type limits struct {
	// mapped bounds all that it has asked of the system, and resident the part that is in use.
	mapped, resident int64
}

var process struct {
	once sync.Once
	limits
}

// processLimits also has the collector work harder near the limit, so that garbage does not take the room.
func processLimits() limits {
	process.once.Do(func() {
		process.limits = systemLimits()
		soft := min(process.mapped/2, process.resident/10*9)
		if soft < debug.SetMemoryLimit(-1) {
			debug.SetMemoryLimit(soft)
		}
	})
	return process.limits
}

// usage is the memory that the Go runtime has asked of the system, and the part that holds objects.
type usage struct{ mapped, live int64 }

func currentUsage() usage {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return usage{mapped: int64(stats.Sys), live: int64(stats.HeapAlloc)}
}

// spare returns how much more can be allocated. Address space is not given back, so there must be enough of it left
// for the largest object to move while it grows.
func (l limits) spare(u usage) int64 {
	return min(l.mapped-u.mapped-u.live/4*5, l.resident/10*8-u.live)
}

// Check returns an error if so many bytes more would not fit in the memory that the process may use.
func Check(bytes int64) error {
	if bytes < small {
		return nil
	}
	_, err := spareAfter(bytes)
	return err
}

func spareAfter(bytes int64) (int64, error) {
	l := processLimits()
	spare := l.spare(currentUsage()) - bytes
	if spare < 0 {
		runtime.GC()
		spare = l.spare(currentUsage()) - bytes
	}
	if spare < 0 {
		return 0, fmt.Errorf("this job must hold its input in memory, and the %d MB that it may use are too few", min(l.mapped, l.resident)>>20)
	}
	return spare, nil
}

// Watch returns a reader of r that fails once the process is about to run out of memory.
func Watch(r io.Reader) io.Reader { return &watched{reader: r, untilCheck: small} }

type watched struct {
	reader     io.Reader
	untilCheck int64 // bytes
}

func (w *watched) Read(p []byte) (int, error) {
	if w.untilCheck <= 0 {
		spare, err := spareAfter(0)
		if err != nil {
			return 0, err
		}
		w.untilCheck = max(spare/mostPerByte, small/4)
	}
	n, err := w.reader.Read(p)
	w.untilCheck -= int64(n)
	return n, err
}
