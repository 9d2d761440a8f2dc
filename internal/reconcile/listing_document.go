package reconcile

import (
	"amt/internal/base/phrase"
	"amt/internal/base/visible"
	"amt/merge"
)

// appendDocument follows the status of a difference between documents with its place and its values.
func (l *textListing) appendDocument(b []byte, d *difference, details *documentDetails) ([]byte, error) {
	b = visible.Append(append(b, ' '), []byte(details.title))
	if details.otherPlace != "" {
		b = visible.Append(append(l.paint(b, dim), "  (right: "...), []byte(details.otherPlace))
		b = l.paint(append(b, ')'), plain)
	}
	b = append(b, '\n')
	isLine := d.numbers != [2]int64{}
	for _, change := range d.changes {
		if isLine && change.Field == lineText {
			// One line below the other keeps their columns together.
			b = l.appendLine(b, 0, change.Left.Text)
			b = l.appendLine(b, 1, change.Right.Text)
		} else {
			b = l.appendChange(b, change)
		}
	}
	if d.status == merge.Changed {
		return b, nil
	}
	content, err := details.content()
	if !isLine {
		content.Text = []byte(phrase.Clip(string(content.Text), longestValue))
	}
	return l.appendLine(b, d.side(), content.Text), err
}

func (l *textListing) appendLine(b []byte, side int, text []byte) []byte {
	b = append(l.paint(append(b, "    "...), [2]string{red, green}[side]), "<>"[side])
	if len(text) > 0 {
		b = visible.Append(append(b, ' '), text)
	}
	return append(l.paint(b, plain), '\n')
}
