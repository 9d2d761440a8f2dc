package merge

import (
	"amt/internal/record/filter"
	"amt/recfile"
)

// repeats follows the keys of records in order, and finds those that repeat. A key that is not whole, because a part
// cannot be read or lies in another REDEFINES branch, says nothing about its record. It repeats no key, and none repeats it.
type repeats struct {
	last lastKey
	// sawWhole says that one of the records with the last key had it whole.
	sawWhole bool
}

// step returns how a key orders against the one before it, and whether it repeats an earlier one.
func (r *repeats) step(key []byte, isWhole bool) (order int, isRepeat bool) {
	order = r.last.step(key)
	if order != 0 {
		r.sawWhole = false
	}
	isRepeat = isWhole && r.sawWhole
	r.sawWhole = r.sawWhole || isWhole
	return order, isRepeat
}

// uniqueStream is a stream that can tell whether the current key is whole.
type uniqueStream struct {
	*stream
	hasKeys filter.Match // It is nil if every record has the fields of the keys.
}

func (o Options) uniqueStream(in Input) uniqueStream {
	var leaves []recfile.Key
	for _, key := range in.Keys {
		leaves = append(leaves, key.Leaves()...)
	}
	return uniqueStream{stream: o.stream(in), hasKeys: filter.Having(leaves)}
}

func (s uniqueStream) isKeyWhole() bool {
	if s.batch.picks[s.next-1].isKeyBad {
		return false
	}
	if s.hasKeys == nil {
		return true
	}
	has, err := s.hasKeys(s.record())
	return has && err == nil
}
