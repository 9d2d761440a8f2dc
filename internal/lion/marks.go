package lion

import (
	"fmt"
	"strconv"
	"strings"
)

// marks is what the comments of a program say about its run.
type marks struct {
	output []line
	// fault is a part of the message with which the program must stop at that line. Its number is 0 if there is none.
	fault line

	param    *string
	stdin    strings.Builder
	status   int
	mistakes []string
}

// line is a line of output, or of the source.
type line struct {
	number int
	text   string
}

// exactEnd closes an expected line whose trailing blanks count.
const exactEnd = "¶"

func readMarks(source string) *marks {
	m := new(marks)
	source = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(source)
	for i, text := range strings.Split(source, "\n") {
		comment := commentOf(text)
		if _, rest, isMark := strings.Cut(comment, "//>"); isMark {
			m.output = append(m.output, line{i + 1, strings.TrimPrefix(rest, " ")})
		} else if _, rest, isMark := strings.Cut(comment, "//! "); isMark && m.fault.number == 0 {
			m.fault = line{i + 1, strings.TrimSpace(rest)}
		} else if _, rest, isMark := strings.Cut(comment, "//@ "); isMark {
			m.set(line{i + 1, rest})
		}
	}
	return m
}

// commentOf returns a line from its // on. Within quotes, that is no comment.
func commentOf(text string) string {
	var quote rune
	for i, r := range text {
		switch {
		case r == quote:
			quote = 0
		case quote != 0:
		case r == '\'' || r == '"':
			quote = r
		case strings.HasPrefix(text[i:], "//"):
			return text[i:]
		}
	}
	return ""
}

func (m *marks) set(setting line) {
	name, value, _ := strings.Cut(setting.text, " ")
	var err error
	switch name {
	case "param":
		m.param = &value
	case "stdin":
		m.stdin.WriteString(value + "\n")
	case "status":
		m.status, err = strconv.Atoi(strings.TrimSpace(value))
	default:
		err = strconv.ErrSyntax
	}
	if err != nil {
		m.mistakes = append(m.mistakes, fmt.Sprintf("line %d: //@ takes param TEXT, stdin LINE or status NUMBER", setting.number))
	}
}

func (m *marks) expectAnything() bool {
	return len(m.output) > 0 || m.fault.number > 0 || m.status != 0 || m.mistakes != nil
}
