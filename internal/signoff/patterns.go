package signoff

import "amt/internal/base/phrase"

// writePatterns says what the differences of a field have in common.
func (c *comparison) writePatterns() {
	if len(c.Patterns) == 0 {
		return
	}
	c.printf(`<section><h2>Patterns in the differences</h2><table class="scope patterns">` + "\n")
	for _, pattern := range c.Patterns[:min(len(c.Patterns), mostListed)] {
		c.printf(`<tr><th scope="row">%s</th>`, phrase.Clip(pattern.Field, longestName))
		c.printf("<td>In %s, %s.", pattern.Share(), pattern.Claim)
		if pattern.Rule != "" {
			c.printf(" <small>Rule: <code>%s</code></small>", phrase.Clip(pattern.Rule, longestNote))
		}
		c.printf("</td></tr>\n")
	}
	c.printf("</table>\n")
	if more := len(c.Patterns) - mostListed; more > 0 {
		c.printf(`<p class="omitted">Left out: %d more patterns, none of which explains more than these.</p>`, more)
	}
	c.printf("</section>\n")
}
