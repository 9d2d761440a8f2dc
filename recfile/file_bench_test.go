package recfile

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"amt/internal/testenv"
)

const benchRecords = 1_000_000

// benchIndex returns an index, not yet built, on the shuffled numbers of a file with lines of 100 bytes.
func benchIndex(b *testing.B) (*File, *Index) {
	var content bytes.Buffer
	for i := range benchRecords {
		fmt.Fprintf(&content, "%010d%-89s\n", i*7919%benchRecords, "name")
	}
	path, layout, files := filepath.Join(b.TempDir(), "bench.dat"), testenv.Must(ParseInline("id:n10,name:a89")), new(Files)
	try(os.WriteFile(path, content.Bytes(), 0o666))
	b.Cleanup(files.Close)
	f := testenv.Must(files.Open(path, layout, Format{}))
	return f, testenv.Must(f.Index(IndexSpec{Keys: []Key{{Field: layout.Root.Children[0]}}, Unique: true}))
}

func BenchmarkBuildIndex(b *testing.B) {
	f, ix := benchIndex(b)
	for b.Loop() {
		try(ix.Build())
		ix.close()
		testenv.Must(f.shared.files.DropIndexes(f.shared.Path, func(IndexInfo) bool { return true }))
	}
}

func BenchmarkLocateAndRead(b *testing.B) {
	f, ix := benchIndex(b)
	try(ix.Build())
	cursor, bounds := f.Cursor(), []Bound{{Operator: "="}}
	for i := int64(0); b.Loop(); i++ {
		bounds[0].Value = strconv.AppendInt(bounds[0].Value[:0], i*104729%benchRecords, 10)
		testenv.Must(cursor.Locate(ix, bounds))
		testenv.Must(cursor.Next())
	}
}

func BenchmarkAdd(b *testing.B) {
	f, ix := benchIndex(b)
	try(ix.Build())
	rec := NewRecord(f.layout, "")
	for i := int64(0); b.Loop(); i++ {
		try(rec.SetInt(f.layout.Root.Children[0], 0, benchRecords+i*104729%1_000_000_007))
		try(f.Add(rec, f.layout))
	}
}
