package recfile

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"amt/internal/base/charset"
	"amt/internal/base/decimal"
	"amt/internal/base/remedy"
	"amt/recfile/internal/frame"
)

// The settings for records that state their own length.
const (
	lengthFieldSetting remedy.Setting = "length field"
	lengthBySetting    remedy.Setting = "length by"
)

// lengthRule finds the length of a record in one of its fields. That field holds either the length, or a code for the
// record's type.
type lengthRule struct {
	field *Field
	// adjust is added to the number in the field.
	adjust int
	// byType has the length for each code, and for "*" that of all others. It is nil if the field holds the length.
	byType map[string]int
	code   []byte
}

// hasLengthRule reports whether a field of each record tells its length.
func (f Format) hasLengthRule() bool { return f.LengthField != "" || f.LengthByType != "" }

// isMeasured reports whether records with nothing between them are as long as their content says.
func (f Format) isMeasured() bool { return f.counted || f.hasLengthRule() }

// lengthRule returns the format's rule for that layout.
func (f Format) lengthRule(layout *Layout) (*lengthRule, error) {
	switch {
	case layout == nil:
		return nil, remedy.Errorf("a length that a field gives needs a layout: add %s", remedy.Layout)
	case f.LengthField != "" && f.LengthByType != "":
		return nil, remedy.Errorf("give either %s or %s", lengthFieldSetting, lengthBySetting)
	case f.Framing != "" && f.Framing != Fixed || f.RecordLength > 0:
		return nil, remedy.Errorf("records whose length a field gives have nothing between them: leave out %s and %s", remedy.Framing, remedy.RecordLength)
	}
	parse, setting := parseLengthField, lengthFieldSetting
	if f.LengthByType != "" {
		parse, setting = parseLengthByType, lengthBySetting
	}
	rule, err := parse(cmp.Or(f.LengthField, f.LengthByType), layout)
	if err == nil {
		err = rule.checkField(layout)
	}
	if err != nil {
		return nil, remedy.Errorf("%s: %w", setting, err)
	}
	return rule, nil
}

// parseLengthField reads NAME, NAME+N or NAME-N.
func parseLengthField(text string, layout *Layout) (*lengthRule, error) {
	text = strings.ReplaceAll(text, " ", "")
	rule := new(lengthRule)
	var err error
	rule.field, err = layout.Lookup(text)
	// A name may itself end in a hyphen and digits, so it is tried whole first.
	if sign := strings.LastIndexAny(text, "+-"); err != nil && sign > 0 {
		if adjust, notNumber := strconv.ParseInt(text[sign:], 10, 25); notNumber == nil {
			rule.adjust = int(adjust)
			rule.field, err = layout.Lookup(text[:sign])
		}
	}
	if err != nil {
		return nil, err
	}
	if !rule.field.IsNumber() || rule.field.Scale != 0 {
		return nil, fmt.Errorf("%s is not a whole number", rule.field.Label())
	}
	return rule, nil
}

// parseLengthByType reads NAME: CODE=LENGTH,... in which a length is a number, or the field that ends such a record.
func parseLengthByType(text string, layout *Layout) (*lengthRule, error) {
	name, list, ok := strings.Cut(text, ":")
	if !ok {
		return nil, errors.New("write the field and then a length for each of its values, as in 'kind: H=20,D=80'")
	}
	field, err := layout.Lookup(strings.TrimSpace(name))
	if err != nil {
		return nil, err
	}
	rule := &lengthRule{field: field, byType: map[string]int{}}
	for entry := range strings.SplitSeq(list, ",") {
		equals := strings.LastIndexByte(entry, '=')
		if equals < 0 {
			return nil, fmt.Errorf("%q is not a value and its length, such as D=80", strings.TrimSpace(entry))
		}
		code := strings.TrimSpace(entry[:equals])
		if number, err := decimal.Parse(code); err == nil && field.IsNumber() {
			code = number.String()
		}
		if _, repeated := rule.byType[code]; repeated {
			return nil, fmt.Errorf("the value %q has two lengths", code)
		}
		rule.byType[code], err = parseLength(strings.TrimSpace(entry[equals+1:]), layout, field)
		if err != nil {
			return nil, err
		}
	}
	return rule, nil
}

func parseLength(text string, layout *Layout, typeField *Field) (int, error) {
	length, err := strconv.Atoi(text)
	if err != nil {
		last, err := layout.Lookup(text)
		if err != nil {
			return 0, err
		}
		length = last.Offset + last.Extent()
	}
	if least := typeField.Offset + typeField.Size; length < least || length > MaxRecordSize {
		return 0, fmt.Errorf("the length %d is not between %d and %d", length, least, MaxRecordSize)
	}
	return length, nil
}

// checkField refuses a field whose place differs from record to record.
func (l *lengthRule) checkField(layout *Layout) error {
	if l.field.Kind == Group || len(l.field.tables()) > 0 {
		return fmt.Errorf("%s is a group or lies in a table", l.field.Label())
	}
	if layout.Root.contains(func(f *Field) bool { return f.DependsOn != nil && f.Offset < l.field.Offset }) {
		return fmt.Errorf("%s lies behind a table with DEPENDING ON", l.field.Label())
	}
	return nil
}

// lengthOf returns the columns that a record says it has.
func (l *lengthRule) lengthOf(rec *Record) (int, error) {
	f := l.field
	least := f.Offset + f.Size
	if len(rec.cells) < least {
		return 0, fmt.Errorf("the file ends before %s does", f.Label())
	}
	if l.byType != nil {
		return l.lengthOfType(rec)
	}
	stated, ok := rec.Int(f, 0)
	if !ok {
		value, err := rec.Value(f, 0)
		if err != nil {
			return 0, err
		}
		stated, ok = value.Int64()
	}
	length := stated + int64(l.adjust)
	if !ok || length < int64(least) || length > MaxRecordSize {
		return 0, fmt.Errorf("%s makes it %d, but a record has from %d to %d columns", f.Label(), length, least, MaxRecordSize)
	}
	return int(length), nil
}

func (l *lengthRule) lengthOfType(rec *Record) (int, error) {
	var err error
	l.code, _, err = rec.AppendValue(l.code[:0], l.field, 0)
	if err != nil {
		return 0, err
	}
	if length, ok := l.byType[string(l.code)]; ok {
		return length, nil
	}
	if length, ok := l.byType["*"]; ok {
		return length, nil
	}
	return 0, fmt.Errorf("no length is given for %s = %.40q", l.field.Label(), l.code)
}

// newMeasure returns the cutter's Measure for a format that isMeasured and has passed its check.
func (f Format) newMeasure(layout *Layout, codec *codec) func([]byte) (int, error) {
	lengthOf := func(rec *Record) (int, error) { return rec.expand(layout) }
	if f.hasLengthRule() {
		rule, _ := f.lengthRule(layout)
		lengthOf = rule.lengthOf
	}
	var scratch Record
	return func(data []byte) (int, error) {
		scratch.lend(data, codec)
		return lengthOf(&scratch)
	}
}

// lend makes r hold the start of a file's bytes, well enough to read digits and codes from it. What is cut off or
// cannot be decoded may belong to the next record, so it is no error.
func (r *Record) lend(data []byte, codec *codec) {
	r.Raw = data
	r.cells = data
	r.codec = codec
	set := codec.set
	if set.IsUnicode() && !codec.bytewise && (set.IsUTF16() || !charset.IsASCII(data)) {
		k := frame.Cutter{Charset: set}
		r.text = r.text[:0]
		for len(data) >= k.Unit() {
			r.text = append(r.text, byte(min(k.UnitAt(data, 0), utf8.RuneSelf)))
			data = data[min(k.BytesOfCharacters(data, 1), len(data)):]
		}
		r.cells = r.text
	}
	r.stored = len(r.cells)
}
