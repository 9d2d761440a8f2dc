package list

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"amt/internal/base/decimal"
	"amt/internal/base/suggest"
)

// Type is what a list or one of its parts may hold.
type Type struct {
	Kind Kind
	// Name is the class of an object, else LION's word for the type, such as "numeric".
	Name string
	// Length bounds the characters of a text, the digits of a number or the elements of a list, unless it is 0.
	Length, Scale int
	Elem          *Type
	Fields        []Field
}

// Field is a member of a class.
type Field struct {
	Name string
	Type *Type
}

// ParseType reads a plain type as LION writes it: "numeric 7.2". A numeric without a length takes any decimals.
func ParseType(text string) (*Type, error) {
	name, size, _ := strings.Cut(strings.ToLower(strings.TrimSpace(text)), " ")
	t := &Type{Kind: Number, Name: name}
	switch name {
	case "alpha", "string", "realstring":
		t.Kind = Text
	case "boolean":
		t.Kind = Bool
	case "signed", "financial":
		t.Length = 18
		t.Scale = 2
	case "numeric", "integer":
	default:
		names := []string{"alpha", "boolean", "financial", "integer", "numeric", "realstring", "signed", "string"}
		return nil, fmt.Errorf("unknown type %q%s", name, suggest.Choices(name, names))
	}
	if size = strings.TrimSpace(size); size == "" {
		return t, nil
	}
	whole, decimals, _ := strings.Cut(size, ".")
	length, lengthErr := strconv.ParseUint(whole, 10, 31)
	scale, scaleErr := strconv.ParseUint("0"+decimals, 10, 31)
	t.Length = int(length)
	t.Scale = int(scale)
	switch {
	case name == "integer" || t.Kind != Number && name != "alpha":
		return nil, fmt.Errorf("%s takes no length", name)
	case lengthErr != nil || scaleErr != nil || length == 0 || t.Kind == Text && scale > 0:
		return nil, fmt.Errorf("%q is not a length; write it as in 'alpha 20' or 'numeric 7.2'", size)
	case t.Kind == Number && (length > decimal.MaxDigits || scale > length):
		return nil, fmt.Errorf("a number has at most %d digits, its decimals included", decimal.MaxDigits)
	}
	return t, nil
}

func (t *Type) String() string {
	switch {
	case t.Kind == List:
		return "list (" + t.Elem.String() + ")"
	case t.Length == 0:
		return t.Name
	case t.Scale == 0:
		return fmt.Sprintf("%s %d", t.Name, t.Length)
	}
	return fmt.Sprintf("%s %d.%d", t.Name, t.Length, t.Scale)
}

// Tag returns the name of the XML element that holds such a value in a list.
func (t *Type) Tag() string {
	switch {
	case t.Kind == List:
		return rootTag(t.Elem.Tag())
	case t.Kind == Object:
		return t.Name
	case t.Kind == Text:
		return "string"
	case t.Kind == Bool:
		return "boolean"
	case t.Name == "integer":
		return "long"
	}
	return "decimal"
}

// Fit makes v a value of the type, or says where it is none. It never cuts a text or a number.
// An object ends up with one item for each field, in order, which is Null where it had none.
func (t *Type) Fit(v *Value) error {
	switch {
	case v.Kind == Null && t.Kind == Object:
		return nil
	case v.Kind == element && (t.Kind == Object || t.Kind == List) && strings.TrimSpace(v.Text) == "":
		v.Kind = t.Kind
		v.Text = ""
		if t.Kind == List {
			return t.fitList(v, true)
		}
		return t.fitObject(v)
	case v.Kind == Object && t.Kind == Object:
		return t.fitObject(v)
	case v.Kind == List && t.Kind == List:
		return t.fitList(v, false)
	case v.Kind == Null || !v.IsPlain() || len(v.Items) > 0:
		return fmt.Errorf("expected %s, found %s", t, v.Kind)
	case t.Kind == Object || t.Kind == List:
		return fmt.Errorf("expected %s, found %.40q", t, v.Text)
	}
	text, err := t.fitPlain(v.Text)
	v.Kind = t.Kind
	v.Text = text
	return err
}

func (t *Type) fitList(v *Value, tagged bool) error {
	if t.Length > 0 && len(v.Items) > t.Length {
		return fmt.Errorf("%d elements do not fit in an array of %d", len(v.Items), t.Length)
	}
	for i := range v.Items {
		item := &v.Items[i]
		if tagged && !t.Elem.takesTag(item.Name) {
			return fmt.Errorf("element %d is <%s>, not <%s>", i+1, item.Name, t.Elem.Tag())
		}
		if err := t.Elem.Fit(item); err != nil {
			return within(fmt.Sprintf("element %d", i+1), err)
		}
	}
	return nil
}

// takesTag lets a list of numbers take <long> as well as <decimal>; whether each fits is seen after.
func (t *Type) takesTag(tag string) bool {
	return strings.EqualFold(tag, xmlName(t.Tag())) || t.Kind == Number && plainKind(tag) == Number
}

func (t *Type) fitObject(v *Value) error {
	fitted := make([]Value, len(t.Fields))
	matched := false
	for _, member := range v.Items {
		i := slices.IndexFunc(t.Fields, func(f Field) bool { return strings.EqualFold(f.Name, member.Name) })
		if i < 0 {
			i = slices.IndexFunc(t.Fields, func(f Field) bool { return strings.EqualFold(xmlName(f.Name), member.Name) })
		}
		if i < 0 {
			continue
		}
		if fitted[i].Name != "" {
			return fmt.Errorf("%s is given twice", member.Name)
		}
		fitted[i] = member
		matched = true
		if member.Kind == Null {
			continue
		}
		if err := t.Fields[i].Type.Fit(&fitted[i]); err != nil {
			return within(member.Name, err)
		}
	}
	if !matched && len(v.Items) > 0 {
		return fmt.Errorf("%s has none of these members, such as %s", t.Name, v.Items[0].Name)
	}
	v.Items = fitted
	return nil
}

// within puts a place before an error, up to a length that can still be read.
func within(place string, err error) error {
	if len(err.Error()) > 300 {
		return err
	}
	return fmt.Errorf("%s: %w", place, err)
}

func (t *Type) fitPlain(text string) (string, error) {
	switch t.Kind {
	case Number:
		return t.fitNumber(text)
	case Bool:
		switch strings.ToLower(strings.TrimSpace(text)) {
		case "true", "1":
			return "true", nil
		case "false", "0":
			return "false", nil
		}
		return "", fmt.Errorf("%.40q is neither true nor false", text)
	default:
		if t.Name != "realstring" {
			text = strings.TrimRight(text, " ")
		}
		if t.Length > 0 && utf8.RuneCountInString(text) > t.Length {
			return "", fmt.Errorf("%.40q does not fit in %s", text, t)
		}
		return text, nil
	}
}

func (t *Type) fitNumber(text string) (string, error) {
	number, err := decimal.Parse(strings.TrimSpace(text))
	if errors.Is(err, decimal.ErrSyntax) && strings.Contains(text, ",") {
		return "", fmt.Errorf("%.40q is %w; write a decimal point, and nothing between the thousands", text, err)
	} else if err != nil {
		return "", fmt.Errorf("%.40q is %w", text, err)
	}
	stored := number.Trunc(t.Scale)
	_, small := stored.Coefficient()
	switch {
	case t.Name == "numeric" && number.Sign() < 0:
		return "", fmt.Errorf("%.40s does not fit in %s, which has no sign; use signed", text, t)
	case t.Length == 0 && t.Name != "integer":
		return number.String(), nil
	case stored.Cmp(number) != 0, t.Length == 0 && !small, t.Length > 0 && !stored.Fits(t.Length):
		return "", fmt.Errorf("%.40s does not fit in %s", text, t)
	}
	return stored.String(), nil
}
