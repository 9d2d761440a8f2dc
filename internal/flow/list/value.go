package list

import (
	"fmt"
	"strings"
)

// MaxDepth is how deep lists and objects may lie within each other in JSON and XML.
const MaxDepth = 1000

var errTooDeep = fmt.Errorf("lists and objects are nested more than %d deep", MaxDepth)

// Kind is what a value or a type is.
type Kind uint8

// The kinds.
const (
	Null Kind = iota
	Text
	Number
	Bool
	Object
	List
	// element is read from XML, which does not say what its elements are.
	element
)

func (k Kind) String() string {
	return [...]string{"null", "text", "a number", "a boolean", "an object", "a list", "an element"}[k]
}

// Value is a list, or a part of one, outside a program.
type Value struct {
	Kind Kind
	// Name is that of a member of an object, or of an XML element.
	Name string
	// Text spells a text, a number or a boolean.
	Text string
	// Items are the elements of a list or the members of an object.
	Items []Value
}

// Member returns the member of that name, in any letter case, or nil.
func (v *Value) Member(name string) *Value {
	var found *Value
	for i := range v.Items {
		if member := &v.Items[i]; member.Name == name {
			return member
		} else if found == nil && strings.EqualFold(member.Name, name) {
			found = member
		}
	}
	return found
}

// IsPlain reports whether the value is neither an object nor a list.
func (v *Value) IsPlain() bool { return v.Kind != Object && v.Kind != List }
