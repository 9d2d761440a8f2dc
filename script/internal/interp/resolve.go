package interp

import (
	"maps"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/picture"
	"amt/internal/base/suggest"
	"amt/script/internal/syntax"
)

// resolveType returns the type that t names. Each call gives a dataType of its own, except for a class.
func (c *compiler) resolveType(t *syntax.Type) *dataType {
	name := t.Name
	switch key := name.Key; key {
	case "":
		return badType
	case "alpha":
		return c.textType(t)
	case "numeric", "signed", "financial", "dollar", "packed", "binary":
		return c.numberType(t)
	case "integer":
		return c.bareType(t, *integerType)
	case "boolean":
		return c.bareType(t, *boolType)
	case "string":
		return c.bareType(t, *stringType)
	case "realstring":
		return c.bareType(t, *realstringType)
	case "dct":
		return c.itemType(t.Item)
	case "list":
		return c.listType(t)
	case "structure", "copybook", "class":
		c.errorf(name.Pos, "a %s cannot be defined here", key)
		return badType
	}
	if class := c.findClass(name.Key); class != nil && !t.IsTable {
		if c.checkExtras(t, nil) {
			return class.typ
		}
		return badType
	}
	if host := c.lib.types[name.Key]; host != nil && host.declare != nil {
		if c.checkExtras(t, host.clauses) {
			return c.hostType(name.Key)
		}
	} else if !c.refuse(name) && !c.errs.Full() {
		c.errorf(name.Pos, "unknown type %s%s", name.Text, c.typeHint(name))
	}
	return badType
}

func (c *compiler) typeHint(name *syntax.Name) string {
	if c.dictionaryItem(name.Key) != nil {
		return "; did you mean DCT " + name.Text + "?"
	}
	names := strings.Fields("alpha numeric signed financial packed binary integer boolean string realstring list structure copybook class")
	for s := c.scope; s != nil; s = s.outer {
		names = append(names, slices.Sorted(maps.Keys(s.classes))...)
	}
	return suggest.Hint(name.Text, append(names, slices.Sorted(maps.Keys(c.lib.types))...))
}

// checkExtras reports whether all that follows the type's name is allowed.
func (c *compiler) checkExtras(t *syntax.Type, allowed []string) bool {
	switch {
	case t.Length > 0 && !slices.Contains(allowed, "length"):
		c.errorf(t.Name.Pos, "%s takes no length", t.Name.Text)
	case t.Path != nil && !slices.Contains(allowed, "path"):
		c.errorf(t.Path.Pos, "%s takes no file name; an initial value follows VALUE", t.Name.Text)
	case t.Args != nil && !slices.Contains(allowed, "arguments"):
		c.errorf(t.Name.Pos, "%s takes nothing in parentheses", t.Name.Text)
	default:
		return true
	}
	return false
}

func (c *compiler) bareType(t *syntax.Type, typ dataType) *dataType {
	if !c.checkExtras(t, nil) {
		return badType
	}
	return &typ
}

func (c *compiler) textType(t *syntax.Type) *dataType {
	switch {
	case t.Length == 0:
		c.errorf(t.Name.Pos, "ALPHA needs a length, as in alpha 20; STRING has none")
	case t.Scale > 0:
		c.errorf(t.Name.Pos, "ALPHA has no decimals")
	default:
		return alphaType(t.Length)
	}
	return badType
}

func (c *compiler) numberType(t *syntax.Type) *dataType {
	typ := &dataType{kind: kindNumber, name: t.Name.Key, length: t.Length, scale: t.Scale, unsigned: t.Name.Key == "numeric"}
	if typ.name == "dollar" {
		typ.name = "financial"
	}
	if t.Length == 0 && (typ.name == "signed" || typ.name == "financial") {
		typ.length = decimal.SmallDigits
		typ.scale = 2
	}
	switch {
	case !c.checkExtras(t, []string{"length"}):
	case typ.length == 0:
		c.errorf(t.Name.Pos, "%s needs a length, as in %s 7.2", strings.ToUpper(typ.name), typ.name)
	case typ.length > decimal.MaxDigits:
		c.errorf(t.Name.Pos, "a number has at most %d digits", decimal.MaxDigits)
	case typ.scale > typ.length:
		c.errorf(t.Name.Pos, "the length counts all digits, so it cannot be less than the decimals")
	default:
		return typ
	}
	return badType
}

func (c *compiler) listType(t *syntax.Type) *dataType {
	if t.Elem == nil {
		c.errorf(t.Name.Pos, "LIST needs the type of its elements, as in list (alpha 20)")
		return badType
	}
	elem := c.resolveType(t.Elem)
	if elem.isPlain() || elem.kind == kindClass {
		return &dataType{kind: kindList, name: "list", elem: elem}
	}
	if elem.kind != kindBad {
		c.errorf(t.Elem.Name.Pos, "a list holds text, numbers, booleans or instances of a class, not %s", elem)
	}
	return badType
}

func (c *compiler) dictionaryItem(key string) *dataType {
	for s := c.scope; s != nil; s = s.outer {
		if typ := s.dictionary[key]; typ != nil {
			return typ
		}
	}
	return nil
}

func (c *compiler) itemType(item *syntax.Name) *dataType {
	if typ := c.dictionaryItem(item.Key); typ != nil {
		own := *typ
		return &own
	}
	var names []string
	for s := c.scope; s != nil && !c.errs.Full(); s = s.outer {
		names = append(names, slices.Sorted(maps.Keys(s.dictionary))...)
	}
	c.errorf(item.Pos, "the dictionary has no item %s%s", item.Text, suggest.Hint(item.Text, names))
	return badType
}

// definedType returns the type of a definition, with its DCT and FORMAT but without its dimensions.
// Other than those, it takes REDEFINES, the clauses of its host type, and the given ones.
func (c *compiler) definedType(d *syntax.Def, clauses ...string) *dataType {
	if d.Type == nil {
		return badType
	}
	typ := c.resolveType(c.withItemLength(d))
	switch typ.kind {
	case kindBad:
		return typ
	case kindHost:
		clauses = append(clauses, typ.host.clauses...)
	case kindNumber:
		clauses = append(clauses, "format", "leading-sign", "blank-when-zero")
	case kindText:
		clauses = append(clauses, "format")
	default:
	}
	if !c.checkClauses(d, append(clauses, "dct", "redefines")...) {
		return badType
	}
	if clause := d.Clause("dct"); clause != nil {
		typ = c.agreeWithItem(typ, clause)
	}
	if typ.kind == kindNumber || typ.kind == kindText {
		c.applyFormat(typ, d)
	}
	return typ
}

// withItemLength fills in the length of `numeric dct custnr`.
func (c *compiler) withItemLength(d *syntax.Def) *syntax.Type {
	t := *d.Type
	if clause := d.Clause("dct"); clause != nil && t.Length == 0 {
		if item := c.dictionaryItem(strings.ToLower(describe(clause.Value))); item != nil && item.name == t.Name.Key {
			t.Length = item.length
			t.Scale = item.scale
		}
	}
	return &t
}

func (c *compiler) checkClauses(d *syntax.Def, allowed ...string) bool {
	for _, clause := range d.Clauses {
		if !slices.Contains(allowed, clause.Name.Key) {
			c.errorf(clause.Name.Pos, "%s does not go with this definition", strings.ToUpper(clause.Name.Key))
			return false
		}
	}
	return true
}

func (c *compiler) agreeWithItem(typ *dataType, clause *syntax.Clause) *dataType {
	name, ok := clause.Value.(*syntax.Name)
	if !ok {
		c.errorf(start(clause.Value), "expected the name of a dictionary item after DCT")
		return badType
	}
	item := c.itemType(name)
	if !item.same(typ) {
		c.errorf(name.Pos, "the dictionary item %s is %s, which does not agree with %s", name.Text, item, typ)
	}
	return item
}

func (c *compiler) applyFormat(typ *dataType, d *syntax.Def) {
	format := d.Clause("format")
	leading := d.Clause("leading-sign") != nil
	blank := d.Clause("blank-when-zero") != nil
	if format == nil {
		if leading || blank {
			c.errorf(d.Pos, "LEADING-SIGN and BLANK-WHEN-ZERO go with a FORMAT")
		}
		return
	}
	text := c.constantText(format.Value)
	p, err := picture.Parse(text, false)
	if err == nil && leading {
		p, err = picture.Parse(withLeadingSign(text, p.Signed), false)
	}
	at := start(format.Value)
	switch {
	case err != nil:
		c.errorf(at, "%v", err)
	case p.Text && typ.kind == kindNumber:
		c.errorf(at, "X stands for a character; the picture of a number has 9 or Z")
	default:
		p.BlankWhenZero = p.BlankWhenZero || blank
		typ.picture = p
	}
}

// withLeadingSign moves a picture's closing + or - to its front, or puts - there if it has no sign.
func withLeadingSign(text string, signed bool) string {
	body := strings.TrimPrefix(text, "!")
	mark, last := text[:len(text)-len(body)], body[len(body)-1:]
	switch {
	case !signed:
		return mark + "-" + body
	case (last == "-" || last == "+") && !strings.HasPrefix(body, last):
		return mark + last + body[:len(body)-1]
	}
	return text
}

// dimensions returns the sizes of an array, or nil after a fault.
func (c *compiler) dimensions(sizes []syntax.Expr) []int {
	var dims []int
	total := int64(1)
	for _, x := range sizes {
		e := c.want(c.constant(x), kindNumber)
		if e.isBad() {
			return nil
		}
		size := e.asDecimal()()
		n, ok := size.Int64()
		if ok && (n < 1 || size.Cmp(decimal.FromInt(n)) != 0) {
			c.errorf(e.at, "the size of an array is a whole number from 1")
			return nil
		}
		total *= min(n, maxElements+1)
		if !ok || total > maxElements {
			c.errorf(e.at, "an array has at most %d elements", maxElements)
			return nil
		}
		dims = append(dims, int(n))
	}
	return dims
}

// arrayOf returns elem itself if there are no sizes.
func (c *compiler) arrayOf(elem *dataType, sizes []syntax.Expr) *dataType {
	if sizes == nil || elem.kind == kindBad {
		return elem
	}
	if !elem.isPlain() && elem.kind != kindClass && elem.name != "date" {
		c.errorf(start(sizes[0]), "an array cannot hold values of type %s", elem)
	} else if dims := c.dimensions(sizes); dims != nil {
		return &dataType{kind: kindArray, name: "array", dims: dims, elem: elem}
	}
	return badType
}
