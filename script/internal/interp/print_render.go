package interp

import (
	"unicode/utf8"

	"amt/script/internal/syntax"
)

// renderer compiles what appends the lines of a layout, each without trailing blanks and ended by LF.
func (c *compiler) renderer(layout *expr) func(dst []byte) []byte {
	type piece struct {
		text          func() []byte
		column, right int // a number ends at right
	}
	var lines [][]piece
	for _, items := range layoutOf(layout.typ).lines {
		var pieces []piece
		for _, item := range items {
			p := piece{text: textConstant(textType, []byte(item.literal)).text, column: item.column}
			if v := item.field; v != nil {
				value := printField(layout, v)
				value.at = layout.at
				value.node = &syntax.Name{Text: layout.name() + "." + v.name.Text}
				p.text = c.display(value).text
				if v.typ.kind == kindNumber {
					p.right = item.column + item.width
				}
			}
			pieces = append(pieces, p)
		}
		lines = append(lines, pieces)
	}
	return func(dst []byte) []byte {
		for _, pieces := range lines {
			column := 0
			for _, p := range pieces {
				text := p.text()
				width := utf8.RuneCount(text)
				blanks := max(p.column, p.right-width, column) - column
				dst = appendPrintable(appendBlanks(dst, blanks), text)
				column += blanks + width
			}
			dst = append(trimBlanks(dst), '\n')
		}
		return dst
	}
}

// appendPrintable blanks control characters, which would shift columns, lines or pages.
func appendPrintable(dst, text []byte) []byte {
	dst = append(dst, text...)
	for i, b := range text {
		if b < ' ' {
			dst[len(dst)-len(text)+i] = ' '
		}
	}
	return dst
}
