package recfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"amt/internal/base/suggest"
)

var inlineTypes = []struct {
	word, letter string
	kind         Kind
	signed       bool
}{
	{"alpha", "a", Text, false},
	{"numeric", "n", Zoned, false},
	{"signed", "s", Zoned, true},
	{"financial", "financial", Zoned, true},
	{"packed", "p", Packed, true},
	{"binary", "b", Binary, true},
	{"boolean", "boolean", Boolean, false},
}

// ParseInline reads a layout such as "id: numeric 10, name: alpha 30" or "id:n10,_:a5,cents:s9.2@30".
func ParseInline(text string) (*Layout, error) {
	var fields []*Field
	named := map[string]bool{}
	for _, entry := range strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == '\n' }) {
		if entry = strings.TrimSpace(entry); entry == "" {
			continue
		}
		f, err := parseInlineField(entry)
		if err == nil && f.Name != "" && named[FoldName(f.Name)] {
			err = errors.New("that name is taken")
		}
		if err != nil {
			return nil, fmt.Errorf("layout entry %q: %w", entry, err)
		}
		named[FoldName(f.Name)] = true
		fields = append(fields, f)
	}
	return NewLayout("", fields)
}

func parseInlineField(entry string) (*Field, error) {
	name, description, found := strings.Cut(entry, ":")
	f := &Field{Name: strings.TrimSpace(name)}
	if !found || !isPlainName(f.Name) {
		return nil, errors.New("write a name of letters, digits, - and _, a colon and a type, as in name:a30")
	}
	if f.Name == "_" || strings.EqualFold(f.Name, "filler") {
		f.Name = ""
	}
	description, column, placed := strings.Cut(strings.ToLower(strings.Join(strings.Fields(description), " ")), "@")
	if placed {
		f.At = parseCount(column)
		if f.At < 1 {
			return nil, errors.New("@ takes a column, counted from 1")
		}
	}
	description, isUnsigned := strings.CutSuffix(strings.TrimSpace(description), " unsigned")
	length := strings.TrimLeftFunc(description, unicode.IsLetter)
	word := description[:len(description)-len(length)]
	var words []string
	for _, t := range inlineTypes {
		if word == t.word || word == t.letter {
			f.Kind = t.kind
			f.Signed = t.signed && !isUnsigned
			if isUnsigned && f.Kind != Packed && f.Kind != Binary {
				return nil, errors.New("only packed and binary can be unsigned; digits without a sign are numeric")
			}
			return f, setLength(f, strings.TrimSpace(length))
		}
		words = append(words, t.word)
	}
	return nil, fmt.Errorf("unknown type %q%s, or a, n, s, p, b for short", word, suggest.Choices(word, words))
}

func setLength(f *Field, length string) error {
	if length == "" && f.Kind == Zoned && f.Signed {
		length = "18.2"
	}
	if length == "" && f.Kind == Boolean {
		return nil
	}
	whole, decimals, hasDecimals := strings.Cut(length, ".")
	n := parseCount(whole)
	switch {
	case f.Kind == Boolean:
		return errors.New("a boolean takes no length")
	case n < 1:
		return fmt.Errorf("the type needs a length from 1 to %d, as in a30 or s11.2", MaxRecordSize)
	case f.Kind == Text && hasDecimals:
		return errors.New("text has no decimals")
	case f.Kind == Text:
		f.Size = n
		return nil
	}
	f.Digits = n
	if hasDecimals {
		f.Scale = parseCount(decimals)
	}
	if f.Scale < 0 || f.Scale > f.Digits {
		return errors.New("the length counts all digits, so the decimals are a number no larger than it")
	}
	return nil
}

// parseCount returns -1 for anything but a modest whole number.
func parseCount(text string) int {
	n, err := strconv.ParseUint(strings.TrimSpace(text), 10, 31)
	if err != nil {
		return -1
	}
	return int(n)
}
