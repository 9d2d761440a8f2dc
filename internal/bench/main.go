//go:build unix

// Bench times amt against the fastest common tool for each job, and prints the table of docs/performance.md.
package main

import (
	"embed"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
)

//go:embed programs
var programs embed.FS

type options struct {
	lines, runs int
	only        string
	binary      string
	alone       bool
}

func main() {
	var o options
	flag.IntVar(&o.lines, "lines", 2_000_000, "the lines of each record file; the XML has a quarter as many orders")
	flag.IntVar(&o.runs, "runs", 5, "how often each command is timed")
	flag.StringVar(&o.only, "only", "", "run only the jobs that match this regular expression")
	flag.BoolVar(&o.alone, "alone", false, "time amt without its peers")
	flag.StringVar(&o.binary, "amt", "", "time this binary, such as an earlier release (default: build one)")
	dir := flag.String("dir", "", "keep the data in this folder, and use what is there (default: a temporary one)")
	flag.Parse()
	if err := o.runIn(*dir, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(2)
	}
}

func (o options) runIn(dir string, out io.Writer) error {
	wanted, err := regexp.Compile(o.only)
	if err != nil {
		return err
	}
	if dir == "" {
		if dir, err = os.MkdirTemp("", "amt-bench"); err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(dir) }()
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if err := o.install(filepath.Join(dir, "amt")); err != nil {
		return err
	}
	if _, err := os.Stat(filepath.Join(dir, "programs")); err != nil {
		if err := prepare(dir, o.lines); err != nil {
			return err
		}
	}
	_, _ = fmt.Fprint(out, "| Job | Peer | amt | Peer's time | Ratio | Goal | Memory | Peer's memory |\n|---|---|--:|--:|--:|--:|--:|--:|\n")
	for _, j := range jobs {
		if !wanted.MatchString(j.name) {
			continue
		}
		if j.needs != "" && !o.alone && !isInstalled(j.needs) {
			_, _ = fmt.Fprintf(out, "| %s | %s | skipped: `%s` is not installed | | | | | |\n", j.name, j.peer, j.needs)
			continue
		}
		row, err := o.measure(folder(dir), j)
		if err != nil {
			return fmt.Errorf("%s: %w", j.name, err)
		}
		_, _ = fmt.Fprintln(out, row)
	}
	return nil
}

// install puts the binary that is to be timed at a path.
func (o options) install(path string) error {
	command := exec.Command("cp", "-f", o.binary, path)
	if o.binary == "" {
		command = exec.Command("go", "build", "-o", path, "amt/cmd/amt")
		command.Env = append(os.Environ(), "CGO_ENABLED=0") // static, as released
	}
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", command, err, output)
	}
	return nil
}

// buildPeer puts a peer that is written in Go in the folder.
func (f folder) buildPeer(pkg string) error {
	if pkg == "" {
		return nil
	}
	command := exec.Command("go", "build", "-o", string(f)+"/", pkg)
	command.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", command, err, output)
	}
	return nil
}

func isInstalled(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

// prepare makes the data, and last the folder whose presence says that it is complete.
func prepare(dir string, lines int) error {
	if err := generate(dir, lines); err != nil {
		return err
	}
	if _, err := folder(dir).run(derivedData); err != nil {
		return err
	}
	sources, _ := fs.Sub(programs, "programs") // it is embedded
	return os.CopyFS(filepath.Join(dir, "programs"), sources)
}
