package script_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"amt/script"
)

// term is LION source with the value that it must have.
type term struct {
	source string
	value  *big.Rat
}

// numberVariable holds coefficients from low to high, with that many decimals.
type numberVariable struct {
	term
	low, high     *big.Int
	digits, scale int
}

// calculation is a random program in the making, with the value that each line of its output must have.
type calculation struct {
	*rand.Rand
	source    strings.Builder
	variables []*numberVariable
	want      []term
	truncate  bool
}

func power(base, exponent int) *big.Int {
	return new(big.Int).Exp(big.NewInt(int64(base)), big.NewInt(int64(exponent)), nil)
}

func pick[T any](c *calculation, choices ...T) T { return choices[c.IntN(len(choices))] }

// coefficient favours the edges of 32 and 64 bits and of each count of digits.
func (c *calculation) coefficient() *big.Int {
	n := pick(c, big.NewInt(c.Int64N(20)), big.NewInt(c.Int64()>>c.IntN(63)), power(10, c.IntN(39)), power(2, pick(c, 31, 32, 61, 62, 63, 63, 64)))
	n.Add(n, big.NewInt(c.Int64N(3)-1))
	if c.IntN(3) == 0 {
		n.Neg(n)
	}
	return n
}

func literal(coefficient *big.Int, scale int) term {
	value := new(big.Rat).SetFrac(coefficient, power(10, scale))
	return term{value.FloatString(scale), value}
}

// declare adds a variable that stands alone, in an array or in a structure.
func (c *calculation) declare(name string) {
	length := pick(c, 3, 9, 17, 18, 18, 19, 20, 38)
	v := &numberVariable{high: power(10, length), digits: length, scale: pick(c, 0, 0, 2, c.IntN(length+1))}
	v.high.Sub(v.high, big.NewInt(1))
	v.low = new(big.Int).Neg(v.high)
	word := pick(c, "integer", "integer", "numeric", "signed", "signed", "packed", "binary")
	typ := fmt.Sprintf("%s %d.%d", word, length, v.scale)
	switch word {
	case "integer":
		typ = word
		v.digits = 18
		v.scale = 0
		v.low = big.NewInt(-1 << 63)
		v.high = big.NewInt(1<<63 - 1)
	case "numeric":
		v.low = new(big.Int)
	}
	n := c.coefficient()
	for !v.holds(n) {
		n = c.coefficient()
	}
	v.term = literal(n, v.scale)
	typ, place := typ+" value "+v.source, c.IntN(5)
	switch {
	case place == 0:
		fmt.Fprintf(&c.source, "%s : [2] %s\n", name, typ)
		v.source = name + "[2]"
	case place == 1 && word != "integer":
		fmt.Fprintf(&c.source, "%s : structure; n : %s; end_structure\n", name, typ)
		v.source = name + ".n"
	default:
		fmt.Fprintf(&c.source, "%s : %s\n", name, typ)
		v.source = name
	}
	c.variables = append(c.variables, v)
}

func (v *numberVariable) holds(n *big.Int) bool { return v.low.Cmp(n) <= 0 && n.Cmp(v.high) <= 0 }

func (c *calculation) constant() term { return literal(c.coefficient(), pick(c, 0, 0, 0, 2, 9)) }

func (c *calculation) expression(depth int) term {
	switch {
	case depth > 0:
		return apply(c.expression(c.IntN(depth)), pick(c, "+", "-", "*", "mod"), c.expression(c.IntN(depth)))
	case c.IntN(3) == 0:
		return c.constant()
	}
	return pick(c, c.variables...).term
}

// apply adds in place of dividing by zero.
func apply(a term, op string, b term) term {
	value := new(big.Rat)
	switch {
	case op == "-":
		value.Sub(a.value, b.value)
	case op == "*":
		value.Mul(a.value, b.value)
	case op == "+" || b.value.Sign() == 0:
		op = "+"
		value.Add(a.value, b.value)
	case op == "/":
		value.Quo(a.value, b.value)
	default:
		times := cut(value.Quo(a.value, b.value), 0, false)
		value.Sub(a.value, value.Mul(value.SetInt(times), b.value))
	}
	return term{"(" + a.source + " " + op + " " + b.source + ")", value}
}

// cut returns the coefficient of a value at a scale, cut or rounded half away from zero.
func cut(value *big.Rat, scale int, round bool) *big.Int {
	scaled := new(big.Rat).Mul(value, new(big.Rat).SetInt(power(10, scale)))
	if round {
		scaled.Add(scaled, big.NewRat(int64(value.Sign()), 2))
	}
	return new(big.Int).Quo(scaled.Num(), scaled.Denom())
}

func (c *calculation) expect(statement string, value *big.Rat) {
	c.source.WriteString(statement + "\n")
	c.want = append(c.want, term{statement, value})
}

func (c *calculation) comparison() {
	a := c.expression(c.IntN(3))
	b := pick(c, c.expression(c.IntN(2)), literal(cut(a.value, 0, false), 0))
	op := pick(c, "<", "<=", "=", "<>", ">=", ">")
	order := "<=>"[a.value.Cmp(b.value)+1:][:1]
	holds := new(big.Rat)
	if strings.Contains(op, order) {
		holds.SetInt64(1)
	}
	form := pick(c, "if %s %s %s then sme (1) else sme (0)", "if not (%s %s %s) then sme (0) else sme (1)")
	c.expect(fmt.Sprintf(form, a.source, op, b.source), holds)
}

// assignment reports whether its value fits. If not, it is in the program only if it may be the last statement.
func (c *calculation) assignment(last bool) (fits bool) {
	v := pick(c, c.variables...)
	value := c.expression(c.IntN(3))
	round := false
	statement := v.source + " := " + value.source
	switch op := pick(c, "+", "-", "/", "round", ""); op {
	case "+", "-":
		statement = v.source + " " + op + "= " + value.source
		value = apply(v.term, op, value)
	case "/", "round":
		value = apply(value, "/", c.expression(c.IntN(2)))
		round = op == "round"
		statement = v.source + " := " + strings.Trim(op, "/") + value.source
	}
	n := cut(value.value, v.scale, round)
	if !v.holds(n) && c.truncate {
		if v.low.Sign() == 0 {
			n.Abs(n)
		}
		n.Rem(n, power(10, v.digits))
	}
	fits = v.holds(n)
	if fits {
		v.value = literal(n, v.scale).value
		c.expect(statement+"; sme ("+v.source+")", v.value)
	} else if last {
		c.source.WriteString(statement + "\n")
	}
	return fits
}

func TestArithmeticAgreesWithMathBig(t *testing.T) {
	for seed := range uint64(600) {
		c := &calculation{Rand: rand.New(rand.NewPCG(seed, 0)), truncate: seed%4 == 0}
		for _, name := range strings.Fields("a b c d e f") {
			c.declare(name)
		}
		for range 20 {
			value := c.expression(1 + c.IntN(3))
			c.expect("sme "+value.source, value.value)
			c.comparison()
			c.assignment(false)
		}
		fits := c.assignment(true)
		output, err := runSource(t, c.source.String(), script.Options{Truncate: c.truncate})
		lines := strings.Fields(output)
		if fits != (err == nil) || err != nil && !strings.Contains(err.Error(), "does not fit") || len(lines) != len(c.want) {
			t.Fatalf("seed %d: %d of %d lines, and the error %v, from\n%s", seed, len(lines), len(c.want), err, &c.source)
		}
		for i, want := range c.want {
			if got, ok := new(big.Rat).SetString(lines[i]); !ok || got.Cmp(want.value) != 0 {
				t.Fatalf("seed %d: %s gives %s, want %s, in\n%s", seed, want.source, lines[i], want.value.RatString(), &c.source)
			}
		}
	}
}

func TestQuotientsKeep28Digits(t *testing.T) {
	c := &calculation{Rand: rand.New(rand.NewPCG(1, 0))}
	for range 2000 {
		quotient := apply(c.constant(), "/", c.constant())
		output, err := runSource(t, "sme "+quotient.source, script.Options{})
		got, ok := new(big.Rat).SetString(strings.TrimSpace(output))
		if err != nil || !ok {
			t.Fatalf("%s gives %q and %v", quotient.source, output, err)
		}
		tolerance := new(big.Rat).Quo(quotient.value, new(big.Rat).SetInt(power(10, 27)))
		if got.Abs(got.Sub(got, quotient.value)).Cmp(tolerance.Abs(tolerance)) > 0 {
			t.Fatalf("%s gives %s", quotient.source, output)
		}
	}
}
