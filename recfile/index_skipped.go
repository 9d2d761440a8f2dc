package recfile

import (
	"errors"
	"io/fs"
	"math"

	"amt/recfile/internal/ordered"
)

// An index has entries only for the records that its last user could see. A unique index must also protect the keys
// of records that this user skips, if an earlier one did not skip them. So it remembers the least that any user has
// skipped, and a writer that skips more looks at the records in between.

// skips is what a format leaves out at the start and at the end of a file. Its fields have the names of Format's,
// under which an index stores them.
type skips struct {
	SkipLines    int64
	SkipBytes    int64
	TrailerBytes int
}

func (f Format) skips() skips { return skips{f.SkipLines, f.SkipBytes, f.TrailerBytes} }

func (f Format) withSkips(s skips) Format {
	f.SkipLines = s.SkipLines
	f.SkipBytes = s.SkipBytes
	f.TrailerBytes = s.TrailerBytes
	return f
}

// leastSkips returns the least that a stored index, and a user who skips this much, leave out.
func leastSkips(store *ordered.Store, own skips) skips {
	var stored struct {
		Format skips `json:"format"`
	}
	if own == (skips{}) || readNote(store, sourceNote, &stored) != nil {
		return own
	}
	return skips{
		SkipLines:    min(own.SkipLines, stored.Format.SkipLines),
		SkipBytes:    min(own.SkipBytes, stored.Format.SkipBytes),
		TrailerBytes: min(own.TrailerBytes, stored.Format.TrailerBytes),
	}
}

// findSkippedKeys notes the keys of the records that the index protects, but that its File does not see.
func (ix *Index) findSkippedKeys() error {
	f := ix.file
	if ix.skippedKeys != nil || ix.protects == f.given.skips() {
		return nil
	}
	firstSeen, err := f.locationFrom(1)
	if err != nil {
		return err
	}
	if firstSeen.number == 0 {
		firstSeen.offset = math.MaxInt64
	}
	keys := map[string]int64{}
	reader, err := NewReader(Source{Reader: f.content(), Name: f.shared.Name, Size: f.stamp.Size}, f.layout, f.given.withSkips(ix.protects))
	for err == nil {
		var rec *Record
		rec, err = reader.Next()
		if IsDataError(err) {
			err = nil
			continue
		}
		if err != nil {
			break
		}
		at := location{rec.Number, rec.Offset, len(rec.Raw)}
		if at.offset >= firstSeen.offset && at.end() <= f.limit() {
			if ix.protects.TrailerBytes == f.given.TrailerBytes {
				break
			}
			continue
		}
		if entry, unreadable := ix.appendEntry(nil, rec, at, nil); unreadable == nil {
			keys[string(keyOf(entry))] = rec.Number
		}
	}
	// Any other error is the end of the file, or of what can be cut into records without the skips.
	if _, isDiskError := errors.AsType[*fs.PathError](err); isDiskError {
		return err
	}
	ix.skippedKeys = keys
	return nil
}
