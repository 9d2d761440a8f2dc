package merge

import (
	"bytes"
	"cmp"

	"amt/internal/base/sortkey"
	"amt/recfile"
)

// joinKey makes the keys of one side of a join. A key that lacks a value gets a last byte that differs between the
// sides, so that it keeps its place in the order but never finds a partner.
type joinKey struct {
	parts []joinKeyPart
	side  byte
}

type joinKeyPart struct {
	encoder *recfile.KeyEncoder
	// These are what the encoder gives for a value that is null, and for one of another REDEFINES branch.
	null, absent []byte
}

func newJoinKey(keys []recfile.Key, collation *recfile.Collation, side int) *joinKey {
	k := &joinKey{side: byte(side)}
	for _, key := range keys {
		part := joinKeyPart{
			encoder: recfile.NewKeyEncoder([]recfile.Key{key}, collation),
			null:    sortkey.AppendNull(nil),
			absent:  sortkey.AppendAbsent(nil),
		}
		if key.Descending {
			sortkey.Reverse(part.null)
			sortkey.Reverse(part.absent)
		}
		k.parts = append(k.parts, part)
	}
	return k
}

func (k *joinKey) Append(dst []byte, rec *recfile.Record) (_ []byte, failure error) {
	lacksValue := false
	for i := range k.parts {
		part := &k.parts[i]
		start := len(dst)
		var err error
		dst, err = part.encoder.Append(dst, rec)
		if err != nil {
			failure = cmp.Or(failure, err)
		}
		lacksValue = lacksValue || bytes.Equal(dst[start:], part.null) || bytes.Equal(dst[start:], part.absent)
	}
	if lacksValue {
		dst = append(dst, k.side)
	}
	return dst, failure
}
