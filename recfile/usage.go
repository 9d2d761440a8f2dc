package recfile

import (
	"errors"
	"fmt"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/picture"
	"amt/recfile/internal/copybook"
)

// describe gives an elementary field the storage that its PICTURE and USAGE call for.
func (d Dialect) describe(f *Field, e *copybook.Entry) *copybook.Error {
	f.aligned = e.Sync && d.Sync != "none"
	f.Justified = e.Justified
	f.blankWhenZero = e.BlankWhenZero
	if d.describeByUsage(f, e.Usage.Text) {
		return nil
	}
	if e.Picture.Text == "" {
		return e.Errorf("%s has neither a picture nor members", strings.TrimSpace(fmt.Sprintf("%02d %s", e.Level, e.Name)))
	}
	symbols, err := picture.Expand(e.Picture.Text, MaxRecordSize)
	if err == nil {
		err = d.describeByPicture(f, e, string(symbols))
	}
	if err != nil {
		return e.Picture.Errorf("%v", err)
	}
	return nil
}

// describeByUsage handles the usages that need no picture.
func (d Dialect) describeByUsage(f *Field, usage string) bool {
	usage, unsigned := strings.CutSuffix(usage, " UNSIGNED")
	switch usage {
	case "COMP-1", "FLOAT-SHORT":
		f.Kind = Float
		f.Size = 4
	case "COMP-2", "FLOAT-LONG":
		f.Kind = Float
		f.Size = 8
	case "BINARY-CHAR":
		f.Kind = Binary
		f.Size = 1
	case "BINARY-SHORT":
		f.Kind = Binary
		f.Size = 2
	case "BINARY-LONG", "INDEX", "POINTER":
		f.Kind = Binary
		f.Size = 4
	case "BINARY-DOUBLE":
		f.Kind = Binary
		f.Size = 8
	default:
		return false
	}
	f.Signed = !unsigned
	if f.Kind == Float {
		f.ieee = d.IEEE || strings.HasPrefix(usage, "FLOAT")
		f.littleEndian = f.ieee && d.LittleEndian
	} else {
		f.Digits = digitsOfBytes(f.Size)
		f.FullRange = true
		f.littleEndian = d.LittleEndian
	}
	return true
}

func digitsOfBytes(size int) int { return size*8*30103/100000 + 1 }

func (d Dialect) describeByPicture(f *Field, e *copybook.Entry, symbols string) error {
	usage := e.Usage.Text
	only := func(allowed string) bool { return strings.Trim(symbols, allowed) == "" }
	isDisplay := usage == "" || usage == "DISPLAY"
	switch {
	case only("GB") && strings.Contains(symbols, "G") && (usage == "" || usage == "DISPLAY-1"), only("N") && usage == "DISPLAY-1":
		f.Kind = National
		f.Size = 2 * len(symbols)
		f.doubleByte = true
	case usage == "DISPLAY-1":
		return errors.New("USAGE DISPLAY-1 needs a picture of G or N")
	case only("N"):
		f.Kind = National
		f.Size = 2 * len(symbols)
	case usage == "NATIONAL":
		return errors.New("USAGE NATIONAL is supported for PIC N only")
	case only("X") && (usage == "COMP-X" || usage == "COMP-5") && len(symbols) <= 8:
		f.Kind = Binary
		f.Size = len(symbols)
		f.Digits = digitsOfBytes(len(symbols))
		f.FullRange = true
		f.littleEndian = usage == "COMP-5" && d.LittleEndian
	case strings.ContainsAny(symbols, "XA") && only("XA9B0/-:.,"), isDisplay && isLabel(symbols):
		f.Kind = Text
		f.Size = len(symbols)
		editLabelValue(f, symbols)
	case isDisplay && strings.Contains(symbols, "E") && only("+-9.,VE"):
		f.Kind = Text // Other compilers have further forms, which are not decoded.
		f.Size = len(strings.ReplaceAll(symbols, "V", ""))
		if _, _, _, sound := exponentForm(symbols).parts(); sound {
			f.Kind = Float
			f.Signed = true
			f.exponentForm = exponentForm(symbols)
		}
	case only("S9VP") || only("S9.") && (symbols[0] == 'S' || !isDisplay || e.SignSeparate):
		if err := countDigits(f, symbols); err != nil {
			return fmt.Errorf("picture %s %w", e.Picture.Text, err)
		}
		d.chooseNumberStorage(f, e)
	case !isDisplay:
		return fmt.Errorf("a %s picture has only S, 9, V and P, unlike %s", usage, e.Picture.Text)
	default:
		return d.describeEdited(f, e)
	}
	return nil
}

// isLabel reports whether a picture only groups digits, as in 99/99/99, so that its leading zeros matter.
func isLabel(symbols string) bool {
	return strings.Trim(symbols, "9/:-B") == "" && strings.ContainsAny(strings.Trim(symbols, "B-"), "/:-B") &&
		symbols[0] == '9' && !strings.HasSuffix(symbols, "-")
}

// editLabelValue puts a numeric VALUE through a picture that only groups digits, so that ZERO is 00/00/00.
func editLabelValue(f *Field, symbols string) {
	if f.Value == nil || !f.Value.IsNumber || !isLabel(symbols) {
		return
	}
	edited, pictureErr := picture.Parse(symbols, false)
	number, numberErr := decimal.Parse(f.Value.Text)
	if pictureErr != nil || numberErr != nil {
		return
	}
	if text, err := edited.AppendNumber(nil, number); err == nil {
		f.Value = &Literal{Text: string(text)}
	}
}

func countDigits(f *Field, symbols string) error {
	symbols, f.Signed = strings.CutPrefix(symbols, "S")
	f.Digits = strings.Count(symbols, "9")
	f.point = strings.Contains(symbols, ".")
	symbols = strings.ReplaceAll(symbols, ".", "V")
	scaling := strings.Count(symbols, "P")
	_, decimals, _ := strings.Cut(symbols, "V")
	nines := strings.Repeat("9", f.Digits)
	ps := strings.Repeat("P", scaling)
	switch {
	case f.Digits == 0 || strings.Contains(symbols, "S") || strings.Count(symbols, "V") > 1:
		return errors.New("needs a 9, and has at most one S, in front, and one point")
	case scaling > decimal.MaxDigits:
		return errors.New("has too many Ps")
	case scaling == 0:
		f.Scale = len(decimals)
	case strings.TrimPrefix(symbols, "V") == ps+nines && !f.point:
		f.Scale = scaling + f.Digits
	case strings.TrimSuffix(symbols, "V") == nines+ps && !f.point:
		f.Scale = -scaling
	default:
		return errors.New("must have its Ps at one end, with the point beyond them")
	}
	return nil
}

func (d Dialect) chooseNumberStorage(f *Field, e *copybook.Entry) {
	usage := e.Usage.Text
	if usage == "" || usage == "DISPLAY" {
		f.Kind = Zoned
		f.Signed = f.Signed || e.HasSign && e.SignSeparate
		f.signLeading = f.Signed && e.SignLeading
		f.signSeparate = f.Signed && e.SignSeparate
		return
	}
	f.point = false
	switch usage {
	case "COMP-3", "PACKED-DECIMAL":
		f.Kind = Packed
	case "COMP-6", "COMP-3U":
		f.Kind = Packed
		f.noSignNibble = !f.Signed
	default:
		f.Kind = Binary
		f.Size = binarySize(f.Digits)
		f.FullRange = d.TruncBin || usage == "COMP-5" || usage == "COMP-X"
		f.littleEndian = usage == "COMP-9" || usage == "COMP-5" && d.LittleEndian
		if usage == "COMP-X" || d.BinarySizes == "1-8" {
			f.Size = fewestBytes(f.Digits, f.Signed)
		} else if f.Digits <= 2 && (d.BinarySizes == "1-2-4-8" || usage == "COMP-9") {
			f.Size = 1
		}
	}
}

func (d Dialect) describeEdited(f *Field, e *copybook.Entry) error {
	edited, err := picture.Parse(e.Picture.Text, d.DecimalComma || showsDecimalComma(e.Picture.Text))
	if err != nil {
		return err
	}
	if edited.Text {
		return fmt.Errorf("picture %s mixes text with number editing", e.Picture.Text)
	}
	edited.BlankWhenZero = e.BlankWhenZero
	f.Kind = Edited
	f.picture = edited
	f.Size = edited.Width()
	f.Digits = edited.Digits
	f.Scale = edited.Scale
	f.Signed = edited.Signed
	return nil
}

// showsDecimalComma reports whether a picture makes sense only under DECIMAL-POINT IS COMMA: Z.ZZ9,99 or ZZ9,99.
func showsDecimalComma(text string) bool {
	expanded, _ := picture.Expand(text, picture.MaxWidth)
	symbols := string(expanded)
	comma := strings.LastIndexByte(symbols, ',')
	if strings.Count(symbols, ".") > 1 {
		return true
	}
	if strings.Count(symbols, ",") != 1 || comma < strings.LastIndexAny(symbols, ".V") {
		return false
	}
	after := symbols[comma+1:]
	digits := len(after) - len(strings.TrimLeft(after, "9Z*"))
	return strings.Contains(symbols, ".") || (digits == 1 || digits == 2) && len(strings.TrimRight(after, "-+CRDB")) == digits
}
