package syntax

// startsOptions reports whether the OPTIONS section starts here. The word is not reserved, so where a statement
// could stand, it must be followed by an option to be told from a call.
func (p *parser) startsOptions(amongDefinitions bool) bool {
	if !p.is("options") {
		return false
	}
	if p.peek(1).kind != tokNewline {
		return p.isOption(1)
	}
	return amongDefinitions || p.isOption(2)
}

// isOption reports whether the name of an option and its value stand that many tokens ahead.
func (p *parser) isOption(ahead int) bool {
	key := p.peek(ahead).key
	value := p.peek(ahead + 1)
	return (key == "dialect" || key == "recovery" || key == "parameter") && value.kind == tokWord && !Reserved(value.key)
}

func (p *parser) options(amongDefinitions bool) {
	p.take()
	if p.atLineEnd() {
		p.endLine()
	}
	for p.isOption(0) || amongDefinitions && !p.endsDefs() && !p.startsDef() {
		option := Clause{Name: p.word("an option")}
		option.Value = p.postfix()
		if p.endLine() {
			p.file.Options = append(p.file.Options, option)
		}
	}
}
