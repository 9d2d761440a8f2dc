package syntax

import "slices"

// The words WITH, INSPECT, INTERFACE and TABLE are not reserved, so a program may use them as names. One of them
// opens a block only if the word that closes such a block follows it. This file works that out before parsing.

// startsLine reports whether a token is the first of its line.
func startsLine(tokens []token, i int) bool { return i == 0 || tokens[i-1].kind == tokNewline }

// closerFor returns the word that closes the block that a token could open, or "".
func closerFor(tokens []token, i int) string {
	key := tokens[i].key
	if key == "table" && i > 0 && tokens[i-1].key == ":" {
		return "end_table"
	}
	if key != "with" && key != "inspect" && key != "interface" || !startsLine(tokens, i) {
		return ""
	}
	next := tokens[i+1]
	switch {
	case next.key == ":" || next.key == "," || next.key == "[" || isAssignment(next.key):
		return ""
	case key == "interface":
		return "end_interface"
	}
	return "end" + key
}

// markBlocks sets opensBlock in each unreserved word that has its closing word in the same routine.
func markBlocks(tokens []token) {
	open := map[string][]int{}
	for i, t := range tokens {
		waiting := open[t.key]
		switch closer := closerFor(tokens, i); {
		case closer != "":
			open[closer] = append(open[closer], i)
		case t.key == "end_routine":
			delete(open, "endwith")
			delete(open, "endinspect")
		case len(waiting) > 0 && startsLine(tokens, i) && tokens[i+1].kind <= tokNewline:
			tokens[waiting[len(waiting)-1]].opensBlock = true
			tokens[i].closesBlock = true
			open[t.key] = waiting[:len(waiting)-1]
		}
	}
}

// arrange prepares scanned tokens for the parser. It leaves out INTERFACE ... END_INTERFACE, which has no effect.
// It also joins a line that starts with a point to the line before, except within WITH, where it is a statement.
func arrange(tokens []token) []token {
	markBlocks(tokens)
	kept := tokens[:0]
	depths := map[string]int{}
	afterInterface := false
	for i, t := range tokens {
		if t.opensBlock {
			depths[t.key]++
		}
		isJoined := t.kind == tokNewline && tokens[i+1].key == "." && depths["with"] == 0
		if depths["interface"] == 0 && !isJoined && (!afterInterface || t.kind == tokEOF) {
			kept = append(kept, t)
		}
		afterInterface = t.closesBlock && t.key == "end_interface"
		switch {
		case afterInterface:
			depths["interface"]--
		case t.closesBlock && t.key == "endwith":
			depths["with"]--
		}
	}
	return kept
}

// definesRoutine reports whether this source has a routine of that name.
func (p *parser) definesRoutine(key string) bool {
	if p.routines == nil {
		p.routines = map[string]bool{}
		for i, t := range p.tokens {
			if t.key == "routine" {
				p.routines[p.tokens[i+1].key] = true
			}
		}
	}
	return p.routines[key]
}

// endRead makes a loop of the last READFILE in body and of the statements after it.
func (p *parser) endRead(body []Stmt) []Stmt {
	depth := 1
	for i, s := range slices.Backward(body) {
		switch s := s.(type) {
		case *Loop:
			depth = max(depth, s.reads+1)
		case *Do:
			if !isReadFile(s.X) {
				continue
			}
			if p.depth+depth > MaxNesting {
				p.depth = MaxNesting
				p.nest()
				return nil
			}
			p.take()
			p.endLine()
			return append(body[:i], &Loop{Pos: s.Pos, Over: s.X, Body: slices.Clone(body[i+1:]), reads: depth})
		}
	}
	p.fail("this ENDREAD has no READFILE before it in the same block")
	p.endLine()
	return nil
}

func isReadFile(x Expr) bool {
	if redirected, ok := x.(*ResultOK); ok {
		x = redirected.X
	}
	call, ok := x.(*Call)
	if !ok {
		return false
	}
	name, ok := call.Fun.(*Name)
	return ok && name.Key == "readfile"
}
