package interp

import (
	"strings"
	"time"
)

func itemTable() table {
	return table{title: "System items", items: []builtin{{
		name: "resok", signature: "RESOK : boolean",
		help: "Whether the last command that reports a status went well. With RESULTOKTO, the command leaves it alone. " +
			"A failure that the program never reads gives a warning.",
		compile: compileResOK,
	}, {
		name: "getlastresult", signature: "GETLASTRESULT : string",
		help:    "Why that command failed; empty after a success. A value that the program assigns lasts until the next status.",
		compile: compileLastResult,
	}, {
		name: "error", signature: "ERROR : boolean",
		help:    "Set by SMEX, or by the program.",
		compile: func(c *call) *expr { return systemItem(boolType, &c.m.errorFlag) },
	}, {
		name: "development", signature: "DEVELOPMENT : boolean",
		help:    "Always false.",
		compile: func(*call) *expr { return boolConstant(false) },
	}, {
		name: "si-length", signature: "SI-LENGTH : integer",
		help:    "The length of the piece that UNSTRING returned last.",
		compile: func(c *call) *expr { return systemItem(integerType, &c.m.length) },
	}, {
		name: "si-highvalue", signature: "SI-HIGHVALUE : alpha 1",
		help:    "The character U+00FF, as `#$FF` is. FILL makes a field of it.",
		compile: func(*call) *expr { return textConstant(alphaType(1), []byte("\u00FF")) },
	}, {
		name: "si-repname", signature: "SI-REPNAME : string",
		help: "The name of the program's file in upper case, without folder or extension.",
		compile: func(c *call) *expr {
			return textConstant(stringType, trimBlanks([]byte(strings.ToUpper(c.report.name))))
		},
	}, {
		name: "si-param", signature: "SI-PARAM : string",
		help:    "The text of `--param`. The program may change it, and a report that it starts gets what it holds then.",
		compile: func(c *call) *expr { return systemItem(stringType, &c.m.param) },
	}, {
		name: "si-paramflag", signature: "SI-PARAMFLAG : boolean",
		help:    "Whether `--param` gave a text.",
		compile: func(c *call) *expr { return boolConstant(c.m.Param != "") },
	}, {
		name: "si-reportresult", signature: "SI-REPORTRESULT : integer",
		help:    "The value that the last interrupt brought.",
		compile: func(c *call) *expr { return systemItem(integerType, &c.m.reportResult) },
	}, {
		name: "si-time", signature: "SI-TIME : numeric 6", ours: true,
		help: "The local time of day, as hhmmss.",
		compile: func(*call) *expr {
			return coefExpr(numericType(6), func() int64 {
				hour, minute, second := time.Now().Clock()
				return int64(hour*10000 + minute*100 + second)
			})
		},
	}}}
}

func systemItem(typ *dataType, s *slot) *expr { return load(typ, at(s)) }
