package merge

import (
	"errors"
	"io"

	"amt/recfile"
)

// JoinOptions are the options of NewJoin.
type JoinOptions struct {
	Options
	// Sorted promises that both files are in key order; the first record that is not is an OrderError.
	Sorted bool
}

// Join pairs each record of one file with every record of another that has the same key. A record without a partner
// makes a pair by itself, as does one whose key is null or cannot be read.
//
// Pairs come in key order, and within a key in the order of the left file and then of the right. However many records
// share a key, the memory is bounded.
type Join struct {
	readers [2]*recfile.Reader
	streams [2]*stream
	sorted  [2]*storedSide // They are nil for files that are in order already.
	sides   [2]joinSide
	cursor  *Cursor
	cancel  cancelCheck

	// partners are the right records of the key at which the left file stands, if isPairing.
	partners  partners
	isPairing bool
	err       error
}

// joinSide is a side whose current record can be had in the form that loadRecord reads.
type joinSide interface {
	side
	stored() []byte
}

// NewJoin starts a join, and sorts both files unless they are in order. Close it when done.
func NewJoin(left, right Input, o JoinOptions) (*Join, error) {
	inputs := [2]Input{left, right}
	if err := matchKeys(&inputs); err != nil {
		return nil, err
	}
	if len(inputs[0].Keys) == 0 {
		return nil, errors.New("a join needs a key")
	}
	j := &Join{readers: [2]*recfile.Reader{left.Reader, right.Reader}, cancel: cancelCheck{ctx: o.context()}}
	j.partners.memory = int(o.memory() / 32)
	for side, in := range inputs {
		j.streams[side] = o.streamBy(in, newJoinKey(in.Keys, o.Collation, side))
		j.sides[side] = &streamedSide{stream: j.streams[side]}
	}
	if !o.Sorted {
		j.sorted = o.newSortedSides(j.readers)
		if err := sortBoth(j.streams, j.sorted, fillFrom(j.streams)); err != nil {
			j.Close()
			return nil, err
		}
		reportProgress(j.sorted, 0, o.Progress)
		j.sides = [2]joinSide{j.sorted[0], j.sorted[1]}
	}
	j.cursor = newCheckedCursor(j.sides[0], j.sides[1])
	_, j.err = j.cursor.Next()
	return j, nil
}

// Close stops the reading, and gives up the scratch files.
func (j *Join) Close() {
	for side := range j.streams {
		j.streams[side].close()
		if j.sorted[side] != nil {
			j.sorted[side].sorter.Close()
		}
	}
	j.partners.close()
}

// Read fills p with at least one pair, or returns io.EOF or what stops the join.
func (j *Join) Read(p *Pairs) error {
	p.reset(j.readers)
	for j.err == nil && !p.isFull() {
		if j.isPairing {
			j.err = j.pairWithNextPartner(p)
		} else {
			j.err = j.takeLowestKey(p)
		}
	}
	if p.Len() > 0 {
		return nil
	}
	return j.err
}

func (j *Join) takeLowestKey(p *Pairs) error {
	lead, err := j.cursor.findLead()
	switch {
	case err != nil:
		return err
	case lead == Left:
		p.add(j.sides[0].stored(), nil)
		return j.cursor.advance(&j.cursor.left, Left)
	case lead == Right:
		p.add(nil, j.sides[1].stored())
		return j.cursor.advance(&j.cursor.right, Right)
	}
	return j.gatherPartners()
}

// gatherPartners takes all right records of the current key.
func (j *Join) gatherPartners() error {
	j.isPairing = true
	j.partners.clear()
	for more := true; more; more = j.cursor.right.repeated {
		if err := j.partners.add(j.sides[1].stored()); err != nil {
			return err
		}
		if err := j.cursor.advance(&j.cursor.right, Right); err != nil {
			return err
		}
	}
	j.partners.rewind()
	return nil
}

func (j *Join) pairWithNextPartner(p *Pairs) error {
	partner, err := j.partners.next()
	if err == nil {
		p.add(j.sides[0].stored(), partner)
		return j.cancel.check()
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	err = j.cursor.advance(&j.cursor.left, Left)
	j.isPairing = j.cursor.left.repeated
	j.partners.rewind()
	return err
}

// streamedSide is the joinSide of a file that needs no sort.
type streamedSide struct {
	*stream
	payload []byte
}

func (s *streamedSide) stored() []byte {
	s.payload = appendRecord(s.payload[:0], s.record())
	return s.payload
}
