package script_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"amt/script"
)

// modelRow is a row of the table below. Its amount is in cents.
type modelRow struct {
	nr, amount int
	code       string
}

const modelDefinitions = `t : table
    nr     : numeric 6
    code   : alpha 3
    amount : signed 20.2
end_table
by_nr : index (t, nr) unique
by_code : index (t, code, amount dsc)
q, p : tablequery (t)
seen : string
`

// tableModel writes a random program together with the output that a slice of rows says it must give.
type tableModel struct {
	*rand.Rand
	rows, committed []modelRow // in the order of their numbers, which is also that of LIONRECNO
	lastNr          int
	source, want    strings.Builder
}

func testAgainstModel(t *testing.T, create newDatabase) {
	for seed := range uint64(3) {
		address := create(t)
		if seed == 1 {
			execSQL(t, address, "create table t (nr integer, code varchar(3), amount "+exactType(address)+")")
		}
		m := &tableModel{Rand: rand.New(rand.NewPCG(seed, 1))}
		for range 700 {
			m.insert(seed == 2)
		}
		for range 60 {
			m.step(seed == 2)
		}
		got, err := runSource(t, modelDefinitions+m.source.String(), script.Options{Databases: map[string]string{"": address}})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		gotLines := strings.Split(got, "\n")
		for i, want := range strings.Split(m.want.String(), "\n") {
			if i >= len(gotLines) || gotLines[i] != want {
				t.Fatalf("seed %d: loop %d should give\n%s\nbut the output from there is\n%.2000s", seed, i+1, want, strings.Join(gotLines[i:], "\n"))
			}
		}
	}
}

func exactType(address string) string {
	if strings.HasPrefix(address, "sqlite:") {
		return "DECIMAL_TEXT(20,2) COLLATE decimal"
	}
	return "numeric(20,2)"
}

func (m *tableModel) say(format string, args ...any) { fmt.Fprintf(&m.source, format+"\n", args...) }

// code returns a text as LION pads it, and as a program writes it. An odd one may have a control character.
func (m *tableModel) code(isOdd bool) (padded, literal string) {
	codes := []string{"", "a", "a b", "B", "ab", "é"}
	if isOdd && m.IntN(6) == 0 {
		return "a\t ", "'a#$09'"
	}
	code := codes[m.IntN(len(codes))]
	return fmt.Sprintf("%-3s", code), "'" + code + "'"
}

func (m *tableModel) amount() int { return (m.IntN(9) - 4) * 350 }

func (m *tableModel) insert(isOdd bool) {
	m.lastNr++
	code, literal := m.code(isOdd)
	row := modelRow{nr: m.lastNr, code: code, amount: m.amount()}
	m.rows = append(m.rows, row)
	m.say("p.nr := %d; p.code := %s; p.amount := %d / 100; p.insert ()", row.nr, literal, row.amount)
}

func (m *tableModel) step(isOdd bool) {
	switch m.IntN(12) {
	case 0:
		m.committed = slices.Clone(m.rows)
		m.say("commit")
	case 1:
		if m.committed != nil {
			m.rows = slices.Clone(m.committed)
			m.say("rollback")
		}
	case 2:
		m.insert(isOdd)
	default:
		m.loop(m.criteria(isOdd))
	}
}

// criteria sets up the query, and returns the rows that it will read.
func (m *tableModel) criteria(isOdd bool) []modelRow {
	code, literal := m.code(isOdd)
	from := modelRow{code: code, amount: m.amount()}
	byCode := func(a, b modelRow) int { return strings.Compare(a.code, b.code) }
	byBoth := func(a, b modelRow) int { return cmp.Or(byCode(a, b), b.amount-a.amount) }
	rows := slices.Clone(m.rows)
	slices.SortStableFunc(rows, byBoth)
	start, sign := "start", 1
	if m.IntN(2) == 0 {
		start, sign = "start desc", -1
		slices.Reverse(rows)
	}
	m.say("q.index (by_code)")
	isLeftOut := func(modelRow) bool { return false }
	switch m.IntN(4) {
	case 0:
		m.say("q.%s ()", start)
	case 1:
		m.say("q.%s (%s)", start, literal)
		isLeftOut = func(row modelRow) bool { return sign*byCode(row, from) < 0 }
	case 2:
		m.say("q.%s (%s, %d / 100)", start, literal, from.amount)
		isLeftOut = func(row modelRow) bool { return sign*byBoth(row, from) < 0 }
	case 3:
		m.say("q.equal (%s); q.%s (%d / 100)", literal, start, from.amount)
		isLeftOut = func(row modelRow) bool { return row.code != from.code || sign*byBoth(row, from) < 0 }
	}
	rows = slices.DeleteFunc(rows, isLeftOut)
	if m.IntN(3) == 0 {
		code, literal := m.code(isOdd)
		m.say("q.where (q.amount < 7 or q.code > %s)", literal)
		rows = slices.DeleteFunc(rows, func(row modelRow) bool { return row.amount >= 700 && row.code <= code })
	}
	return rows
}

// loop reads the rows, and moves or deletes some of them on its way.
func (m *tableModel) loop(rows []modelRow) {
	head, tail := "loop q", "endloop"
	if m.IntN(3) == 0 {
		head, tail = "q.getfirst ()\nloop while resok", "q.getnext ()\nendloop"
	}
	moves, deletes := head == "loop q" && m.IntN(2) == 0, m.IntN(200)
	m.say("seen := ''\n%s\nseen &= ',' & q.nr", head)
	if moves {
		m.say("if q.nr mod 50 = 7\nq.amount := -q.amount; q.update (amount)\nendif")
	}
	m.say("if q.nr mod 200 = %d then q.delete ()\n%s\nsme (seen)", deletes, tail)
	for _, row := range rows {
		fmt.Fprintf(&m.want, ",%d", row.nr)
		at := slices.Index(m.rows, row)
		if moves && row.nr%50 == 7 {
			m.rows[at].amount = -row.amount
		}
		if row.nr%200 == deletes {
			m.rows = slices.Delete(m.rows, at, at+1)
		}
	}
	m.want.WriteString("\n")
}
