package explain

import (
	"fmt"
	"slices"

	"amt/internal/base/decimal"
	"amt/internal/base/phrase"
	"amt/recfile"
)

// numberGuess makes a guess about differences whose sides are both numbers.
func numberGuess(claim string, rule rule, holds func(left, right decimal.Decimal) bool) *guess {
	return &guess{claim: claim, rule: rule, holds: func(c *change) bool {
		left, right, ok := c.numbers()
		return ok && holds(left, right)
	}}
}

func numberGuesses(sample []*change) []*guess {
	var exact, roundings, offsets, factors, loose []*guess
	for _, c := range seeds(sample) {
		left, right, ok := c.numbers()
		if !ok {
			continue
		}
		if exact == nil {
			exact = []*guess{signGuess(), spellingGuess()}
		}
		for side, value := range [2]decimal.Decimal{left, right} {
			for decimals := value.Reduce(0).Scale(); decimals <= min(value.Scale(), maxDecimals); decimals++ {
				roundings = append(roundings, roundingGuess(side, decimals, true), roundingGuess(side, decimals, false))
			}
		}
		if offset := right.Sub(left); !offset.IsZero() {
			offsets = append(offsets, offsetGuess(offset))
		}
		factors = append(factors, factorGuesses(left, right)...)
		if decimals := min(left.Scale(), right.Scale()); decimals > 0 {
			loose = append(loose, lastPlaceGuess(decimals))
		}
	}
	return slices.Concat(exact, offsets, roundings, factors, loose)
}

// maxDecimals is the most decimals that a rounding or a factor is tried with.
const maxDecimals = 6

// nullGuesses returns the guesses that a table has null where the other side has zero.
func nullGuesses() (guesses []*guess) {
	for side := range 2 {
		guesses = append(guesses, &guess{
			claim: fmt.Sprintf("%s is null where %s is zero", sideName(side), sideName(1-side)),
			rule:  func(*Field) string { return "--null-is-zero" },
			holds: func(c *change) bool {
				other, isNumber := parseAmount(c.bytes(1 - side))
				return c.Kind == Column && c.isNull(side) && isNumber && other.IsZero() && c.values[1-side].Kind == recfile.NumberValue
			},
		})
	}
	return guesses
}

func signGuess() *guess {
	return numberGuess("the sign is flipped", ignoreRule, func(left, right decimal.Decimal) bool {
		return !left.IsZero() && left.Add(right).IsZero()
	})
}

func spellingGuess() *guess {
	return numberGuess("the number is the same, and only spelled differently", amountRule("0"), func(left, right decimal.Decimal) bool {
		return left.Cmp(right) == 0
	})
}

// roundingGuess is that one side has the other's value with fewer decimals.
func roundingGuess(side, decimals int, isRounded bool) *guess {
	verb, most := "cut", decimal.New(1, decimals)
	if isRounded {
		verb, most = "rounded", decimal.New(5, decimals+1)
	}
	precision := "a whole number"
	if decimals > 0 {
		precision = phrase.Count(decimals, "decimal")
	}
	claim := fmt.Sprintf("%s is %s %s to %s", sideName(side), sideName(1-side), verb, precision)
	return numberGuess(claim, amountRule(most.String()), func(left, right decimal.Decimal) bool {
		short, long := left, right
		if side == 1 {
			short, long = right, left
		}
		if isRounded {
			return long.Round(decimals).Cmp(short) == 0
		}
		return long.Trunc(decimals).Cmp(short) == 0
	})
}

func offsetGuess(offset decimal.Decimal) *guess {
	word := "plus"
	if offset.Sign() < 0 {
		word = "minus"
	}
	amount := offset.Abs().String()
	g := numberGuess(fmt.Sprintf("B is A %s %s (a constant offset)", word, amount), amountRule(amount), func(left, right decimal.Decimal) bool {
		return right.Sub(left).Cmp(offset) == 0
	})
	g.needsVariety = true
	return g
}

// factorGuesses returns the shortest factors that take one value to the other, in either direction.
func factorGuesses(left, right decimal.Decimal) (guesses []*guess) {
	if left.IsZero() || right.IsZero() {
		return nil
	}
	values := [2]decimal.Decimal{left, right}
	for side := 1; side >= 0; side-- {
		product, base := values[side], values[1-side]
		for decimals := range maxDecimals + 1 {
			factor, err := product.QuoAt(base, decimals, true)
			if err != nil || !isProduct(product, base, factor) {
				continue
			}
			// A factor with as many digits as the value would fit any two numbers.
			if factor.Digits() <= max(product.Digits()-2, 3) && factor.Cmp(decimal.FromInt(1)) != 0 {
				guesses = append(guesses, factorGuess(side, factor.Reduce(0)))
			}
			break
		}
	}
	return guesses
}

// isProduct allows for rounding to the decimals that the product has.
func isProduct(product, base, factor decimal.Decimal) bool {
	return base.Mul(factor).Round(product.Scale()).Cmp(product) == 0
}

func factorGuess(side int, factor decimal.Decimal) *guess {
	claim := fmt.Sprintf("%s is %s times %s (a constant factor)", sideName(side), sideName(1-side), factor)
	g := numberGuess(claim, ignoreRule, func(left, right decimal.Decimal) bool {
		if side == 0 {
			return isProduct(left, right, factor)
		}
		return isProduct(right, left, factor)
	})
	g.needsVariety = true
	return g
}

// lastPlaceGuess is that two systems round a result in different ways.
func lastPlaceGuess(decimals int) *guess {
	unit := decimal.New(1, decimals)
	claim := fmt.Sprintf("the values are at most %s apart, as by rounding", unit)
	return numberGuess(claim, amountRule(unit.String()), func(left, right decimal.Decimal) bool {
		return right.Sub(left).Abs().Cmp(unit) <= 0
	})
}
