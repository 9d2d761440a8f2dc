package pipeline

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"amt/internal/flow/source"
	"amt/internal/testenv"
	"amt/recfile"
)

// accountsLayout has a text field of any width before numbers of every kind.
func accountsLayout(nameWidth int) *recfile.Layout {
	text := fmt.Sprintf("id:n6,name:a%d,balance:p9.2,limit:s7.2,city:a12,opened:n8,visits:p5,note:a20", nameWidth)
	return testenv.Must(recfile.ParseInline(text))
}

func randomAccounts(random *rand.Rand, layout *recfile.Layout, count int) []byte {
	var file bytes.Buffer
	w := testenv.Must(recfile.NewWriter(&file, layout, recfile.Format{Encoding: "cp037"}))
	rec := recfile.NewRecord(layout, "")
	for range count {
		for field := range layout.Fields() {
			if field.IsNumber() {
				testenv.Must(0, rec.SetInt(field, 0, random.Int64N(99999)))
			} else {
				testenv.Must(0, rec.SetText(field, 0, []byte(strings.Repeat("ab", 1+random.IntN(5)))))
			}
		}
		testenv.Must(0, w.Write(rec))
	}
	testenv.Must(0, w.Flush())
	return file.Bytes()
}

func checkOf(t *testing.T, file []byte, layout *recfile.Layout, length int, checking Checking) *Health {
	t.Helper()
	stream := source.NewStream(source.Stored{Reader: bytes.NewReader(file), Name: "f", Size: int64(len(file))})
	format := recfile.Format{Encoding: "cp037", Framing: recfile.Fixed, RecordLength: length}
	reader := testenv.Must(stream.Records(source.Description{Layout: layout, Format: format}))
	return testenv.Must(checking.Check(t.Context(), &source.Records{Reader: reader, Stream: stream}))
}

func TestCheckFindsTheDistanceOfAWrongLayout(t *testing.T) {
	const width = 30
	right := accountsLayout(width)
	file := randomAccounts(rand.New(rand.NewPCG(1, 2)), right, 30)
	for distance := -12; distance <= 12; distance++ {
		shifts := checkOf(t, file, accountsLayout(width-distance), right.Size, Checking{}).Shifts
		if distance == 0 && len(shifts) == 0 {
			continue
		}
		if len(shifts) != 1 || shifts[0].Field != "balance" || shifts[0].Distance != distance {
			t.Errorf("with the name %d short: %v", distance, shifts)
		}
	}
}

func TestCheckBlamesNoLayoutForGarbageInOneField(t *testing.T) {
	layout := accountsLayout(30)
	for field := range layout.Fields() {
		if !field.IsNumber() {
			continue
		}
		file := randomAccounts(rand.New(rand.NewPCG(3, 4)), layout, 30)
		for start := field.Offset; start < len(file); start += layout.Size {
			copy(file[start:], bytes.Repeat([]byte{0x6F}, field.Size))
		}
		health := checkOf(t, file, layout, layout.Size, Checking{})
		if health.BadRecords != 30 || len(health.Shifts) > 0 {
			t.Errorf("garbage in %s: %d bad records, %v", field.Name, health.BadRecords, health.Shifts)
		}
	}
}

func TestCheckKeepsFileOrderOverManyBatches(t *testing.T) {
	const count, every = 40_000, 997
	layout := accountsLayout(30)
	file := randomAccounts(rand.New(rand.NewPCG(5, 6)), layout, count)
	var want, got bytes.Buffer
	for i := every; i < count; i += every {
		record := file[i*layout.Size:][:layout.Size]
		record[2] = 0x6F
		want.Write(record)
	}
	health := checkOf(t, file, layout, layout.Size, Checking{Examples: 20, Rejects: &got})
	if health.Records != count || health.BadRecords != count/every || !bytes.Equal(got.Bytes(), want.Bytes()) {
		t.Errorf("%d records, %d bad, %d bytes of rejects", health.Records, health.BadRecords, got.Len())
	}
	for i, fault := range health.Fields[0].Bad.First {
		if fault.Record != int64((i+1)*every+1) {
			t.Errorf("example %d is record %d", i, fault.Record)
		}
	}
}
