package merge

import (
	"slices"

	"amt/internal/base/sortkey"
	"amt/recfile"
)

// open starts reading one side.
func (c *comparison) open(inputs [2]Input, side int) *stream {
	in := inputs[side]
	// The stream's goroutine needs a differ of its own. Making one has succeeded once already.
	own, _ := newDiffer(inputs, c.CompareOptions)
	var position positionKey
	if c.ByPosition {
		in.Filter = position.counting(in.Filter)
	}
	if own.views[side] != nil && (c.Strict || c.policy() != recfile.Fail) {
		in.Filter = c.checking(in.Filter, own, side)
	}
	switch {
	case c.ByPosition:
		return c.streamBy(in, &position)
	case len(in.Keys) == 0:
		return c.streamBy(in, contentKey{own, side})
	case own.hasSpelledKeys():
		return c.streamBy(in, newSpelledKey(own, side, c.Collation))
	}
	return c.stream(in)
}

// admits is the type of an Input's Filter.
type admits = func(*recfile.Record) (bool, error)

// checking adds to a filter the search for bad values, since a record must be left out before it is paired.
// A strict comparison searches too, or it would miss the records that have no partner or an identical one.
func (c *comparison) checking(wanted admits, own *differ, side int) admits {
	decodesAll := c.policy() != recfile.Null
	return func(rec *recfile.Record) (bool, error) {
		if wanted != nil {
			ok, err := wanted(rec)
			if !ok || err != nil {
				return false, err
			}
		}
		if decodesAll {
			return true, own.check(side, rec)
		}
		_, err := own.views[side].Presence(rec)
		return true, err
	}
}

// contentKey makes all that is compared the key.
type contentKey struct {
	*differ
	side int
}

func (k contentKey) Append(dst []byte, rec *recfile.Record) ([]byte, error) {
	return k.appendContent(dst, k.side, rec, false)
}

// positionKey numbers the records that are wanted. One that is skipped for a bad value keeps its number.
type positionKey struct{ count uint64 }

func (k *positionKey) counting(wanted admits) admits {
	return func(rec *recfile.Record) (ok bool, err error) {
		ok = true
		if wanted != nil {
			ok, err = wanted(rec)
		}
		if ok {
			k.count++
		}
		return ok, err
	}
}

func (k *positionKey) Append(dst []byte, _ *recfile.Record) ([]byte, error) {
	return sortkey.AppendWhole(dst, k.count), nil
}

func (f *fields) hasSpelledKeys() bool {
	return slices.ContainsFunc(f.keys, func(p pair) bool { return p.spelling != nil })
}

// spelledKey makes keys of which some parts are in their normal form.
type spelledKey struct {
	*differ
	side int
	// encoders has one for each part, and serves the parts without a spelling.
	encoders []*recfile.KeyEncoder
}

func newSpelledKey(d *differ, side int, collation *recfile.Collation) *spelledKey {
	k := &spelledKey{differ: d, side: side}
	for _, p := range d.keys {
		k.encoders = append(k.encoders, recfile.NewKeyEncoder(p.keys[side:side+1], collation))
	}
	return k
}

func (k *spelledKey) Append(dst []byte, rec *recfile.Record) (_ []byte, failed error) {
	for i := range k.keys {
		var err error
		dst, err = k.appendKeyPart(dst, i, rec)
		if failed == nil {
			failed = err
		}
	}
	return dst, failed
}

func (k *spelledKey) appendKeyPart(dst []byte, i int, rec *recfile.Record) ([]byte, error) {
	p := &k.keys[i]
	key := p.keys[k.side]
	if p.spelling == nil || rec.IsDeleted() {
		return k.encoders[i].Append(dst, rec)
	}
	if uses, _ := rec.Uses(key.Field); !uses || !rec.InUse(key.Field, key.Shift) {
		return k.encoders[i].Append(dst, rec) // It marks the part as absent, and returns any error.
	}
	start := len(dst)
	dst, err := k.appendSpelled(dst, p, k.side, rec)
	if key.Descending {
		sortkey.Reverse(dst[start:])
	}
	return dst, err
}
