package parquet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"amt/internal/base/decimal"
	"amt/internal/base/table"
	"amt/internal/testenv"
)

const null = "NULL"

// encode writes rows whose cells have their columns' kinds.
func encode(columns []table.Column, rows [][]string) ([]byte, error) {
	var file bytes.Buffer
	out, err := NewEncoder(&file, columns)
	if err != nil {
		return nil, err
	}
	var batch table.Batch
	for _, row := range rows {
		if batch.Len() == 100 {
			if err := out.Write(&batch); err != nil {
				return nil, err
			}
			batch.Reset()
		}
		for i, value := range row {
			if value == null {
				batch.Add(table.Null, nil)
			} else {
				batch.Add(columns[i].Kind, []byte(value))
			}
		}
		batch.EndRow()
	}
	if err := out.Write(&batch); err != nil {
		return nil, err
	}
	err = out.Close()
	return file.Bytes(), err
}

func decode(file []byte) (columns []table.Column, rows [][]string, err error) {
	in, err := Open(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = in.Close() }()
	var batch table.Batch
	for {
		err := in.Read(&batch)
		if errors.Is(err, io.EOF) {
			return in.Columns(), rows, nil
		}
		if err != nil {
			return nil, nil, err
		}
		for i := range batch.Len() {
			rows = append(rows, spelled(batch.Row(i)))
		}
	}
}

func spelled(row table.Row) (values []string) {
	for len(row) > 0 {
		var cell table.Cell
		cell, row = row.Next()
		if cell.Kind == table.Null {
			cell.Data = []byte(null)
		}
		values = append(values, string(cell.Data))
	}
	return values
}

// randomTable has a number of every size, in an order that is not that of the names.
func randomTable(count int) (columns []table.Column, rows [][]string) {
	random := rand.New(rand.NewPCG(13, 1))
	columns = []table.Column{{Name: "z.text [é]", Kind: table.Text}, {Name: "flag", Kind: table.Bool}}
	for digits := 1; digits <= decimal.MaxDigits; digits++ {
		columns = append(columns, table.Column{Name: fmt.Sprint("N-", digits), Kind: table.Number, Digits: digits, Scale: random.IntN(digits)})
	}
	for range count {
		var row []string
		for _, column := range columns {
			row = append(row, randomValue(random, column))
		}
		rows = append(rows, row)
	}
	return columns, rows
}

func randomValue(random *rand.Rand, column table.Column) string {
	switch {
	case random.IntN(10) == 0:
		return null
	case column.Kind == table.Text:
		return strings.Repeat(`é", `, random.IntN(12))
	case column.Kind == table.Bool:
		return fmt.Sprint(random.IntN(2) == 0)
	}
	digits := make([]byte, 1+random.IntN(column.Digits))
	for i := range digits {
		digits[i] = "01899"[random.IntN(5)]
	}
	return decimal.FromDigits(digits, random.IntN(2) == 0).Shift(-column.Scale).String()
}

func TestRoundTrip(t *testing.T) {
	for _, count := range []int{0, 1, 3000} {
		columns, rows := randomTable(count)
		gotColumns, gotRows, err := decode(testenv.Must(encode(columns, rows)))
		if err != nil || !reflect.DeepEqual(gotColumns, columns) || !reflect.DeepEqual(gotRows, rows) {
			t.Errorf("%d rows do not come back: %v", count, err)
		}
	}
}

func TestOpenColumnsGetTypesThatHoldTheirValues(t *testing.T) {
	columns := []table.Column{{Name: "small", Kind: table.Number}, {Name: "wide", Kind: table.Number}, {Name: "huge", Kind: table.Number}, {Name: "none"}}
	rows := [][]string{{"1", "12345678901234567890", "1e30", null}, {"-0.001", "0.5", "1e-30", null}}
	wantColumns := []table.Column{
		{Name: "small", Kind: table.Number, Digits: 18, Scale: 3}, {Name: "wide", Kind: table.Number, Digits: 38, Scale: 1},
		{Name: "huge", Kind: table.Text}, {Name: "none", Kind: table.Text},
	}
	wantRows := [][]string{{"1.000", "12345678901234567890.0", "1e30", null}, {"-0.001", "0.5", "1e-30", null}}
	gotColumns, gotRows, err := decode(testenv.Must(encode(columns, rows)))
	if err != nil || !reflect.DeepEqual(gotColumns, wantColumns) || !reflect.DeepEqual(gotRows, wantRows) {
		t.Errorf("got %v, %v, %v", gotColumns, gotRows, err)
	}
}

func TestNothingIsCutOrRounded(t *testing.T) {
	columns := []table.Column{{Name: "amt", Kind: table.Number, Digits: 5, Scale: 2}}
	for _, value := range []string{"1000", "0.001"} {
		_, err := encode(columns, [][]string{{"999.990"}, {value}})
		want := "row 2 of the Parquet output, column amt: " + value + " does not fit DECIMAL(5,2)"
		if fmt.Sprint(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestDamageNeverChangesAValue(t *testing.T) {
	columns, rows := randomTable(50)
	file := testenv.Must(encode(columns, rows))
	for size := 0; size < len(file); size += 97 {
		if _, _, err := decode(file[:size]); err == nil {
			t.Errorf("the first %d bytes were read as a whole file", size)
		}
	}
	// The pages come first. The description after them has no checksum.
	for at := len(Magic); at < len(file)/2; at += 37 {
		damaged := bytes.Clone(file)
		damaged[at] ^= 0x10
		_, got, err := decode(damaged)
		if err == nil && !reflect.DeepEqual(got, rows) {
			t.Errorf("a change of byte %d gave other values", at)
		}
	}
}

func duckDB(t *testing.T, sql string) [][]string {
	t.Helper()
	output, err := exec.Command(testenv.Need(t, "duckdb"), "-csv", "-noheader", "-nullvalue", null, "-c", sql).CombinedOutput()
	if err != nil {
		t.Fatalf("duckdb: %v\n%s", err, output)
	}
	return testenv.Must(csv.NewReader(bytes.NewReader(output)).ReadAll())
}

func TestDuckDBReadsAndRewritesOurFile(t *testing.T) {
	columns, rows := randomTable(5000)
	ours := filepath.Join(t.TempDir(), "ours.parquet")
	if err := os.WriteFile(ours, testenv.Must(encode(columns, rows)), 0o666); err != nil {
		t.Fatal(err)
	}
	if got := duckDB(t, fmt.Sprintf("select * from '%s'", ours)); !reflect.DeepEqual(got, rows) {
		t.Errorf("DuckDB reads other values; its first row is %q", got[0])
	}
	for _, options := range []string{"compression snappy", "compression zstd, parquet_version v2", "compression gzip, row_group_size 2048", "compression lz4"} {
		theirs := filepath.Join(t.TempDir(), "theirs.parquet")
		duckDB(t, fmt.Sprintf("copy (from '%s') to '%s' (%s)", ours, theirs, options))
		gotColumns, gotRows, err := decode(testenv.Must(os.ReadFile(theirs)))
		if err != nil || !reflect.DeepEqual(gotColumns, columns) || !reflect.DeepEqual(gotRows, rows) {
			t.Errorf("DuckDB's file with %s reads otherwise: %v", options, err)
		}
	}
}

// A reader skips a row group whose bounds rule it out, so wrong bounds would lose rows without a word.
func TestBoundsHoldInEveryRowGroup(t *testing.T) {
	columns := []table.Column{
		{Name: "long", Kind: table.Text}, {Name: "text", Kind: table.Text}, {Name: "small", Kind: table.Number, Digits: 9, Scale: 2},
		{Name: "medium", Kind: table.Number, Digits: 18}, {Name: "wide", Kind: table.Number, Digits: 19}, {Name: "none", Kind: table.Text},
	}
	random := rand.New(rand.NewPCG(17, 1))
	long := strings.Repeat("x", groupBytes/2000)
	var rows [][]string
	for range 5000 {
		text := "same start " + string(rune(0x21+random.IntN(0x3000)))
		wide := fmt.Sprint(random.Int64N(2e18) - 1e18)
		rows = append(rows, []string{long, text, randomValue(random, columns[2]), randomValue(random, columns[3]), wide, null})
	}
	rows[4999][4] = "9999999999999999999"
	path := filepath.Join(t.TempDir(), "ours.parquet")
	if err := os.WriteFile(path, testenv.Must(encode(columns, rows)), 0o666); err != nil {
		t.Fatal(err)
	}
	stated := duckDB(t, fmt.Sprintf("select path_in_schema, num_values, stats_min_value, stats_max_value, stats_null_count from parquet_metadata('%s')", path))
	if len(stated) != 3*len(columns) {
		t.Fatalf("the file has %d column chunks", len(stated))
	}
	first := 0
	for group := range slices.Chunk(stated, len(columns)) {
		end := first + testenv.Must(strconv.Atoi(group[0][1]))
		for _, got := range group {
			query := `select '%s', count(*), min("%[1]s"), max("%[1]s"), count(*) - count("%[1]s") from read_parquet('%s', file_row_number = true)
				where file_row_number between %d and %d`
			want := duckDB(t, fmt.Sprintf(query, got[0], path, first, end-1))[0]
			if got[0] == "long" || got[0] == "wide" && end == len(rows) {
				want[2], want[3] = null, null
			}
			if !slices.Equal(got, want) {
				t.Errorf("from row %d the file states %q, want %q", first, got, want)
			}
		}
		first = end
	}
}

func TestDuckDBTypes(t *testing.T) {
	cases := []struct{ values, want string }{
		{"(-5::tinyint), (null)", "v | -5 | NULL"},
		{"(4294967295::uinteger)", "v | 4294967295"},
		{"(18446744073709551615::ubigint)", "v | 18446744073709551615"},
		{"(0.1::float), ('nan'::float)", "v | 0.1 | NaN"},
		{"(1e21::double), (0.3::double)", "v | 1000000000000000000000 | 0.3"},
		{"(date '1899-12-31')", "v | 1899-12-31"},
		{"(time '23:59:01.25')", "v | 23:59:01.25"},
		{"(timestamp '1969-12-31 23:59:59.5')", "v | 1969-12-31 23:59:59.5"},
		{"(timestamptz '2026-03-01 12:00:00+02')", "v | 2026-03-01 10:00:00+00"},
		{"(uuid '00112233-4455-6677-8899-aabbccddeeff')", "v | 00112233-4455-6677-8899-aabbccddeeff"},
		{`('\xFF\x00'::blob)`, `v | \xff00`},
		{"({b: 1, a: {c: 'x'}}), (null)", "v.b v.a.c | 1 x | NULL NULL"},
		{"([1]), ([]), ([2, null, 3])", "v[1] v[2] v[3] | 1 NULL NULL | NULL NULL NULL | 2 NULL 3"},
		{"([[1], [2, 3]]), ([[4, 5]])", "v[1][1] v[1][2] v[2][1] v[2][2] | 1 NULL 2 3 | 4 5 NULL NULL"},
		{"([{p: 1}, {p: 2}])", "v[1].p v[2].p | 1 2"},
		{"(map {'k': 7})", "v[1].key v[1].value | k 7"},
	}
	dir := t.TempDir()
	var sql strings.Builder
	for i, c := range cases {
		fmt.Fprintf(&sql, "copy (from (values %s) t(v)) to '%s/%d.parquet';", c.values, dir, i)
	}
	duckDB(t, sql.String())
	for i, c := range cases {
		columns, rows, err := decode(testenv.Must(os.ReadFile(fmt.Sprintf("%s/%d.parquet", dir, i))))
		var parts []string
		for _, column := range columns {
			parts = append(parts, column.Name)
		}
		for _, row := range rows {
			parts = append(append(parts, "|"), row...)
		}
		if got := strings.Join(parts, " "); err != nil || got != c.want {
			t.Errorf("%s: got %s, %v; want %s", c.values, got, err, c.want)
		}
	}
}
