package syntax

// levelBreakSums makes each SUM (...) that follows a LEVEL_BREAK, on its line or on the next ones, a further argument.
func (p *parser) levelBreakSums(x Expr) {
	call, ok := x.(*Call)
	if !ok {
		return
	}
	name, ok := call.Fun.(*Name)
	if !ok || name.Key != "level_break" || p.definesRoutine(name.Key) {
		return
	}
	for !p.failed {
		gap := 0
		if p.is(",") || p.has(tokNewline) && !p.definesRoutine("sum") {
			gap = 1
		}
		if p.peek(gap).key != "sum" || p.peek(gap+1).key != "(" {
			return
		}
		p.at += gap
		call.Args = append(call.Args, p.postfix())
	}
}
