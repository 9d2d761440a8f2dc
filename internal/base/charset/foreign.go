package charset

import (
	"strings"
	"unicode/utf8"
)

// HasForeignWord reports whether a line is unlikely to be Windows-1252. It then has more bytes beyond ASCII in a row than
// accented letters make, or a few such letters with no plain one beside them, or a byte that Windows-1252 hardly uses
// and that Shift JIS starts characters with, or an accented letter of DOS inside a word.
func HasForeignWord(line []byte) bool {
	const longestWestern = 3
	isLetter := func(at int) bool { return at >= 0 && at < len(line) && line[at]|0x20 >= 'a' && line[at]|0x20 <= 'z' }
	for start := 0; start < len(line); start++ {
		end := start
		for end < len(line) && line[end] >= utf8.RuneSelf {
			if strings.IndexByte("\x81\x83\x88\x8D\x8F\x90\x9D", line[end]) >= 0 {
				return true
			}
			if isLetter(end-1) && isDOSLetter(line[end], isLetter(end+1)) {
				return true
			}
			end++
		}
		// A euro sign, quotes and fixed spaces may stand together anywhere.
		isWord := end-start > 1 && line[start] >= 0xB0 && line[start] != 0xBB && line[start+1] != 0xA0
		if isWord && (end-start > longestWestern || !isLetter(start-1) && !isLetter(end)) {
			return true
		}
		start = end
	}
	return false
}

// isDOSLetter reports whether a byte that follows a letter is one in the code pages of DOS, where Windows-1252 has a
// sign that no word holds. The closing quotation mark may end a word.
func isDOSLetter(b byte, isBeforeLetter bool) bool {
	const closingQuote = 0x94
	return strings.IndexByte("\x82\x84\x87\x89\x8B\x98\x9B", b) >= 0 || b == closingQuote && isBeforeLetter
}
