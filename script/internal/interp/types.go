package interp

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/picture"
)

type kind uint8

const (
	kindBad  kind = iota // its fault has been reported
	kindNone             // what a statement yields
	kindNumber
	kindText
	kindBool
	kindStructure
	kindLoose // a structure that is no record; see looseType
	kindArray
	kindList
	kindClass
	kindNil
	kindHost
)

// dataType is the type of a variable or of a computed value.
type dataType struct {
	kind          kind
	name          string // the word that declares it; "number" and "text" for computed values
	length, scale int
	unsigned      bool
	picture       *picture.Picture // from a FORMAT clause
	dims          []int
	elem          *dataType
	class         *class
	host          *hostType
	info          any // what a host type's declare function keeps about this one declaration
}

var (
	badType        = &dataType{kind: kindBad, name: "unknown"}
	noType         = &dataType{kind: kindNone, name: "no value"}
	nilType        = &dataType{kind: kindNil, name: "nil"}
	boolType       = &dataType{kind: kindBool, name: "boolean"}
	integerType    = &dataType{kind: kindNumber, name: "integer"}
	stringType     = &dataType{kind: kindText, name: "string"}
	realstringType = &dataType{kind: kindText, name: "realstring"}
	// textType keeps its trailing blanks when joined, as a realstring does, but not when compared.
	textType = &dataType{kind: kindText, name: "text"}
)

func numberType(scale int) *dataType {
	return &dataType{kind: kindNumber, name: "number", scale: scale}
}

func numericType(digits int) *dataType {
	return &dataType{kind: kindNumber, name: "numeric", length: digits, unsigned: true}
}

func alphaType(length int) *dataType {
	return &dataType{kind: kindText, name: "alpha", length: length}
}

func (t *dataType) String() string {
	switch {
	case t.kind == kindList:
		return "list (" + t.elem.String() + ")"
	case t.kind == kindArray:
		sizes := make([]string, len(t.dims))
		for i, size := range t.dims {
			sizes[i] = strconv.Itoa(size)
		}
		return fmt.Sprintf("%s [%s]", t.elem, strings.Join(sizes, ", "))
	case t.length == 0 || t.kind == kindStructure || t.isInteger():
		return t.name
	case t.scale == 0:
		return fmt.Sprintf("%s %d", t.name, t.length)
	}
	return fmt.Sprintf("%s %d.%d", t.name, t.length, t.scale)
}

// same reports whether t and u agree in type, length and decimals.
func (t *dataType) same(u *dataType) bool {
	if t.kind == kindBad || u.kind == kindBad {
		return true
	}
	return t.kind == u.kind && t.name == u.name && t.length == u.length && t.scale == u.scale &&
		t.class == u.class && slices.Equal(t.dims, u.dims) && (t.elem == nil || t.elem.same(u.elem))
}

func (t *dataType) isInteger() bool { return t.kind == kindNumber && t.name == "integer" }

func (t *dataType) isWide() bool { return t.kind == kindNumber && t.length > decimal.SmallDigits }

func (t *dataType) isRealstring() bool { return t.kind == kindText && t.name == "realstring" }

// keepsBlanks reports whether a text of this type may end in blanks.
func (t *dataType) keepsBlanks() bool { return t.isRealstring() || t == textType }

// isTextual reports whether values of the type are text, as a structure's are.
func (t *dataType) isTextual() bool { return t.kind == kindText || t.kind == kindStructure }

// isPlain reports whether the type holds one number, text or boolean.
func (t *dataType) isPlain() bool {
	return t.kind == kindNumber || t.kind == kindText || t.kind == kindBool
}

// bounds returns the range of coefficients that need no further check to be stored.
func (t *dataType) bounds() (low, high int64) {
	high = math.MaxInt64
	if t.length > 0 && !t.isWide() {
		high = decimal.Pow10(t.length) - 1
	}
	if t.unsigned {
		return 0, high
	}
	return -high, high
}

// holds reports whether a number that already has the type's decimals fits in it.
func (t *dataType) holds(d decimal.Decimal) bool {
	if t.length == 0 {
		_, ok := d.Coefficient()
		return ok
	}
	return d.Fits(t.length) && (d.Sign() >= 0 || !t.unsigned)
}

// elements returns how many elements an array has.
func (t *dataType) elements() int {
	n := 1
	for _, size := range t.dims {
		n *= size
	}
	return n
}

func (t *dataType) withoutPicture() *dataType {
	if t.picture == nil {
		return t
	}
	bare := *t
	bare.picture = nil
	return &bare
}

// isReference reports whether assignment shares a value of the type, which may be NIL.
func (t *dataType) isReference() bool {
	return t.kind == kindClass || t.kind == kindNil || t.kind == kindHost && t.host.usage&asTarget != 0 && t.host.clone == nil
}
