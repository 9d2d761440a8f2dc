// Package suggest finds the name that a mistyped one was meant to be.
package suggest

import "strings"

const longestName = 100

// Nearest returns the candidate closest to name, or "" when none is close. Case and the difference
// between - and _ do not count.
func Nearest(name string, candidates []string) string {
	typed := fold(name)
	if len(typed) > longestName {
		return ""
	}
	best := ""
	bestDistance := min(len(typed)/3+1, len(typed)-1, 3) + 1
	for _, candidate := range candidates {
		folded := fold(candidate)
		if max(len(folded)-len(typed), len(typed)-len(folded)) >= bestDistance {
			continue
		}
		if d := distance(typed, folded); d < bestDistance {
			best = candidate
			bestDistance = d
		}
	}
	if best != "" || len(typed) < 3 {
		return best
	}
	for _, candidate := range candidates {
		if strings.Contains(string(fold(candidate)), string(typed)) && (best == "" || len(candidate) < len(best)) {
			best = candidate
		}
	}
	return best
}

// Hint returns "; did you mean X?" for the end of an error message, or "" when no candidate is close.
func Hint(name string, candidates []string) string {
	if nearest := Nearest(name, candidates); nearest != "" {
		return "; did you mean " + nearest + "?"
	}
	return ""
}

// Choices is Hint followed by the whole list, for a short set of allowed values.
func Choices(name string, candidates []string) string {
	return Hint(name, candidates) + " (one of " + strings.Join(candidates, ", ") + ")"
}

func fold(name string) []rune { return []rune(strings.ReplaceAll(strings.ToLower(name), "_", "-")) }

// distance counts insertions, deletions, changes and swaps of neighbours.
func distance(a, b []rune) int {
	older := make([]int, len(b)+1)
	previous := make([]int, len(b)+1)
	current := make([]int, len(b)+1)
	for j := range previous {
		previous[j] = j
	}
	for i := 1; i <= len(a); i++ {
		current[0] = i
		for j := 1; j <= len(b); j++ {
			change := previous[j-1]
			if a[i-1] != b[j-1] {
				change++
			}
			current[j] = min(change, previous[j]+1, current[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				current[j] = min(current[j], older[j-2]+1)
			}
		}
		older, previous, current = previous, current, older
	}
	return previous[len(b)]
}
