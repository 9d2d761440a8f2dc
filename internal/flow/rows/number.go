package rows

import (
	"amt/internal/base/decimal"
	"amt/internal/base/table"
)

// Notation returns what the options and the separator say about the numbers in text. Call Header first.
func (r *Reader) Notation() table.Notation {
	notation := table.Notation{SuspectsComma: r.text != nil && r.text.separator == ';'}
	switch {
	case r.options.DecimalComma:
		notation.Mark = ','
	case r.options.DecimalPoint:
		notation.Mark = '.'
	}
	return notation
}

// LikelyDecimalComma reports whether the options, the numbers so far or semicolons between the
// cells speak for decimal commas.
func (r *Reader) LikelyDecimalComma() bool {
	if mark := r.numberReader().Mark(); mark != 0 {
		return mark == ','
	}
	return r.Notation().SuspectsComma
}

// Decimal reads a cell as a table.NumberReader does. All text of one input must use the same decimal mark.
func (r *Reader) Decimal(cell Cell) (decimal.Decimal, error) {
	return r.numberReader().Read(table.Cell{Kind: cell.Kind, Data: cell.Value})
}

func (r *Reader) numberReader() *table.NumberReader {
	if r.numbers == nil {
		r.numbers = table.NewNumberReader(r.Notation())
	}
	return r.numbers
}
