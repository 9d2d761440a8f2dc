package tools

import (
	"strings"
	"testing"

	"amt/internal/progress"
	"amt/merge"
	"amt/recfile"
)

func TestNoProgressWhenQuietOrWithoutATerminal(t *testing.T) {
	for _, s := range []*session{{}, {quiet: true, progress: new(progress.Bar)}} {
		file := strings.NewReader("")
		r, _ := s.tracked(file, "a", 0)
		if r != file || s.phase("sorting") != nil {
			t.Errorf("a session with quiet=%v counts progress", s.quiet)
		}
	}
}

func TestCompareTellsItsProgress(t *testing.T) {
	var inputs [2]merge.Input
	for side, lines := range []int{10000, 3} {
		text := strings.Repeat("x\n", lines)
		reader, err := recfile.NewReader(recfile.Source{Reader: strings.NewReader(text), Size: int64(len(text))}, nil, recfile.Format{})
		if err != nil {
			t.Fatal(err)
		}
		inputs[side].Reader = reader
	}
	var told [][2]int64
	options := merge.Options{Progress: func(done, total int64) { told = append(told, [2]int64{done, total}) }}
	if _, err := merge.Compare(inputs[0], inputs[1], merge.CompareOptions{Options: options}); err != nil {
		t.Fatal(err)
	}
	if len(told) < 4 || told[len(told)-1] != [2]int64{10003, 10003} {
		t.Errorf("it told %v, want some steps up to 10003 of 10003", told)
	}
}
