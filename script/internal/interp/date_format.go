package interp

import (
	"strconv"
	"strings"
	"time"
)

// dateFormat is a property of a date. Its pattern is as long as its text.
type dateFormat struct {
	name, pattern string
	ours          bool
}

func dateFormats() []dateFormat {
	formats := []dateFormat{{name: "century", pattern: "cc"}, {name: "ccyy-mmm-dd", pattern: "ccyy mmm dd"}, {name: "dd-mmm-yy", pattern: "dd mmm yy"}}
	for name := range strings.FieldsSeq("cc ccyy ccyy-mm-dd ccyyddd ccyymmdd ccyymmmdd dd dd-mm-ccyy dd-mm-yy dd-mmm-ccyy ddmmccyy ddmmmccyy") {
		formats = append(formats, dateFormat{name: name, pattern: name})
	}
	for name := range strings.FieldsSeq("ddd ddmmyy ddmmmyy mm mmm mm-dd-ccyy mm-dd-yy mmddccyy mmddyy yy yy-mm-dd yyddd yymmdd") {
		formats = append(formats, dateFormat{name: name, pattern: name, ours: true})
	}
	return formats
}

const (
	monthNames  = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"
	unixDay     = 25567 // the day number of 1 January 1970
	secondsADay = 24 * 60 * 60
)

func dayNumber(year, month, day int) int64 {
	return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Unix()/secondsADay + unixDay
}

func dayTime(day int64) time.Time { return time.Unix((day-unixDay)*secondsADay, 0).UTC() }

func (f dateFormat) isNumber() bool {
	return !strings.ContainsAny(f.pattern, "- ") && !strings.Contains(f.pattern, "mmm")
}

// firstPart returns the run of one letter that a pattern starts with.
func firstPart(pattern string) string {
	return pattern[:len(pattern)-len(strings.TrimLeft(pattern, pattern[:1]))]
}

func (f dateFormat) append(dst []byte, day int64) []byte {
	t := dayTime(day)
	for rest := f.pattern; rest != ""; {
		var n int
		part := firstPart(rest)
		rest = rest[len(part):]
		switch part {
		case "cc":
			n = t.Year() / 100
		case "yy":
			n = t.Year() % 100
		case "mm":
			n = int(t.Month())
		case "dd":
			n = t.Day()
		case "ddd":
			n = t.YearDay() % 100
			dst = append(dst, byte('0'+t.YearDay()/100))
		case "mmm":
			dst = append(dst, monthNames[3*t.Month()-3:3*t.Month()]...)
			continue
		default:
			dst = append(dst, part...)
			continue
		}
		dst = append(dst, byte('0'+n/10), byte('0'+n%10))
	}
	return dst
}

// parse reads text in this format. What the format leaves out stays as in the old date.
func (f dateFormat) parse(text string, old int64) (day int64, ok bool) {
	if len(text) != len(f.pattern) {
		return 0, false
	}
	t := dayTime(old)
	century := t.Year() / 100
	year := t.Year() % 100
	month := int(t.Month())
	dayOfMonth := t.Day()
	dayOfYear := -1
	for i := 0; i < len(text); {
		part := firstPart(f.pattern[i:])
		given := text[i : i+len(part)]
		i += len(part)
		digits, err := strconv.ParseUint(given, 10, 16)
		n := int(digits)
		switch part {
		case "-", " ":
			ok = strings.Contains("-/. ", given)
		case "mmm":
			at := strings.Index(monthNames, strings.ToUpper(given))
			month, ok = at/3+1, at%3 == 0
		case "cc":
			century, ok = n, err == nil
		case "yy":
			year, ok = n, err == nil
		case "mm":
			month, ok = n, err == nil
		case "dd":
			dayOfMonth, ok = n, err == nil
		default:
			dayOfYear, ok = n, err == nil
		}
		if !ok {
			return 0, false
		}
	}
	if strings.Contains(f.pattern, "yy") && !strings.Contains(f.pattern, "cc") {
		earliest := time.Now().Year() - 50
		century = (earliest + (year-earliest%100+100)%100) / 100
	}
	year += century * 100
	if dayOfYear >= 0 {
		day = dayNumber(year, 1, dayOfYear)
		return day, year > 0 && dayTime(day).Year() == year
	}
	day = dayNumber(year, month, dayOfMonth)
	return day, year > 0 && int(dayTime(day).Month()) == month && dayTime(day).Day() == dayOfMonth
}

func parseDayNumber(text string, _ int64) (int64, bool) {
	day, err := strconv.ParseInt(text, 10, 64)
	return day, err == nil && isValidDay(day)
}

func isValidDay(day int64) bool { return dayNumber(1, 1, 1) <= day && day <= dayNumber(9999, 12, 31) }
