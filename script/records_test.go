package script_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"amt/recfile"
	"amt/script"
)

const orderCopybook = `
       01 ORDER-REC.
          05 ORDER-ID   PIC 9(3).
          05 TYPE       PIC X.
             88 IS-SALE VALUE 'S' 'A' THRU 'C'.
          05 AMOUNT     PIC S9(3)V99.
             88 IS-SMALL VALUE -10 THRU 10.
          05 BILL.
             10 CITY    PIC X(5).
          05 SHIP.
             10 CITY    PIC X(5).
          05 ITEM OCCURS 2.
             10 QTY     PIC 9 OCCURS 2.
             10 STATE   PIC X.
                88 SENT VALUE 'Y'.
          05 SPARE      PIC 99.
             88 UNSET   VALUE ALL '?'.
`

func writeFile(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func conditionRecord(t testing.TB) (*recfile.Layout, *recfile.Record) {
	layout, err := recfile.LoadCopybook(writeFile(t, "order.cpy", orderCopybook), "", recfile.Dialect{})
	if err != nil {
		t.Fatal(err)
	}
	source := recfile.Source{Reader: strings.NewReader("002B0012NDELFTKöln 12N34Y??\n"), Name: "orders.dat"}
	reader, err := recfile.NewReader(source, layout, recfile.Format{})
	if err != nil {
		t.Fatal(err)
	}
	record, err := reader.Next()
	if err != nil {
		t.Fatal(err)
	}
	return layout, record
}

// want is "true", "false", or a part of the error.
var conditionCases = []struct{ text, want string }{
	{"order_id = 2 and Amount < -1.24", "true"},
	{"amount * 100 + order-id = -123", "true"},
	{"type = 'B' and is-sale and is_small", "true"},
	{"bill.city = 'DELFT'\n or 1 / 0 = 1", "true"},
	{"ship.city = 'Köln' and order-rec.ship = 'Köln'", "true"},
	{"qty[2, 1] = 3 and item[order-id].qty[2] = 4", "true"},
	{"sent[1]", "false"},
	{"item[2].sent and not item[1].sent", "true"},
	{"lowercase (copy (bill.city, 1, 3)) = 'del'", "true"},
	{"not unset and spare > 0", "false"},
	{"type in ['A'..'C', 'S'] and order-id not in [1, 3..9]", "true"},
	{"bill.city like 'D_L%' and ship.city not like '%x%'", "true"},
	{"matches (ship.city, '^K.ln$') and substitute (bill.city, 'FT', 'HI') = 'DELHI'", "true"},
	{"max (qty[1, 1], qty[2, 2]) = 4 and padleft (order-id, 4, '0') = '0002'", "true"},
	{"endofmonth (20240201 + order-id) = 20240229 and format (amount, '-9.99') = '-1.25'", "true"},
	{"split (bill.city, 'L')[2] = 'FT'", "true"},
	{"type in [1]", "put the number in quotes"},
	{"isnumeric (spare)", "false"},
	{"spare > 0", "orders.dat: record 1, field SPARE"},
	{"qty[order-id + 1, 1] = 1", "orders.dat: record 1: condition:1:5: the index 3 is outside qty"},
	{"city = 'DELFT'", "write BILL.CITY or SHIP.CITY"},
	{"amuont > 1", "unknown field amuont; did you mean AMOUNT?"},
	{"order-id = '2'", "leave out the quotes"},
	{"qty = 1", "qty is numeric 1 [2, 2]"},
	{"amount", "expected a condition"},
	{"", "expected a value"},
}

func TestConditions(t *testing.T) {
	layout, record := conditionRecord(t)
	for _, c := range conditionCases {
		got := "false"
		condition, err := script.CompileCondition(c.text, layout)
		if err == nil {
			var holds bool
			holds, err = condition.Match(record)
			if holds {
				got = "true"
			}
		}
		if err != nil {
			got = err.Error()
		}
		if got != c.want && (err == nil || !strings.Contains(got, c.want)) {
			t.Errorf("%s gives %s, want %s", c.text, got, c.want)
		}
		if isData := strings.Contains(c.want, "field SPARE"); recfile.IsDataError(err) != isData {
			t.Errorf("%s: a data error is %v, want %v", c.text, !isData, isData)
		}
	}
}

func TestMatchDoesNotAllocate(t *testing.T) {
	layout, record := conditionRecord(t)
	condition, err := script.CompileCondition("ship.city > 'A' and amount * 2 < 0 and is-small and sent[order-id]", layout)
	if err != nil {
		t.Fatal(err)
	}
	allocations := testing.AllocsPerRun(100, func() {
		if holds, err := condition.Match(record); !holds {
			t.Fatal("no match:", err)
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations a record", allocations)
	}
}

func TestLoadLayout(t *testing.T) {
	path := writeFile(t, "defs.lion", `
begin_definitions
var
    r_cust : structure
        nr   : numeric 4
        owed : packed 7.2 [2]
    end_structure
    f_cust : file 'cust.dat' layout r_cust ending none encoding 'cp037'
    f_bare : file
end_definitions
routine main
begin_routine
    global_routine_elsewhere ()
end_routine`)
	for _, name := range []string{"R_CUST", "f_cust"} {
		definition, err := script.LoadLayout(path, name)
		if err != nil {
			t.Fatal(err)
		}
		want := recfile.Format{}
		if name == "f_cust" {
			want = recfile.Format{Encoding: "cp037", Framing: recfile.Fixed}
		}
		if definition.Layout.Size != 12 || definition.Format != want {
			t.Errorf("%s has %d columns and the format %+v", name, definition.Layout.Size, definition.Format)
		}
	}
	for name, want := range map[string]string{"": "name one", "r_cost": "did you mean r_cust?", "f_bare": "has no LAYOUT clause"} {
		if _, err := script.LoadLayout(path, name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", name, err, want)
		}
	}
}
