package picture

import (
	"testing"

	"amt/internal/base/decimal"
)

func TestNumbers(t *testing.T) {
	for _, c := range [][3]string{
		{"$999.99", "7.5", "$007.50"}, {"$ZZ9.99", "7.5", "$  7.50"}, {"$$$9.99", "7.5", "  $7.50"},
		{"ZZZZ9.99-", "-12.719", "   12.71-"}, {"Z,ZZZ,ZZ9", "1234", "    1,234"}, {"$$,$$$.99", "123", "  $123.00"},
		{"**,**9.99CR", "-5", "*****5.00CR"}, {"ZZ9DB", "5", "  5  "}, {"ZZZ.ZZ", "0", "      "}, {"***.**", "0", "***.**"},
		{"ZZZ.ZZ", "0.05", "   .05"}, {"+9(3)", "-4", "-004"}, {"---9", "-42", " -42"}, {"+++9", "420", "+420"},
		{"!ZZ9", "0", "   "}, {"99/99/99", "10203", "01/02/03"}, {"99-99-99", "10203", "01-02-03"}, {"99B99", "1234", "12 34"},
		{"ZZVZZ", "1.5", " 150"}, {"99", "100", ""},
	} {
		p, err := Parse(c[0], false)
		if err != nil {
			t.Fatal(err)
		}
		value, _ := decimal.Parse(c[1])
		if got, err := p.AppendNumber(nil, value); string(got) != c[2] || (err != nil) != (c[2] == "") {
			t.Errorf("%s of %s = %q, %v; want %q", c[0], c[1], got, err, c[2])
		}
	}
}

func TestText(t *testing.T) {
	p, _ := Parse("XX/XXBX", false)
	if got := string(p.AppendText(nil, []byte("é123"))); got != "é1/23  " {
		t.Errorf("got %q", got)
	}
}

func TestBadPictures(t *testing.T) {
	for _, text := range []string{"", "9.9.9", "9(", "9(0)", "9Q", "9(99999999)"} {
		if _, err := Parse(text, false); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
