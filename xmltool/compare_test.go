package xmltool

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// differences spells each one as PATH:LEFT>RIGHT, -PATH or +PATH.
func differences(t *testing.T, left, right string, c Comparison) (found []string, counts Counts) {
	t.Helper()
	c.Report = func(d *Difference) error {
		switch {
		case d.Paths[1] == "":
			found = append(found, "-"+d.Paths[0])
		case d.Paths[0] == "":
			found = append(found, "+"+d.Paths[1])
		}
		for _, change := range d.Changes {
			found = append(found, fmt.Sprintf("%s:%s>%s", d.Paths[0], change.Left, change.Right))
		}
		_, _, err := d.Content()
		return err
	}
	compared, err := Compare(t.Context(), Source{Reader: strings.NewReader(left)}, Source{Reader: strings.NewReader(right)}, c)
	if err != nil {
		t.Fatal(err)
	}
	return found, compared.Counts
}

func TestCompare(t *testing.T) {
	const xsi = ` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"`
	byID := Comparison{Keys: []Key{{Element: "b", Value: "@k"}}}
	for _, c := range []struct {
		left, right, want string
		Comparison
	}{
		{left: `<a x="1" y="2"><b/></a>`, right: "<a y='2' x='1'>\n <b></b><!--c--></a>"},
		{left: `<a>x<!--c-->y</a>`, right: `<!DOCTYPE a [<!ENTITY e "y">]><a>x&e;</a>`},
		{left: `<a>x</a>`, right: `<a>x </a>`, want: "/a:x>x "},
		{left: `<a/>`, right: `<a> </a>`, want: "/a:> "},
		{left: `<a xml:space="preserve">x</a>`, right: "<a xml:space='preserve'>x\n</a>", want: "/a:x>x\n"},
		{left: `<a>x<b/> <c/></a>`, right: `<a>x<b/><c/></a>`, want: "-/a/text()[2]"},
		{left: `<a>x</a>`, right: `<a>x<b/></a>`, want: "+/a/b"},
		{left: `<a>x</a>`, right: `<a><b>x</b></a>`, want: "-/a/text() +/a/b"},
		{left: `<a><b>1</b></a>`, right: `<a b="1"/>`, want: "+/a/@b -/a/b"},
		{left: `<a/>`, right: `<b/>`, want: "-/a +/b"},
		{left: `<?p 1?><a/>`, right: `<?p 2?><a/>`, want: "/processing-instruction('p'):1>2"},
		{left: `<a xmlns="u"><b><c/></b></a>`, right: `<a xmlns="v"><b><c/></b></a>`, want: "/a:u>v"},
		{left: `<a xmlns="u"><b/></a>`, right: `<a xmlns="u"><b xmlns=""/></a>`, want: "/a/b:u>"},
		{left: `<a xmlns:p="u" p:x="1"/>`, right: `<a xmlns:p="v" p:x="1"/>`, want: "-/a/@p:x +/a/@p:x"},
		{left: `<a` + xsi + ` xmlns:p="u" xsi:type="p:t"/>`, right: `<a` + xsi + ` xmlns:q="u" xsi:type="q:t"/>`},
		{left: `<a><b>1</b><b>2</b><b>3</b></a>`, right: `<a><b>1</b><b>3</b></a>`, want: "-/a/b[2]"},
		{left: `<a><b i="1" n="x" v="5"/></a>`, right: `<a><b i="0" n="w" v="4"/><b i="1" n="x" v="6"/></a>`, want: "+/a/b[1] /a/b/@v:5>6"},
		{left: `<a><b>1</b><b>2</b></a>`, right: `<a> <b>7</b> <b>3</b></a>`, Comparison: Comparison{Ignore: []string{"b[1]"}}, want: "/a/b[2]:2>3"},
		{left: `<a> <b/> </a>`, right: `<a/>`, Comparison: Comparison{Ignore: []string{"b"}}},
		{left: `<a>1<![CDATA[2]]></a>`, right: `<a>3</a>`, Comparison: Comparison{Ignore: []string{"a/text()"}}},
		{left: `<a><b k="1"/><c/><b k="2"/></a>`, right: `<a><b k="2"/><b k="1"/><c/></a>`, Comparison: byID},
		{left: `<a><b k="1">x</b><b k="1">y</b></a>`, right: `<a><b k="1">y</b><b k="1">z</b></a>`, Comparison: byID, want: "/a/b[@k='1']:x>z"},
		{left: `<a><b k="1"/><b k="1"/></a>`, right: `<a><b k="1"/></a>`, Comparison: byID, want: "-/a/b[@k='1']"},
		{left: `<a><c><b k="1"/></c><d/></a>`, right: `<a><c/><d><b k="1"/></d></a>`, Comparison: byID, want: "-/a/c/b[@k='1'] +/a/d/b[@k='1']"},
		{left: `<a><b k="'&quot;"/></a>`, right: `<a/>`, Comparison: byID, want: `-/a/b[@k=concat('',"'",'"')]`},
	} {
		found, _ := differences(t, c.left, c.right, c.Comparison)
		if got := strings.Join(found, " "); got != c.want {
			t.Errorf("%s against %s:\n got %q\nwant %q", c.left, c.right, got, c.want)
		}
	}
}

// The documents are large enough for many batches, the scratch file and sorts that spill.
func TestCompareFindsWhatWasPlanted(t *testing.T) {
	const entries = 12_000
	entry := func(id, amount, stamp int) string {
		return fmt.Sprintf("<e at='%d'><id>%d</id><sum>%d</sum><log><t>%d</t></log><pad>%0400d</pad></e>\n", stamp, id, amount, stamp, id)
	}
	for _, isKeyed := range []bool{false, true} {
		random := rand.New(rand.NewPCG(1, 2))
		c := Comparison{Ignore: []string{"@at", "log"}, Memory: 2 << 20}
		path := func(id, position int) string { return fmt.Sprintf("/r/list/e[%d]", position) }
		if isKeyed {
			c.Keys = []Key{{Element: "e", Value: "id"}}
			path = func(id, _ int) string { return fmt.Sprintf("/r/list/e[id='%d']", id) }
		}
		var left, right, want []string
		for id := range entries {
			fate := random.IntN(100)
			if id%3 != 0 {
				fate = -1 // A missing entry next to an added one would rightly be paired with it.
			}
			if fate != 0 {
				left = append(left, entry(id, id, 1))
			}
			switch fate {
			case 0:
				right = append(right, entry(id, id, 2))
				want = append(want, "+"+path(id, len(right)))
			case 1:
				want = append(want, "-"+path(id, len(left)))
			case 2:
				right = append(right, entry(id, -id, 2))
				want = append(want, fmt.Sprintf("%s/sum:%d>%d", path(id, len(left)), id, -id))
			default:
				right = append(right, entry(id, id, 2))
			}
		}
		if isKeyed {
			random.Shuffle(len(right), func(i, j int) { right[i], right[j] = right[j], right[i] })
		}
		document := func(list []string) string { return "<r><list>" + strings.Join(list, "") + "</list><end/></r>" }
		found, counts := differences(t, document(left), document(right), c)
		slices.Sort(found)
		slices.Sort(want)
		if !slices.Equal(found, want) || counts.Changed+counts.LeftOnly+counts.RightOnly != int64(len(want)) {
			t.Errorf("keyed=%v: got %d differences, want %d; counts %+v", isKeyed, len(found), len(want), counts)
		}
	}
}

func TestCompareIgnoresAnElementThatSpansBatches(t *testing.T) {
	document := func(filler, last string) string {
		return "<r><skip>" + strings.Repeat(filler, 5000) + "</skip><v>" + last + "</v></r>"
	}
	found, _ := differences(t, document("<a>1</a>", "x"), document("<b><c/></b>", "y"), Comparison{Ignore: []string{"/r/skip"}})
	if !slices.Equal(found, []string{"/r/v:x>y"}) {
		t.Errorf("got %q", found)
	}
}
