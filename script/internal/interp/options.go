package interp

import (
	"unicode/utf8"

	"amt/internal/base/suggest"
	"amt/script/internal/syntax"
)

// reportOptions is what a report's OPTIONS section names. An option that is not given is nil.
type reportOptions struct {
	// recovery is the variable or structure that SRN saves.
	recovery syntax.Expr
	// parameter is the variable or structure that gets the text of --param.
	parameter syntax.Expr
}

func optionTable() table {
	return table{title: "Report options", forms: []builtin{{
		name: "options", signature: "OPTIONS", ours: true,
		help: "Starts a section of a report's definitions, with one of the options below on each line. The vendor keeps such options in its IDE.",
	}, {
		name: "dialect", signature: "DIALECT VENDOR", ours: true,
		help: "Takes the vendor's rule wherever ours is another: see [our dialect](lion-dialect.md#the-vendors-dialect). `--dialect vendor` does the same.",
	}, {
		name: "parameter", signature: "PARAMETER variable", ours: true,
		help: "Assigns the text of `--param`, if there is one, to this variable or structure before the report starts.",
	}, {
		name: "recovery", signature: "RECOVERY variable", ours: true,
		help: "Names the variable or structure that SRN saves and a restart restores.",
	}}}
}

// readOptions takes in the report's options. It goes before all else, since the dialect governs constants too.
func (c *compiler) readOptions(file *syntax.File) {
	given := map[string]*syntax.Name{}
	for _, option := range file.Options {
		name := option.Name
		if earlier := given[name.Key]; earlier != nil {
			c.duplicate(name, earlier)
		}
		given[name.Key] = name
		switch name.Key {
		case "dialect":
			c.readDialect(option.Value)
		case "parameter":
			c.options.parameter = option.Value
		case "recovery":
			c.options.recovery = option.Value
		default:
			c.errorf(name.Pos, "unknown option %s%s", name.Text, suggest.Choices(name.Text, []string{"dialect", "parameter", "recovery"}))
		}
	}
}

func (c *compiler) readDialect(value syntax.Expr) {
	name, ok := value.(*syntax.Name)
	if !ok || name.Key != "vendor" {
		c.errorf(start(value), "the only dialect is VENDOR; leave the option out to get ours")
	}
	c.m.Vendor = true
}

// refuseOptions reports an OPTIONS section in a file that is not the report.
func (c *compiler) refuseOptions(file *syntax.File) {
	if len(file.Options) > 0 {
		c.errorf(file.Options[0].Name.Pos, "OPTIONS belongs in the report, and holds for all that the report uses")
	}
}

// bindOptions looks up the variables that the options name, once the report's definitions are known.
func (c *compiler) bindOptions() {
	c.within(position{module: c.report, scope: c.report.scope}, func() {
		if c.options.recovery != nil {
			saved := c.owner(c.options.recovery)
			if saved.loose == nil {
				c.writable(saved)
			}
		}
		if c.options.parameter != nil {
			c.bindParameter(c.expr(c.options.parameter))
		}
	})
}

func (c *compiler) bindParameter(target *expr) {
	m := c.m
	text := []byte(m.Param)
	given := textExpr(textType, func() []byte { return text })
	given.at = target.at
	given.node = &syntax.Name{Text: "the parameter"}
	assign := c.assign(target, given)
	if m.Param != "" {
		m.takeParameter = assign
	}
	if n := utf8.RuneCount(trimBlanks(text)); target.typ.isTextual() && target.typ.length > 0 && n > target.typ.length {
		c.warnf(target.at, "the parameter has %d characters, and %s takes only the first %d", n, target.name(), target.typ.length)
	}
}
