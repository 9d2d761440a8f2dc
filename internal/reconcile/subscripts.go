package reconcile

import "strings"

// withoutSubscripts returns the name that stands for all occurrences of a value: AMOUNT for AMOUNT[2], and the
// pattern lines[*].amount for lines[2].amount. Other brackets, as in the column "price [EUR]", are part of the name.
func withoutSubscripts(name string) string {
	before, after, found := cutSubscripts(name)
	if !found {
		return name
	}
	rest := withoutSubscripts(after)
	if rest == "" {
		return before
	}
	return before + "[*]" + rest
}

// cutSubscripts cuts a name around its first subscripts.
func cutSubscripts(name string) (before, after string, found bool) {
	for at := range len(name) {
		if name[at] != '[' {
			continue
		}
		inside, after, isClosed := strings.Cut(name[at+1:], "]")
		if isClosed && inside != "" && strings.Trim(inside, "0123456789,") == "" {
			return name[:at], after, true
		}
	}
	return name, "", false
}
