package interp

import "amt/script/internal/syntax"

func fileTable() table { return table{title: "Sequential files", types: []*hostType{fileType()}} }

func (c *compiler) compareFiles(s *syntax.Compare) stmt {
	c.errorf(s.Pos, "COMPARE is not supported")
	return nothing
}
