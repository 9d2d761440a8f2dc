package recfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"amt/internal/base/charset"
)

// RecordState is the exact content of a Record, in a form that can be stored as JSON. A program that is restarted
// gets its records back from it.
type RecordState struct {
	Cells []byte `json:"cells"`
	// Wide is empty, or has for each cell the character that it stands in for, or 0.
	Wide []rune `json:"wide,omitempty"`
	// Holes has the start and end of the cells that a table stored short did not supply.
	Holes        [][2]int `json:"holes,omitempty"`
	Encoding     string   `json:"encoding"`
	Signs        Signs    `json:"signs"`
	DecimalComma bool     `json:"decimalComma,omitempty"`
}

// State returns a copy of the content of a record from NewRecord.
func (r *Record) State() RecordState {
	state := RecordState{
		Cells:        bytes.Clone(r.cells),
		Wide:         slices.Clone(r.wide),
		Encoding:     r.codec.set.Name,
		Signs:        r.codec.signs,
		DecimalComma: r.codec.decimalComma,
	}
	for _, h := range r.holes {
		state.Holes = append(state.Holes, [2]int{h.start, h.end})
	}
	return state
}

// SetState gives a record from NewRecord the content that State returned for one of the same layout.
func (r *Record) SetState(state RecordState) error {
	set, err := charset.Lookup(state.Encoding)
	if err != nil {
		return err
	}
	if len(state.Cells) != len(r.cells) || len(state.Wide) > 0 && len(state.Wide) != len(r.cells) {
		return fmt.Errorf("the stored record has %d columns, not %d", len(state.Cells), len(r.cells))
	}
	if len([]rune(state.Signs)) != len([]rune(mainframeSigns)) {
		return errors.New("the stored record has no table of signs")
	}
	copy(r.cells, state.Cells)
	r.wide = append(r.wide[:0], state.Wide...)
	r.codec = codecKey{set: set, signs: state.Signs, decimalComma: state.DecimalComma}.codec()
	r.holes = r.holes[:0]
	for _, h := range state.Holes {
		r.holes = append(r.holes, hole{start: h[0], end: h[1]})
	}
	return nil
}

// CursorState is where a Cursor stands, in a form that can be stored as JSON. It does not hold the bounds of Select.
type CursorState struct {
	// Index counts from 1 in the list that State was given. It is 0 for the order of the file.
	Index int `json:"index,omitempty"`
	// From is where reading goes on in the index, and Next where it goes on in the file.
	From  []byte `json:"from,omitempty"`
	Next  int64  `json:"next,omitempty"`
	AtEnd bool   `json:"atEnd,omitempty"`
	// Current is the number of the current record, or 0, and Key its key in the index.
	Current int64  `json:"current,omitempty"`
	Key     []byte `json:"key,omitempty"`
}

// State returns where the cursor stands. The indexes are all that it may have been given.
func (c *Cursor) State(indexes []*Index) CursorState {
	return CursorState{
		Index:   slices.Index(indexes, c.index) + 1,
		From:    bytes.Clone(c.from),
		Next:    c.number,
		AtEnd:   c.atEnd,
		Current: c.current.number,
		Key:     bytes.Clone(c.key),
	}
}

// SetState puts the cursor where one stood on the same file, with the same list of indexes.
func (c *Cursor) SetState(state CursorState, indexes []*Index) error {
	if state.Index < 0 || state.Index > len(indexes) {
		return fmt.Errorf("%s has no index %d", c.file.shared.Name, state.Index)
	}
	if state.Current > 0 {
		if _, err := c.Position(state.Current); err != nil {
			return err
		}
	}
	if state.Index > 0 {
		c.index = indexes[state.Index-1]
	}
	c.from = bytes.Clone(state.From)
	c.number = state.Next
	c.atEnd = state.AtEnd
	c.key = bytes.Clone(state.Key)
	return nil
}

// announceStore calls Files.BeforeStore, if that is set.
func (f *File) announceStore(writes func(io.WriterAt) error) error {
	before := f.shared.files.BeforeStore
	if before == nil {
		return nil
	}
	return before(f.shared.Name, writes)
}
