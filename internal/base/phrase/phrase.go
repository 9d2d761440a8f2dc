// Package phrase words the counts in messages.
package phrase

import "fmt"

// Count returns "1 record" or "2 records".
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// More returns " and 3 more" to end a list that leaves n out, or nothing if it leaves none out.
func More(n int) string {
	if n <= 0 {
		return ""
	}
	return fmt.Sprintf(" and %d more", n)
}
