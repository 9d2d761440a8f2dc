package suggest

import "testing"

func TestNearest(t *testing.T) {
	names := []string{"ACCT-ID", "ACCT-CURR-BAL", "csv", "tsv", "amount"}
	for typed, want := range map[string]string{
		"acct_di": "ACCT-ID", "cvs": "csv", "amout": "amount", "curr-bal": "ACCT-CURR-BAL", "zebra": "", "x": "", "": "",
	} {
		if got := Nearest(typed, names); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", typed, got, want)
		}
	}
}
