package recfile

import (
	"slices"
	"testing"

	"amt/recfile/internal/ordered"
)

// TestIndexVersion1 reads an index that was made by the first release, of the parts.dat beside it.
func TestIndexVersion1(t *testing.T) {
	store, err := ordered.Open("testdata/index-v1/parts.dat.ix-name-nr-desc")
	if err != nil {
		t.Fatal(err)
	}
	set := ordered.NewSet(store, 0)
	defer set.Close()
	var d definition
	var s state
	var made indexSource
	for _, err := range []error{readNote(store, definitionNote, &d), readNote(store, stateNote, &s), readNote(store, sourceNote, &made)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	layout, err := made.layout()
	if err != nil || layout.Size != 12 || d.names() != "name,nr:desc" || !d.Unique || d.Keys[0].Kind != Text || d.Keys[1].Kind != Zoned ||
		s.Records != 4 || s.Entries != 3 || s.Stamp.Size != 53 || s.Encoding != "utf-8" {
		t.Errorf("%v, %+v, %+v, %+v", err, d, s, made)
	}
	var keys []string
	var locations []location
	for entry, _ := set.Ceiling(nil); entry != nil; entry, _ = set.Ceiling(append(slices.Clone(entry), 0)) {
		key, at := splitEntry(entry)
		keys, locations = append(keys, string(key)), append(locations, at)
	}
	if !slices.Equal(keys, []string{"\x01gasket\x01\x7E\xF5\xFF", "\x01pümp\x01\x7E\xEB\xFF", "\x01valve\x01\x7E\xE1\xFF"}) ||
		!slices.Equal(locations, []location{{2, 13, 12}, {4, 39, 13}, {1, 0, 12}}) {
		t.Errorf("%q at %v", keys, locations)
	}
}
