package moment

import (
	"math/rand/v2"
	"testing"
	"time"

	"amt/internal/base/decimal"
)

func read(t *testing.T, picture, text string) (decimal.Decimal, bool) {
	t.Helper()
	p, err := NewPicture(picture)
	if err != nil {
		t.Fatal(err)
	}
	m, ok := p.Read([]byte(text))
	return m.Seconds(), ok
}

func TestSpellings(t *testing.T) {
	for _, c := range []struct{ picture, text, iso string }{
		{"CCYYMMDD", "20240229", "2024-02-29"},
		{"MMDDCCYY", "1022024", "2024-01-02"},
		{"CYYMMDD", "991231", "1999-12-31"},
		{"CYYMMDD", "1240131", "2024-01-31"},
		{"yyyyddd", "2024366", "2024-12-31"},
		{"DD-MON-YYYY", "09-mar-2021", "2021-03-09"},
		{"M/D/CCYY H:MM AM", "3/9/2021 12:05 AM", "2021-03-09T00:05"},
		{"HHMMSS", "5", "00:00:05"},
		{"CCYY-MM-DD-HH.MM.SS.NNNNNN", "2022-06-10-19.27.53.120000", "2022-06-10 21:27:53.12+02"},
		{"yyyy-MM-ddTHH:mm:ss.SSSZ", "2022-06-10T19:27:53-0130", "2022-06-10T20:57:53Z"},
		{ISO, "2022-06-10-24.00.00", "2022-06-11"},
	} {
		got, isRead := read(t, c.picture, c.text)
		want, isISO := read(t, ISO, c.iso)
		if !isRead || !isISO || got.Cmp(want) != 0 {
			t.Errorf("%s as %s: got %v (%t), want %v (%t)", c.text, c.picture, got, isRead, want, isISO)
		}
	}
}

func TestWhatIsNoMoment(t *testing.T) {
	for picture, texts := range map[string][]string{
		"CCYYMMDD":   {"20230229", "20241301", "20240100", "202401011", "2024-01-01", "-2024011", ""},
		"CCYYDDD":    {"2023366", "2023000"},
		"MM/DD/CCYY": {"1/2/2024", "01-02-2024", "01/02/24"},
		"HH:MI AM":   {"13:00 PM", "00:10 AM"},
		ISO:          {"2024-01-01T", "2024-01-01 24:00:01", "12:60", "2024-01-01 10:00+1", "20240101", "2024-1-1"},
	} {
		for _, text := range texts {
			if _, ok := read(t, picture, text); ok {
				t.Errorf("%q was read as %s", text, picture)
			}
		}
	}
	for _, picture := range []string{"", "//", "CCYYMMDDMM", "CCYYQ", "CCYYMMDDD", "YYY", "DD"} {
		if _, err := NewPicture(picture); err == nil {
			t.Errorf("the picture %q was taken", picture)
		}
	}
}

func TestSecondsAgreeWithPackageTime(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		when := time.Unix(random.Int64N(3e11)-6e10, 0).In(time.FixedZone("", 900*(random.IntN(96)-48)))
		for picture, layout := range map[string]string{ISO: time.RFC3339, "DD MMM CCYY HH:MI:SS AM Z": "02 Jan 2006 03:04:05 PM -0700"} {
			got, ok := read(t, picture, when.Format(layout))
			if !ok || got.Cmp(decimal.FromInt(when.Unix())) != 0 {
				t.Fatalf("%s: got %v (%t), want %d", when.Format(layout), got, ok, when.Unix())
			}
		}
	}
}
