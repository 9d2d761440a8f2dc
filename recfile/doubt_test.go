package recfile

import (
	"bytes"
	"encoding/hex"
	"strings"
	"testing"

	"amt/internal/testenv"
)

func TestDoubtfulNumbersAreReadWithOneWarning(t *testing.T) {
	for _, c := range []struct{ picture, stored, value, warning string }{
		{"S9(4) COMP", "270F", "9999", ""},
		{"S9(4) COMP", "D8F1", "-9999", ""},
		{"S9(4) COMP", "2710", "10000", "more digits"},
		{"S9(2)V99 COMP", "D8F0", "-100.00", "more digits"},
		{"9(18) COMP", "FFFFFFFFFFFFFFFF", "18446744073709551615", "more digits"},
		{"S9(4) COMP-5", "4040", "16448", ""},
		{"S9(9) COMP", "40404040", "1077952576", "blanks"},
		{"S9(9) COMP-5", "40404040", "1077952576", "blanks"},
		{"9(3) COMP-3", "123C", "123", ""},
		{"9(3) COMP-3", "123D", "-123", "minus"},
		{"9(21) COMP-3", "000000000000000000123D", "-123", "minus"},
		{"S9(2) COMP-3", "123C", "123", "more digits"},
		{"9(3) COMP-6", "1234", "1234", "more digits"},
		{"S9(3) COMP-3", "912A", "912", "transferred"},
		{"S9(3) COMP-3", "912B", "-912", "transferred"},
		{"99", "F1C2", "12", ""},
		{"99", "F1D2", "-12", "minus"},
		{"S99", "F1E2", "12", "transferred"},
		{"999", "F3F300", "33", ""},
	} {
		layout := testenv.Must(parseCopybook("c", "01 R. 05 K PIC X. 05 N PIC "+c.picture+".", "", Dialect{}))
		field := testenv.Must(layout.Lookup("N"))
		var warnings []string
		source := Source{
			Reader: bytes.NewReader(bytes.Repeat(testenv.Must(hex.DecodeString("C1"+c.stored)), 2)),
			Name:   "f", Warn: func(message string) { warnings = append(warnings, message) },
		}
		reader := testenv.Must(NewReader(source, layout, Format{Encoding: "cp037", Framing: Fixed}))
		for range 2 {
			rec := testenv.Must(reader.Next())
			value, err := rec.Value(field, 0)
			if err != nil || value.String() != c.value || (rec.Doubt(field, 0) == nil) != (c.warning == "") {
				t.Errorf("%s %s: got %s, %v, doubt %v", c.picture, c.stored, value, err, rec.Doubt(field, 0))
			}
		}
		if len(warnings) != min(len(c.warning), 1) || !strings.Contains(strings.Join(warnings, ""), c.warning) {
			t.Errorf("%s %s: the warnings are %q", c.picture, c.stored, warnings)
		}
	}
}
