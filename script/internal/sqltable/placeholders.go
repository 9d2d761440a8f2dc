package sqltable

import (
	"strconv"
	"strings"
	"unicode"
)

// withPlaceholders spells the parameters of a free query as its database does. A program may write ? for the next
// one, or ?2 or $2 for the second. In a statement with $1, a ? is left alone: PostgreSQL has operators that contain it.
func withPlaceholders(sql string, count int, placeholder func(n int) string) string {
	if count == 0 {
		return sql
	}
	if spelled := replaceMarks(sql, '$', placeholder); spelled != "" {
		return spelled
	}
	if spelled := replaceMarks(sql, '?', placeholder); spelled != "" {
		return spelled
	}
	return sql
}

// replaceMarks returns "" if the statement has no parameter with that mark.
func replaceMarks(sql string, mark byte, placeholder func(n int) string) string {
	var spelled strings.Builder
	highest := 0
	for sql != "" {
		length := lengthOfQuoted(sql)
		digits := len(sql[1:]) - len(strings.TrimLeft(sql[1:], "0123456789"))
		if length > 0 || sql[0] != mark || mark == '$' && digits == 0 {
			length = max(length, 1)
			spelled.WriteString(sql[:length])
			sql = sql[length:]
			continue
		}
		n, err := strconv.Atoi(sql[1 : 1+digits])
		if err != nil {
			n = highest + 1
		}
		highest = max(highest, n)
		spelled.WriteString(placeholder(n))
		sql = sql[1+digits:]
	}
	if highest == 0 {
		return ""
	}
	return spelled.String()
}

// lengthOfQuoted returns the length of the literal, quoted name or comment that some SQL starts with, or 0.
func lengthOfQuoted(sql string) int {
	for _, marks := range [...][2]string{{"'", "'"}, {`"`, `"`}, {"$$", "$$"}, {"--", "\n"}, {"/*", "*/"}} {
		rest, isOpened := strings.CutPrefix(sql, marks[0])
		if isOpened {
			_, rest, _ = strings.Cut(rest, marks[1])
			return len(sql) - len(rest)
		}
	}
	return 0
}

// firstWord returns, in lower case, the word that says what kind of statement this is.
func firstWord(sql string) string {
	sql = withoutLeadingComments(sql)
	rest := strings.TrimLeftFunc(sql, unicode.IsLetter)
	return strings.ToLower(sql[:len(sql)-len(rest)])
}

func withoutLeadingComments(sql string) string {
	for {
		sql = strings.TrimLeft(sql, "; \t\r\n")
		if !strings.HasPrefix(sql, "--") && !strings.HasPrefix(sql, "/*") {
			return sql
		}
		sql = sql[lengthOfQuoted(sql):]
	}
}
