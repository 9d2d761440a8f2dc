//go:build unix

package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"syscall"
	"time"
)

// folder holds the data, the amt binary and all output.
type folder string

// cost is what a command took: its time, and the most memory of any of its processes.
type cost struct {
	time  time.Duration
	bytes int64
}

func (f folder) run(script string) (cost, error) {
	cmd := exec.Command("bash", "-c", script)
	cmd.Dir = string(f)
	cmd.Env = append(os.Environ(), "LC_ALL=C", "L="+textLayout, "PACKED="+packedLayout, "PATH="+string(f)+":"+os.Getenv("PATH"))
	start := time.Now()
	output, err := cmd.CombinedOutput()
	if err != nil {
		return cost{}, fmt.Errorf("%s: %w\n%s", script, err, output)
	}
	c := cost{time: time.Since(start)}
	if usage, ok := cmd.ProcessState.SysUsage().(*syscall.Rusage); ok {
		c.bytes = usage.Maxrss
		if runtime.GOOS != "darwin" {
			c.bytes *= 1024
		}
	}
	return c, nil
}

// measure runs amt and its peer in turn, once to warm up and then for the record, and returns the table's row.
func (o options) measure(f folder, j job) (string, error) {
	commands := []string{j.ours, j.theirs}
	if o.alone {
		commands = commands[:1]
	}
	if err := f.buildPeer(j.goPeer); err != nil {
		return "", err
	}
	defer func() { _, _ = f.run(j.teardown) }() // Its failure would not change the row.
	if _, err := f.run(j.setup); err != nil {
		return "", err
	}
	var times [2][]time.Duration
	var peaks [2]int64
	var ratios []float64
	for round := range o.runs + 1 {
		var costs [2]cost
		for side, command := range commands {
			// Neither side pays for emptying the last round's output, or for writing it to disk.
			_, err := f.run(fmt.Sprintf("rm -f %s.out; %s\nsync -f .", []string{"ours", "theirs"}[side], j.reset[side]))
			if err == nil {
				costs[side], err = f.run(command)
			}
			if err != nil {
				return "", err
			}
		}
		for side := 0; side < 2 && round > 0; side++ {
			times[side] = append(times[side], costs[side].time)
			peaks[side] = max(peaks[side], costs[side].bytes)
		}
		if round > 0 {
			ratios = append(ratios, costs[0].time.Seconds()/costs[1].time.Seconds())
		}
	}
	if o.alone {
		return fmt.Sprintf("| %s | | %.2f s | | | | %d MB | |", j.name, median(times[0]).Seconds(), peaks[0]/1e6), nil
	}
	if _, err := f.run("[[ -s ours.out ]] && " + cmp.Or(j.agree, "cmp ours.out theirs.out")); err != nil {
		return "", fmt.Errorf("the answers differ: %w", err)
	}
	verdict := ""
	if median(ratios) > j.goal {
		verdict = ", missed"
	}
	return fmt.Sprintf("| %s | %s | %.2f s | %.2f s | **%.2f** | %.2f%s | %s | %d MB |", j.name, j.peer,
		median(times[0]).Seconds(), median(times[1]).Seconds(), median(ratios), j.goal, verdict, j.describeMemory(peaks[0]), peaks[1]/1e6), nil
}

// describeMemory gives a peak, and the goal beside it if there is one.
func (j job) describeMemory(peak int64) string {
	megabytes := peak / 1e6
	switch {
	case j.memory == 0:
		return fmt.Sprintf("%d MB", megabytes)
	case megabytes > j.memory:
		return fmt.Sprintf("%d MB of %d, missed", megabytes, j.memory)
	}
	return fmt.Sprintf("%d MB of %d", megabytes, j.memory)
}

func median[T cmp.Ordered](values []T) T { return slices.Sorted(slices.Values(values))[len(values)/2] }
