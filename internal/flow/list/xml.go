package list

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"amt/internal/flow/rows"
	"amt/xmltool"
)

const rootPrefix = "ArrayOf"

// plainKind returns the kind that the tag of a list's element stands for, or Object for a class.
func plainKind(tag string) Kind {
	switch tag {
	case "string":
		return Text
	case "decimal", "long", "int", "double":
		return Number
	case "boolean":
		return Bool
	}
	return Object
}

func rootTag(itemTag string) string {
	if plainKind(itemTag) != Object {
		return rootPrefix + strings.ToUpper(itemTag[:1]) + itemTag[1:]
	}
	return rootPrefix + itemTag
}

func xmlName(name string) string {
	if xmltool.IsName(name) {
		return name
	}
	return rows.XMLName(name)
}

// ParseXML reads an ArrayOf... document, whatever encoding it declares, and returns the tag that
// its elements should have. Give the value to Type.Fit or to Guess.
func ParseXML(text string) (v Value, itemTag string, err error) {
	root, err := xmltool.ParseString(strings.TrimLeft(text, "\uFEFF \t\r\n"))
	if err != nil {
		return v, "", err
	}
	if err := checkRoom(strings.Count(text, "<")); err != nil {
		return v, "", err
	}
	tag := root.LocalName()
	if len(tag) <= len(rootPrefix) || !strings.EqualFold(tag[:len(rootPrefix)], rootPrefix) {
		return v, "", fmt.Errorf("the root element is <%s>, but that of a list is named ArrayOf and its type", tag)
	}
	if itemTag = tag[len(rootPrefix):]; plainKind(strings.ToLower(itemTag)) != Object {
		itemTag = strings.ToLower(itemTag)
	}
	if v, err = fromElement(root, 0); len(v.Items) > 0 && strings.EqualFold(v.Items[0].Name, itemTag) {
		itemTag = v.Items[0].Name
	}
	return v, itemTag, err
}

func fromElement(node xmltool.Node, depth int) (Value, error) {
	v := Value{Kind: element, Name: node.LocalName()}
	if depth > MaxDepth {
		return v, errTooDeep
	}
	for i := range node.AttributeCount() {
		attribute := node.Attribute(i)
		switch name := attribute.LocalName(); {
		case name == "nil" && (attribute.Value() == "true" || attribute.Value() == "1"):
			return Value{Name: v.Name}, nil
		case name == attribute.Name(): // It is neither prefixed nor a namespace declaration.
			return v, fmt.Errorf("<%s> has the attribute %s, but a list keeps all its values in elements", v.Name, name)
		}
	}
	var text strings.Builder
	for child := node.FirstChild(); child.Exists(); child = child.NextSibling() {
		if child.LocalName() != "" {
			item, err := fromElement(child, depth+1)
			if err != nil {
				return v, err
			}
			v.Items = append(v.Items, item)
		} else if name := child.Name(); name == "#text" || name == "#cdata-section" {
			text.WriteString(child.Value())
		}
	}
	v.Text = text.String()
	if len(v.Items) > 0 || depth == 0 {
		v.Text = strings.TrimSpace(v.Text)
		if v.Text != "" {
			return v, fmt.Errorf("<%s> holds the text %.40q among its elements", v.Name, v.Text)
		}
	}
	return v, nil
}

// FromXML reads a document as a list of this type.
func (t *Type) FromXML(text string) (Value, error) {
	v, itemTag, err := ParseXML(text)
	if err != nil {
		return v, err
	}
	if !t.Elem.takesTag(itemTag) {
		return v, fmt.Errorf("the root element is <%s>, not <%s>", v.Name, xmlName(t.Tag()))
	}
	return v, t.Fit(&v)
}

// FromJSON reads an array as a list of this type.
func (t *Type) FromJSON(text string) (Value, error) {
	v, err := ParseJSON(text)
	if err == nil {
		err = t.Fit(&v)
	}
	return v, err
}

// Guess works out what the parts of a list from ParseXML are, where no Type is at hand.
// A member is a number or a boolean only if it is spelt as one in every object.
func Guess(v *Value) error { return guessLists([]*Value{v}) }

func guessLists(lists []*Value) error {
	var objects []*Value
	for _, v := range lists {
		v.Kind = List
		v.Text = ""
		for i := range v.Items {
			item := &v.Items[i]
			switch kind := plainKind(item.Name); {
			case item.Name != v.Items[0].Name:
				return fmt.Errorf("<%s> holds both <%s> and <%s>, but a list has one type", v.Name, v.Items[0].Name, item.Name)
			case item.Kind == Null:
			case kind == Object:
				objects = append(objects, item)
			default:
				if err := (&Type{Kind: kind, Name: "realstring"}).Fit(item); err != nil {
					return within(fmt.Sprintf("element %d", i+1), err)
				}
			}
		}
	}
	if len(objects) == 0 {
		return nil
	}
	return guessAlike(objects)
}

// guessAlike settles elements that stand in the same place in their objects or lists.
func guessAlike(alike []*Value) error {
	hasText := slices.ContainsFunc(alike, func(v *Value) bool { return strings.TrimSpace(v.Text) != "" })
	switch nested := slices.IndexFunc(alike, func(v *Value) bool { return len(v.Items) > 0 }); {
	case nested < 0:
		guessPlain(alike)
		return nil
	case hasText:
		return fmt.Errorf("<%s> holds text in one place and elements in another", alike[nested].Name)
	case slices.ContainsFunc(alike, looksLikeList):
		return guessLists(alike)
	}
	var names []string
	members := map[string][]*Value{}
	for _, v := range alike {
		v.Kind = Object
		v.Text = ""
		for i, member := range v.Items {
			if member.Kind == Null {
				continue
			}
			if members[member.Name] == nil {
				names = append(names, member.Name)
			}
			members[member.Name] = append(members[member.Name], &v.Items[i])
		}
	}
	for _, name := range names {
		if err := guessAlike(members[name]); err != nil {
			return err
		}
	}
	return nil
}

func looksLikeList(v *Value) bool {
	return len(v.Items) > 0 && (len(v.Items) > 1 || plainKind(v.Items[0].Name) != Object) &&
		!slices.ContainsFunc(v.Items, func(item Value) bool { return item.Name != v.Items[0].Name })
}

func guessPlain(alike []*Value) {
	kind := spelling(alike[0].Text)
	if slices.ContainsFunc(alike, func(v *Value) bool { return spelling(v.Text) != kind }) {
		kind = Text
	}
	for _, v := range alike {
		v.Kind = kind
	}
}

func spelling(text string) Kind {
	switch {
	case text == "true" || text == "false":
		return Bool
	case strings.Trim(text, "-.0123456789") == "" && json.Valid([]byte(text)):
		return Number
	}
	return Text
}
