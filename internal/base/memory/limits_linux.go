package memory

import (
	"fmt"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

func systemLimits() limits {
	l := limits{mapped: unlimited, resident: min(machineMemory(), groupLimit())}
	var size, ignored, data int64
	statm, _ := os.ReadFile("/proc/self/statm")
	_, err := fmt.Sscan(string(statm), &size, &ignored, &ignored, &ignored, &ignored, &data)
	if err != nil {
		return l
	}
	// What the process has mapped for other purposes than the runtime's memory is not available for that.
	page := int64(os.Getpagesize())
	own := currentUsage().mapped
	l.mapped = min(resourceLimit(syscall.RLIMIT_AS)-size*page, resourceLimit(syscall.RLIMIT_DATA)-data*page) + own
	return l
}

func resourceLimit(resource int) int64 {
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(resource, &limit); err != nil {
		return unlimited
	}
	return int64(min(limit.Cur, unlimited))
}

func machineMemory() int64 {
	var info syscall.Sysinfo_t
	if err := syscall.Sysinfo(&info); err != nil {
		return unlimited
	}
	return int64(info.Totalram+info.Totalswap) * int64(info.Unit)
}

// groupLimit returns the least limit of the process's control group and the groups above it.
func groupLimit() int64 {
	least := numberIn("/sys/fs/cgroup/memory/memory.limit_in_bytes") // This is where version 1 has a container's limit.
	groups, _ := os.ReadFile("/proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		group, isVersion2 := strings.CutPrefix(strings.TrimSpace(line), "0::/")
		if !isVersion2 {
			continue
		}
		for group = path.Clean("/" + group); group != "/"; group = path.Dir(group) {
			least = min(least, numberIn("/sys/fs/cgroup"+group+"/memory.max"))
		}
		least = min(least, numberIn("/sys/fs/cgroup/memory.max"))
	}
	return least
}

// numberIn returns the number that a file holds, or unlimited if it holds none.
func numberIn(file string) int64 {
	text, _ := os.ReadFile(file)
	number, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64)
	if err != nil {
		return unlimited
	}
	return min(number, unlimited)
}
