package explain

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"amt/recfile"
)

func add(e *Explainer, left, right string) {
	describe := func() Field { return Field{Kind: Column, RuleName: "f"} }
	e.Add("f", describe, recfile.Value{Kind: recfile.TextValue, Text: []byte(left)}, recfile.Value{Kind: recfile.TextValue, Text: []byte(right)})
}

func lines(e *Explainer) string {
	var all []string
	for _, p := range e.Patterns() {
		all = append(all, strings.TrimPrefix(p.String(), "f: in "))
	}
	return strings.Join(all, "\n")
}

func TestPatterns(t *testing.T) {
	for _, c := range []struct{ differences, want string }{
		{"1.00>1.50|7.25>7.75|-2.00>-1.50", "all 3 differences, B is A plus 0.50 (a constant offset); rule: --tolerance f=0.50"},
		{"1.23>123.00|7.25>725.00", "both differences, B is A times 100 (a constant factor); rule: --ignore f"},
		{"100.00>121.00|33.33>40.33|7.77>9.40", "all 3 differences, B is A times 1.21 (a constant factor); rule: --ignore f"},
		{"1.236>1.24|7.251>7.25|0.005>0.01", "all 3 differences, B is A rounded to 2 decimals; rule: --tolerance f=0.005"},
		{"1.99>1.00|7.25>7.00|3.50>3.00", "all 3 differences, B is A cut to a whole number; rule: --tolerance f=1"},
		{"1.23>1.24|7.25>7.24|3.51>3.52|9.02>9.01", "all 4 differences, the values are at most 0.01 apart, as by rounding; rule: --tolerance f=0.01"},
		{"5.00>-5.00|-7.25>7.25", "both differences, the sign is flipped; rule: --ignore f"},
		{"Ann>ANN|Müller>MÜLLER", "both differences, only the letter case differs; rule: --ignore-case f"},
		{"Müller>Mueller|José>Jose|Zoë>Zo?", "all 3 differences, B has lost the accents of A; rule: --ignore f"},
		{"Amsterdam>Amste|Den Haag>Den H|Oost Kapelle>Oost", "all 3 differences, B is A cut off after 5 characters; rule: --ignore f"},
		{"20240103>20240301|20241207>20240712", "both differences, day and month are swapped; rule: --date f=CCYYMMDD --date2 f=CCYYDDMM"},
		{"03/01/2024>01/03/2024|07/12/2024>12/07/2024", "both differences, day and month are swapped; rule: --date f=DD/MM/CCYY --date2 f=MM/DD/CCYY"},
		{"20240131>01/31/2024|20241207>12/07/2024", "both differences, the date is the same, as CCYYMMDD in A and MM/DD/CCYY in B; rule: --date f=CCYYMMDD --date2 f=MM/DD/CCYY"},
		{"2024-01-31 23:30:00>2024-02-01 00:30:00|2024-05-01 08:00:00>2024-05-01 09:00:00", "both differences, B is 1h later than A (a constant offset); rule: --tolerance f=1h"},
		{"Y>true|N>false|Y>true", "all 3 differences, 'N' is replaced by 'false', 'Y' by 'true'; rule: --values f=N:false,Y:true"},
		{"1>2|1>2", "both differences, '1' is replaced by '2'; rule: --values f=1:2"},
		{"a>A|b>B|c>C|d>x", "3 of 4 differences, only the letter case differs; rule: --ignore-case f"},
		{"2024-01-01 10:00>2024-06-01 02:00|2024-01-01 10:00>2024-06-01 02:00|2024-03-01 11:00>2024-06-01 02:00", "all 3 differences, B is '2024-06-01 02:00'; rule: --ignore f"},
		{"a>A", ""},
		{"a>A|b>B|d>x", ""},
		{"Y>1|Y>2|Y>1|Y>3", ""},
		{"José>Josa|Zoë>Zoo", ""},
	} {
		var e Explainer
		for difference := range strings.SplitSeq(c.differences, "|") {
			left, right, _ := strings.Cut(difference, ">")
			add(&e, left, right)
		}
		if got := lines(&e); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.differences, got, c.want)
		}
	}
}

func TestALateExceptionIsNotClaimed(t *testing.T) {
	var e Explainer
	for i := range 5000 {
		add(&e, fmt.Sprint(i), fmt.Sprint(i+7))
	}
	add(&e, "1", "500")
	if got := lines(&e); !strings.HasPrefix(got, "5000 of 5001 differences, B is A plus 7") {
		t.Error(got)
	}
}

func TestNoiseHasNoPattern(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 3))
		var e Explainer
		for range 2 + random.IntN(60) {
			add(&e, fmt.Sprintf("%.2f", random.Float64()*1e4), fmt.Sprintf("%.2f", random.Float64()*1e4))
		}
		if got := lines(&e); got != "" {
			t.Errorf("seed %d: %s", seed, got)
		}
	}
}
