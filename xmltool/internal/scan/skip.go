package scan

import "strings"

// skip passes over text and unwanted leaves for as long as that is plainly well-formed, which takes a fraction of the time that
// its tokens would. It stops before everything else: a reference, an attribute, a prefix, a fault, the window's end.
// So Next still makes every decision that needs more than a glance, and reports every fault.
func (s *Scanner) skip(wanted *Wanted) {
	if s.err != nil || s.endTagPending || len(s.open) == 0 || len(s.frames) > 0 {
		return
	}
	// A DTD may give an element attributes that its tag does not show.
	skipsLeaves := wanted.FewLeaves && s.dtd.attributes == nil && len(s.open) < MaxDepth
	for {
		tag := plainTextEnd(s.src, s.pos)
		if tag < 0 {
			return
		}
		s.pos = tag
		if !skipsLeaves {
			return
		}
		end := plainLeafEnd(s.src, tag, wanted.Leaves)
		if end < 0 {
			return
		}
		s.pos = end
	}
}

// plainTextEnd returns the index of the next '<' from src[i] on, or -1 if the text before it needs a closer look.
func plainTextEnd(src string, i int) int {
	for ; i < len(src); i++ {
		// A carriage return matters only to those who want the text.
		if c := src[i]; endsPlainText[c] && c != '\r' {
			if c == '<' {
				return i
			}
			break
		}
	}
	return -1
}

// plainLeafEnd returns the end of the <name>text</name> or <name/> at src[tag]. It returns -1 for anything else, and for
// the names to keep.
func plainLeafEnd(src string, tag int, keep []string) int {
	nameEnd := tag + 1
	if nameEnd == len(src) || asciiName[src[nameEnd]] != 's' {
		return -1
	}
	for nameEnd < len(src) && isASCIINameChar(src[nameEnd]) {
		nameEnd++
	}
	name := src[tag+1 : nameEnd]
	switch {
	case nameEnd == len(src) || isAmong(name, keep):
		return -1
	case strings.HasPrefix(src[nameEnd:], "/>"):
		return nameEnd + len("/>")
	case src[nameEnd] != '>':
		return -1
	}
	endTag := plainTextEnd(src, nameEnd+1)
	nameAndBracket := src[tag+1 : nameEnd+1]
	if endTag < 0 || !strings.HasPrefix(src[endTag:], "</") || !strings.HasPrefix(src[endTag+len("</"):], nameAndBracket) {
		return -1
	}
	return endTag + len("</") + len(nameAndBracket)
}

// isAmong is slices.Contains for a name. Looking at its first byte first spares most calls to compare the rest.
func isAmong(name string, names []string) bool {
	for _, other := range names {
		if len(other) == len(name) && other[0] == name[0] && other == name {
			return true
		}
	}
	return false
}

// isASCIINameChar tests for both 's' and 'c' of asciiName, which differ in one bit.
func isASCIINameChar(c byte) bool { return asciiName[c]|0x10 == 's' }
