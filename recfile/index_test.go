package recfile

import (
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"amt/internal/testenv"
)

func readByNr(p *partsFile) (parts []part) {
	// Windows would otherwise open the file and its index again for each record.
	try(p.Hold(func() error {
		cursor := p.Cursor()
		try(cursor.Select(p.byNr, nil))
		for rec, err := cursor.Next(); !errors.Is(err, io.EOF); rec, err = cursor.Next() {
			parts = append(parts, partOf(testenv.Must(rec, err), p.layout))
		}
		return nil
	}))
	return parts
}

// TestDamagedIndexNeverLies spoils an index where bbolt keeps its sizes and page numbers, and elsewhere.
func TestDamagedIndexNeverLies(t *testing.T) {
	const pageSize = 4096
	path, random := filepath.Join(quickFolder(t), "parts.dat"), rand.New(rand.NewPCG(1, 2))
	var want []part
	p := openParts(path, textParts, Format{})
	for nr := range int64(2000) {
		want = append(want, part{nr + 1, "old"})
		try(p.add(want[nr]))
	}
	try(p.Close())
	for trial := range 96 {
		index := testenv.Must(os.ReadFile(path + ".ix-nr"))
		page := func() []byte { return index[random.IntN(len(index)/pageSize)*pageSize:][:pageSize] }
		switch trial % 8 {
		case 0:
			index = index[:random.IntN(len(index))]
		case 1:
			copy(page(), page())
		default:
			for range 8 {
				page()[random.IntN([]int{16, 80, pageSize}[trial%3])] = byte(random.Uint32())
			}
		}
		try(os.WriteFile(path+".ix-nr", index, 0o666))
		p := openParts(path, textParts, Format{})
		if trial%2 == 0 {
			fresh := part{int64(len(want)) + 1, "new"}
			want = append(want, fresh)
			try(errors.Join(p.add(fresh), p.Commit()))
		}
		if found := readByNr(p); !slices.Equal(found, want) {
			t.Fatalf("trial %d: found %d records of %d", trial, len(found), len(want))
		}
		p.files.Close()
		try(os.Remove(path + ".ix-nr"))
		p = openParts(path, textParts, Format{})
		try(errors.Join(p.byNr.Build(), p.Close()))
	}
}

// TestLargeIndexIsKeptNotRebuilt makes changes all over a tree of three levels.
func TestLargeIndexIsKeptNotRebuilt(t *testing.T) {
	path, random := filepath.Join(quickFolder(t), "parts.dat"), rand.New(rand.NewPCG(3, 4))
	p := openParts(path, "nr:s7,name:a8", Format{})
	defer p.files.Close()
	for nr := range int64(60_000) {
		try(p.add(part{nr * 100, "old"}))
	}
	try(p.Commit())
	built, cursor := testenv.Must(os.Stat(path+".ix-nr")), p.Cursor()
	for round := range int64(30) {
		first := random.Int64N(59_000)
		for number := first; number < first+random.Int64N(1000); number++ {
			try(p.add(part{number*100 + round + 1, "new"}))
			if testenv.Must(cursor.Position(random.Int64N(3) + number + round%2*500)) {
				try(cursor.Delete())
			}
		}
		try(p.Commit())
	}
	for _, info := range testenv.Must(p.files.CheckIndexes(path)) {
		if info.Status != IndexCurrent || !os.SameFile(built, testenv.Must(os.Stat(path+".ix-nr"))) {
			t.Errorf("%s is %s, or has been built anew", info.Path, info.Status)
		}
	}
}

// TestAppendAtAnyStepIsIndexed lets a program that takes no locks add a record at each step of a commit.
func TestAppendAtAnyStepIsIndexed(t *testing.T) {
	folder := quickFolder(t)
	for step, reached := 0, true; reached; step++ {
		path := filepath.Join(folder, strconv.Itoa(step))
		p := openParts(path, "nr:n2,name:a4", Format{})
		try(errors.Join(p.add(part{1, "old"}), p.Commit()))
		left := step
		reached = false
		p.files.steps = func(size int, do func(int) error) error {
			err := do(size)
			left--
			if left == -1 {
				file := testenv.Must(os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0))
				testenv.Must(file.WriteString("03them\n"))
				reached = file.Close() == nil
			}
			return err
		}
		want := []part{{1, "old"}}
		if errors.Join(p.add(part{2, "ours"}), p.Commit()) == nil {
			want = append(want, part{2, "ours"})
		}
		if reached {
			want = append(want, part{3, "them"})
		}
		if found := readByNr(p); !slices.Equal(found, want) {
			t.Errorf("step %d: found %v, want %v", step, found, want)
		}
		p.files.Close()
	}
}
