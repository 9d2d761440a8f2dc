package interp

import (
	"slices"

	"amt/script/internal/syntax"
)

// flow says where control goes after a statement.
type flow uint8

const (
	flowNext flow = iota
	flowBreak
	flowBreakOutmost
	flowContinue
	flowExit
	flowExitPerform
	flowGoto // to machine.label
)

// stmt is a compiled statement.
type stmt func() flow

func nothing() flow { return flowNext }

// sequence runs statements in order. Short ones are written out, which spares a loop in the hottest code.
func sequence(list []stmt) stmt {
	switch len(list) {
	case 0:
		return nothing
	case 1:
		return list[0]
	case 2:
		first, second := list[0], list[1]
		return func() flow {
			if f := first(); f != flowNext {
				return f
			}
			return second()
		}
	}
	return func() flow {
		for _, s := range list {
			if f := s(); f != flowNext {
				return f
			}
		}
		return flowNext
	}
}

func (c *compiler) statement(s syntax.Stmt) stmt {
	switch s := s.(type) {
	case *syntax.Assign:
		return c.polled(s.Pos, func() stmt { return c.assignment(s) })
	case *syntax.Do:
		return c.polled(s.Pos, func() stmt { return c.do(s) })
	case *syntax.If:
		return c.ifStatement(s)
	case *syntax.Loop:
		return c.loop(s)
	case *syntax.For:
		return c.forLoop(s)
	case *syntax.ForEach:
		return c.forEach(s)
	case *syntax.Case:
		return c.startCase(s)
	case *syntax.Compare:
		return c.compareFiles(s)
	case *syntax.With:
		return c.with(s)
	case *syntax.Inspect:
		return c.polled(s.Pos, func() stmt { return c.inspect(s) })
	case *syntax.Jump:
		return c.jump(s)
	case *syntax.Goto:
		return c.gotoLabel(s)
	case *syntax.Perform:
		return c.perform(s)
	}
	return nothing // a label
}

// polled adds a safe point after a statement of the report that calls a routine, which may have taken long,
// and after every one if the report can be interrupted.
func (c *compiler) polled(pos syntax.Pos, compile func() stmt) stmt {
	calls := c.calls
	run := compile()
	if c.module != c.report || c.calls == calls && c.report.interrupt == nil {
		return run
	}
	m, point := c.m, c.safePoint(pos)
	return func() flow {
		f := run()
		if f == flowNext {
			m.poll(point)
		}
		return f
	}
}

func (c *compiler) do(s *syntax.Do) stmt {
	if inserted := c.insert(s.X); inserted != nil {
		return inserted
	}
	x := s.X
	if name, ok := x.(*syntax.Name); ok && c.ownRoutine(name.Key) != nil {
		x = &syntax.Call{Pos: name.Pos, Fun: name}
	}
	if s.Explicit && c.refuseCall(x) {
		return nothing
	}
	e := c.anything(x, nil)
	if !e.called && !e.isBad() {
		c.errorf(e.at, "%s is not a statement; assignment is written :=", e.name())
	}
	return e.discard()
}

// with checks the object of WITH. The parser has already put it before each leading point of the body.
func (c *compiler) with(s *syntax.With) stmt {
	object := c.owner(s.Object)
	switch {
	case object.impure:
		c.errorf(object.at, "the object of WITH cannot call a routine, which would run at each use; assign the result to a variable first")
	case object.typ.kind == kindNumber || object.typ.kind == kindBool:
		c.mismatch(object, "something with members, such as a structure")
	case !object.isBad():
		return c.block(s.Body)
	}
	// Each use of the object would repeat its fault.
	return nothing
}

func (c *compiler) condition(x syntax.Expr) *expr { return c.want(c.expr(x), kindBool) }

func (c *compiler) ifStatement(s *syntax.If) stmt {
	conditions, bodies := make([]*expr, len(s.Arms)), make([]stmt, len(s.Arms))
	for i, arm := range s.Arms {
		conditions[i] = c.condition(arm.Cond)
		bodies[i] = c.block(arm.Body)
	}
	var otherwise stmt
	if len(s.Else) > 0 || len(s.Arms) == 0 {
		otherwise = c.block(s.Else)
	}
	return firstThatHolds(conditions, bodies, otherwise)
}

// firstThatHolds returns the statement that runs the body of the first condition that holds, or else otherwise.
func firstThatHolds(conditions []*expr, bodies []stmt, otherwise stmt) stmt {
	const mostChained = 3 // a chain is faster than a loop, but deepens the Go stack
	if len(conditions) <= mostChained {
		for i, condition := range slices.Backward(conditions) {
			otherwise = branch(condition, bodies[i], otherwise)
		}
		return otherwise
	}
	return func() flow {
		for i, condition := range conditions {
			if condition.truth() {
				return bodies[i]()
			}
		}
		return otherwise.run()
	}
}

func (c *compiler) jump(s *syntax.Jump) stmt {
	result, m, r := flowExit, c.m, c.routine
	switch s.Kind {
	case "break", "break outmost", "continue":
		return c.loopJump(s.Kind, s.Pos)
	case "exit all":
		return func() flow { panic(stop{}) }
	case "exit module":
		return c.exitModule(s.Pos)
	case "exit perform":
		if r == c.module.main {
			result = flowNext
		}
		return func() flow {
			if m.frames[len(m.frames)-1].routine == nil {
				return flowExitPerform
			}
			return result
		}
	}
	return func() flow { return result }
}
