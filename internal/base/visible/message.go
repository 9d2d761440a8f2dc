package visible

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A message keeps its start, which names the place, and its end, which names the cure.
const (
	longestMessage = 900
	longestQuote   = 120
	longestWord    = 300
	mostLines      = 12
	// mostListedLines leaves room for a hundred faults, each with its line of source.
	mostListedLines = 400
)

// Message returns an error or warning fit to be shown: short, and without control characters but for tabs and line ends.
func Message(text string) string {
	return shorten(cleanLines(text, mostLines), longestMessage)
}

// Listing is Message for a list of faults, in which only each line has to be short.
func Listing(text string) string { return cleanLines(text, mostListedLines) }

func cleanLines(text string, most int) string {
	count := strings.Count(text, "\n") + 1
	var kept []string
	number := 0
	for line := range strings.SplitSeq(text, "\n") {
		number++
		switch {
		case count <= most || number < most-1 || number == count:
			kept = append(kept, cleanLine(line))
		case number == most-1:
			kept = append(kept, fmt.Sprintf("... %d more lines ...", count-most+1))
		}
	}
	return strings.Join(kept, "\n")
}

func cleanLine(line string) string {
	line = shorten(line, 8*longestMessage) // The rest of the work is then small, whatever the line held.
	pieces := strings.Split(line, "\t")
	for i, piece := range pieces {
		pieces[i] = String(piece)
	}
	line = strings.Join(pieces, "\t")
	if len(line) <= longestMessage {
		return line
	}
	words := strings.Split(shortenQuotes(line), " ")
	for i, word := range words {
		words[i] = shorten(word, longestWord)
	}
	return shorten(strings.Join(words, " "), longestMessage)
}

// shortenQuotes shortens each value in double quotes, so that the words between the values are kept.
func shortenQuotes(line string) string {
	var out strings.Builder
	start := 0
	inQuotes := false
	for i := 0; i < len(line); i++ {
		switch {
		case line[i] == '\\' && inQuotes:
			i++
		case line[i] == '"' && inQuotes:
			out.WriteString(shorten(line[start:i], longestQuote))
			start = i
			inQuotes = false
		case line[i] == '"':
			out.WriteString(line[start:i])
			start = i
			inQuotes = true
		}
	}
	return out.String() + line[start:]
}

// shorten takes the middle out of a text that is longer than size bytes. It never cuts a character in two.
func shorten(text string, size int) string {
	const gap = "..."
	if len(text) <= size {
		return text
	}
	headEnd := (size - len(gap)) * 2 / 3
	tailStart := len(text) - (size-len(gap))/3
	for step := 1; step < utf8.UTFMax && !utf8.RuneStart(text[headEnd]); step++ {
		headEnd--
	}
	for step := 1; step < utf8.UTFMax && !utf8.RuneStart(text[tailStart]); step++ {
		tailStart++
	}
	return text[:headEnd] + gap + text[tailStart:]
}
