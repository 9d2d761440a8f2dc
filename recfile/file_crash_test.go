package recfile

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"amt/internal/testenv"
)

// crashCase is a change to a file of 400 parts.
type crashCase struct {
	name   string
	change func(*partsFile)
}

func crashCases() []crashCase {
	update := func(p *partsFile, number int64, value part) {
		cursor := p.Cursor()
		testenv.Must(cursor.Position(number))
		try(cursor.Update(p.record(value), p.layout))
	}
	remove := func(p *partsFile, number int64) {
		cursor := p.Cursor()
		testenv.Must(cursor.Position(number))
		try(cursor.Delete())
	}
	addMany := func(p *partsFile) {
		for nr := range int64(5000) {
			try(p.add(part{-1 - nr, "bulk"}))
		}
	}
	return []crashCase{
		{"add", func(p *partsFile) { try(p.add(part{7000, "new"})) }},
		{"bulk add", addMany},
		{"update", func(p *partsFile) { update(p, 2, part{7000, "changed"}) }},
		{"delete", func(p *partsFile) { remove(p, 399) }},
		{"longer line", func(p *partsFile) { update(p, 5, part{5, "ééé"}); try(p.add(part{7000, "new"})) }},
		{"mixed", func(p *partsFile) {
			for number := int64(1); number < 400; number += 100 {
				update(p, number, part{7000 + number, "changed"})
				remove(p, number+50)
			}
			try(p.add(part{9999, "new"}))
		}},
	}
}

// childVariable makes the test binary play a writer: it holds the role and its arguments, a line each.
const childVariable = "AMT_TEST_CHILD"

func child(arguments ...any) *exec.Cmd {
	cmd := exec.Command(os.Args[0], "-test.run=^TestChild$")
	cmd.Env = append(os.Environ(), childVariable+"="+fmt.Sprintf(strings.Repeat("%v\n", len(arguments)), arguments...))
	cmd.Stderr = os.Stderr
	return cmd
}

func TestChild(t *testing.T) {
	args := strings.Split(os.Getenv(childVariable), "\n")
	if len(args) < 3 {
		t.Skip("other tests run this as a process of its own")
	}
	p, number := openParts(args[1], textParts, Format{}), testenv.Must(strconv.Atoi(args[2]))
	switch args[0] {
	case "die":
		crashCases()[testenv.Must(strconv.Atoi(args[3]))].change(p)
		p.files.Log.Path = args[5]
		p.files.steps = cutShort(number, args[4] == "true", die)
		try(p.Commit())
	case "die undoing":
		p.files.Log.Path = args[4]
		p.files.steps = cutShort(number, args[3] == "true", die)
		testenv.Must(p.files.Undo(""))
	case "log":
		addLogged(p, number, args[3])
	case "add":
		addContended(p, number)
	case "count":
		countUnderLock(p, number)
	case "hold":
		try(errors.Join(p.files.LockRecord(p.path, 1), p.files.Lock(p.path)))
		fmt.Println("held")
		time.Sleep(time.Minute)
	}
}

func die() error {
	try(testenv.Must(os.FindProcess(os.Getpid())).Kill())
	time.Sleep(time.Minute)
	return nil
}

// cutShort calls fault in place of a step, counted from 0; or if late, after half of it if it is a write, else all.
func cutShort(step int, late bool, fault func() error) func(int, func(int) error) error {
	return func(size int, do func(int) error) error {
		step--
		if step != -1 {
			return do(size)
		}
		if late {
			try(do(size / 2))
		}
		return fault()
	}
}

// trial is a fresh file for a crashCase, and its content before and after the change.
type trial struct {
	path, before, after string
	// log, unless it is empty, is where the change is logged.
	log string
}

func newTrial(dir string, c crashCase) trial {
	var content strings.Builder
	for nr := range 400 {
		fmt.Fprintf(&content, "%05d%-8s\n", nr+1, "old")
	}
	tr := trial{path: filepath.Join(testenv.Must(os.MkdirTemp(dir, "")), "parts.dat"), before: content.String()}
	p := tr.reset()
	defer p.files.Close()
	c.change(p)
	try(p.Commit())
	tr.after = string(testenv.Must(os.ReadFile(tr.path)))
	return tr
}

func (tr trial) reset() *partsFile {
	try(os.WriteFile(tr.path, []byte(tr.before), 0o666))
	p := openParts(tr.path, textParts, Format{})
	try(errors.Join(p.byNr.Build(), p.byName.Build()))
	if tr.log != "" {
		try(os.RemoveAll(tr.log))
		p.files.Log.Path = tr.log
	}
	return p
}

// verify looks at the file as the next command would: a plain reader, or one that goes through an index.
// It returns whether the change is there.
func (tr trial) verify(t *testing.T, plainly bool) bool {
	t.Helper()
	p := openParts(tr.path, textParts, Format{})
	defer p.files.Close()
	if plainly {
		try(p.files.Recover(tr.path))
	} else {
		testenv.Must(p.Cursor().Locate(p.byNr, []Bound{{"=", []byte("1")}}))
	}
	content := string(testenv.Must(os.ReadFile(tr.path)))
	if content != tr.before && content != tr.after {
		t.Fatalf("the file has a part of the change: %d bytes, where it had %d and should get %d", len(content), len(tr.before), len(tr.after))
	}
	if tr.log != "" {
		tr.verifyLog(t, content == tr.after)
	}
	try(errors.Join(indexesAreTrue(tr.path), p.add(part{99999, "later"}), p.Commit()))
	if left := testenv.Must(os.ReadDir(filepath.Dir(tr.path))); len(left) != 3 {
		t.Fatalf("besides the file and its two indexes, something is left: %v", left)
	}
	return content == tr.after
}

// TestChangeIsAllOrNothing cuts each kind of commit short at every step: by killing the writer before the step or in
// the middle of it, by failing that step, and by failing all from there on, as a disk does that has gone.
func TestChangeIsAllOrNothing(t *testing.T) {
	t.Run("without a log", func(t *testing.T) { cutChangesShort(t, "") })
	t.Run("with a log", func(t *testing.T) { cutChangesShort(t, filepath.Join(quickFolder(t), "changes.log")) })
}

func cutChangesShort(t *testing.T, log string) {
	t.Parallel()
	dir, trials := quickFolder(t), 0
	for number, c := range crashCases() {
		tr := newTrial(dir, c)
		tr.log = log
		for step, finished := 0, false; !finished; step++ {
			for _, late := range []bool{false, true} {
				tr.reset().files.Close()
				finished = child("die", tr.path, step, number, late, log).Run() == nil
				if changed := tr.verify(t, late); finished && !changed {
					t.Fatalf("%s: the change is lost", c.name)
				} else if finished {
					break
				}
				tr.fail(t, c, step, late)
				trials += 2
			}
		}
	}
	t.Logf("%d trials", trials)
	if trials < 200 {
		t.Errorf("only %d trials", trials)
	}
}

func (tr trial) fail(t *testing.T, c crashCase, step int, lasting bool) {
	p := tr.reset()
	c.change(p)
	p.files.steps = failAt(step, lasting)
	err := p.Commit()
	p.files.Close()
	if !lasting && err != nil && string(testenv.Must(os.ReadFile(tr.path))) != tr.before {
		t.Fatalf("%s: step %d failed, and the writer did not undo its change", c.name, step)
	}
	if changed := tr.verify(t, lasting); err == nil && !changed {
		t.Fatalf("%s: step %d failed unreported, and the change is lost", c.name, step)
	} else if changed && errors.Is(err, ErrNotChanged) && !strings.Contains(err.Error(), "next use") {
		t.Fatalf("%s: step %d: the change is there, despite %v", c.name, step, err)
	}
}

// failAt fails a step and, if lasting, all after it.
func failAt(step int, lasting bool) func(int, func(int) error) error {
	failed := false
	once := cutShort(step, lasting, func() error {
		failed = true
		return syscall.ENOSPC
	})
	return func(size int, do func(int) error) error {
		if failed && lasting {
			return syscall.EIO
		}
		return once(size, do)
	}
}

const contendedKeys = 120

// addContended tries to add every key, starting somewhere else for each writer, and prints those that it got.
func addContended(p *partsFile, writer int) {
	for i := range contendedKeys {
		nr := int64((i*7+writer*15)%contendedKeys + 1)
		name := "w" + strconv.Itoa(writer)
		if err := p.add(part{nr, name}); err == nil {
			fmt.Println("added", nr, name)
		} else if !errors.Is(err, ErrDuplicate) {
			panic(err)
		}
		if i%(1+writer%3) == 0 {
			try(p.Commit())
		}
		if i%10 == 0 { // a longer line, so that the file is replaced under the others
			cursor := p.Cursor()
			testenv.Must(cursor.Locate(p.byNr, []Bound{{"=", []byte("0")}}))
			try(cursor.Update(p.record(part{0, strings.Repeat("é", 1+(i/10+writer)%8)}), p.layout))
		}
	}
	try(p.Commit())
}

func runTogether(t *testing.T, count int, start func(i int) *exec.Cmd) (lines []string) {
	outputs, commands := make([]strings.Builder, count), make([]*exec.Cmd, count)
	for i := range commands {
		commands[i] = start(i)
		commands[i].Stdout = &outputs[i]
		try(commands[i].Start())
	}
	for i, cmd := range commands {
		if err := cmd.Wait(); err != nil {
			t.Errorf("process %d: %v\n%s", i, err, &outputs[i])
		}
		lines = append(lines, strings.Split(outputs[i].String(), "\n")...)
	}
	return lines
}

func TestEightWritersOnAUniqueIndex(t *testing.T) {
	path := filepath.Join(quickFolder(t), "parts.dat")
	try(os.WriteFile(path, []byte("00000first   \n"), 0o666))
	claimed := runTogether(t, 8, func(i int) *exec.Cmd { return child("add", path, i) })
	claimed = slices.DeleteFunc(claimed, func(line string) bool { return !strings.HasPrefix(line, "added") })
	var found []string
	keys := map[int64]bool{}
	for _, p := range readPlainly(path, testenv.Must(ParseInline(textParts)), Format{})[1:] {
		found, keys[p.nr] = append(found, fmt.Sprint("added ", p.nr, " ", p.name)), true
	}
	slices.Sort(claimed)
	slices.Sort(found)
	if len(keys) != contendedKeys || len(found) != contendedKeys || !slices.Equal(found, claimed) {
		t.Errorf("the file has %d records with %d keys; the writers added %d", len(found), len(keys), len(claimed))
	}
	try(indexesAreTrue(path))
}

func countUnderLock(p *partsFile, times int) {
	for cursor := p.Cursor(); times > 0; times-- {
		try(p.files.LockRecord(p.path, 1))
		testenv.Must(cursor.Position(1))
		counter := partOf(testenv.Must(cursor.Next()), p.layout)
		try(cursor.Update(p.record(part{counter.nr + 1, strings.Repeat("é", 1+times/4%2)}), p.layout))
		testenv.Must(p.files.UnlockRecord(p.path, 1))
	}
}

func TestRecordLockLosesNoUpdate(t *testing.T) {
	path := filepath.Join(quickFolder(t), "parts.dat")
	try(os.WriteFile(path, []byte("00000counter \n"), 0o666))
	runTogether(t, 6, func(int) *exec.Cmd { return child("count", path, 40) })
	if counter := readPlainly(path, testenv.Must(ParseInline(textParts)), Format{})[0]; counter.nr != 240 {
		t.Errorf("the count is %d", counter.nr)
	}
}

func TestLocksDieWithTheirHolder(t *testing.T) {
	path := filepath.Join(t.TempDir(), "parts.dat")
	try(os.WriteFile(path, []byte("00001first   \n"), 0o666))
	holder := child("hold", path, 0)
	said := testenv.Must(holder.StdoutPipe())
	try(holder.Start())
	testenv.Must(said.Read(make([]byte, 1)))
	p := openParts(path, textParts, Format{})
	defer p.files.Close()
	p.files.Wait = time.Millisecond
	_, err := p.Cursor().Position(1)
	if !testenv.Must(p.files.IsLocked(path)) || !errors.Is(err, ErrLocked) || !errors.Is(p.add(part{2, "b"}), ErrLocked) {
		t.Errorf("the lock keeps nobody out: %v", err)
	}
	try(holder.Process.Kill())
	_ = holder.Wait() // it was killed
	p.files.Wait = time.Minute
	if testenv.Must(p.files.IsLocked(path)) {
		t.Error("the lock outlives its holder")
	}
	try(errors.Join(p.files.LockRecord(path, 1), p.add(part{2, "b"}), p.Commit()))
}
