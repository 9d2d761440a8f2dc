package table

import (
	"bytes"
	"testing"
)

func TestBatchGivesBackItsCells(t *testing.T) {
	rows := [][]Cell{
		{{Text, []byte("Zoë")}, {Null, nil}, {Number, []byte("-0.50")}},
		{},
		{{Text, bytes.Repeat([]byte("x"), 70_000)}, {Text, nil}, {Bool, []byte("true")}},
	}
	var batch Batch
	for _, cells := range rows {
		for _, cell := range cells {
			batch.Add(cell.Kind, cell.Data)
		}
		batch.EndRow()
	}
	if batch.Len() != len(rows) {
		t.Fatalf("got %d rows, want %d", batch.Len(), len(rows))
	}
	for i, cells := range rows {
		row := batch.Row(i)
		for j, want := range append(cells, Cell{}) {
			var got Cell
			got, row = row.Next()
			if got.Kind != want.Kind || !bytes.Equal(got.Data, want.Data) {
				t.Errorf("row %d, cell %d: got kind %d and %.20q, want %d and %.20q", i, j, got.Kind, got.Data, want.Kind, want.Data)
			}
		}
	}
}
