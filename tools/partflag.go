package tools

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"amt/recfile"
)

// partFlag is --part.
type partFlag recfile.Part

func (p *partFlag) Set(text string) error {
	indexText, countText, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(indexText)
	count, countErr := strconv.Atoi(countText)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return errors.New("write I/N with I from 1 to N, as in 2/8")
	}
	*p = partFlag{Index: index, Count: count}
	return nil
}

func (p *partFlag) String() string {
	if p.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", p.Index, p.Count)
}

func (*partFlag) Type() string { return "I/N" }
