package list

import (
	"cmp"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestChangesAgreeWithASlice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var items, model []int
		var room Room[int]
		for value := range 50 {
			var err error
			index := rapid.IntRange(-1, len(model)+2).Draw(t, "index")
			valid := index >= 1 && index <= len(model)
			if rapid.IntRange(0, 2).Draw(t, "action") == 0 {
				items, err = Delete(items, int64(index))
				if valid {
					model = slices.Delete(model, index-1, index)
				}
			} else {
				items, err = room.Insert(items, int64(index), value)
				if valid = valid || index == len(model)+1; valid {
					model = slices.Insert(model, index-1, value)
				}
			}
			if valid != (err == nil) || !slices.Equal(items, model) {
				t.Fatalf("got %v, %v; want %v", items, err, model)
			}
		}
	})
}

func TestSortedIsStableBothWays(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		items := rapid.SliceOfN(rapid.IntRange(0, 99), 0, 80).Draw(t, "items")
		descending := rapid.Bool().Draw(t, "descending")
		order := Order[int]{Compare: func(a, b *int) int { return cmp.Compare(*a/10, *b/10) }}
		if rapid.Bool().Draw(t, "ranked") {
			order.Rank = func(n *int) uint64 { return NumberRank(int64(*n/30 - 1)) }
		}
		got := order.Sorted(items, descending)
		slices.SortStableFunc(items, func(a, b int) int {
			if descending {
				a, b = b, a
			}
			return cmp.Compare(a/10, b/10)
		})
		if !slices.Equal(got, items) {
			t.Fatalf("got %v, want %v", got, items)
		}
	})
}

func TestRanksAgreeWithKeys(t *testing.T) {
	for kind, pattern := range map[Kind]string{Number: `-?[09]{1,22}(\.[019]{1,6})?`, Text: `[\x00 aé]{0,10}`} {
		rapid.Check(t, func(t *rapid.T) {
			var keys [2]Key
			for i := range keys {
				var err error
				value := Value{Kind: rapid.SampledFrom([]Kind{kind, kind, kind, Null}).Draw(t, "kind")}
				if value.Kind != Null {
					value.Text = rapid.StringMatching(pattern).Draw(t, "text")
				}
				if keys[i], err = NewKey(value, nil); err != nil {
					t.Fatal(err)
				}
			}
			if keys[0].Rank() < keys[1].Rank() && keys[0].Compare(&keys[1]) >= 0 {
				t.Fatal("the ranks contradict the keys")
			}
		})
	}
}

func TestFit(t *testing.T) {
	for _, c := range [][3]string{
		{"numeric 5.2", " 1.5e1", "15.00"},
		{"numeric 5.2", "1000", "1000 does not fit in numeric 5.2"},
		{"numeric 5.2", "1.005", "1.005 does not fit in numeric 5.2"},
		{"numeric 5.2", "-1", "-1 does not fit in numeric 5.2, which has no sign; use signed"},
		{"financial", "-1", "-1.00"},
		{"numeric", "1.250", "1.250"},
		{"integer", "-9223372036854775807", "-9223372036854775807"},
		{"integer", "9223372036854775808", "9223372036854775808 does not fit in integer"},
		{"alpha 2", "éé  ", "éé"},
		{"realstring", "a ", "a "},
		{"BOOLEAN", "TRUE", "true"},
		{"boolean", "yes", `"yes" is neither true nor false`},
	} {
		typ, err := ParseType(c[0])
		if err != nil {
			t.Fatal(err)
		}
		v := Value{Kind: Text, Text: c[1]}
		if err := typ.Fit(&v); err != nil {
			v.Text = err.Error()
		}
		if v.Text != c[2] {
			t.Errorf("%q as %s: got %s, want %s", c[1], c[0], v.Text, c[2])
		}
	}
}

func TestTextSurvivesBothForms(t *testing.T) {
	typ := &Type{Kind: List, Elem: &Type{Kind: Text, Name: "realstring"}}
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringOf(rapid.RuneFrom([]rune("a \t\r\n\"\\<&]>é😀\uFFFD"))).Draw(t, "text")
		for w, read := range map[*Writer]func(string) (Value, error){NewJSON(): typ.FromJSON, NewXML("utf-16"): typ.FromXML} {
			w.Items([]Value{{Kind: Text, Text: text}}, "")
			document, _ := w.Bytes()
			if v, err := read(string(document)); err != nil || v.Items[0].Text != text {
				t.Fatalf("%s came back as %v, %v", document, v, err)
			}
		}
	})
}

func TestJSONFaults(t *testing.T) {
	for text, want := range map[string]string{
		"[1,\r\n 2,]": "line 2, column 4: invalid character ']'",
		`["\ud83d"]`:  "half a character",
		"":            "unexpected end",
		strings.Repeat("[", 2000) + strings.Repeat("]", 2000): "nested more than 1000 deep",
	} {
		if _, err := ParseJSON(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzJSONMeansTheSameWhenRewritten(f *testing.F) {
	f.Add(`[1.50, "a\"\u00e9", {"k": [null, true]}]`)
	f.Fuzz(func(t *testing.T, text string) {
		var before, after []any
		v, err := ParseJSON(text)
		if err != nil || v.Kind != List || json.Unmarshal([]byte(text), &before) != nil {
			return
		}
		w := NewJSON()
		w.Items(v.Items, "")
		document, _ := w.Bytes()
		if err := json.Unmarshal(document, &after); err != nil || !reflect.DeepEqual(before, after) {
			t.Fatalf("%s became %s", text, document)
		}
	})
}
