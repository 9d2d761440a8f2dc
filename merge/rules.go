package merge

import (
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/decimal"
	"amt/internal/base/moment"
	"amt/internal/base/remedy"
)

// rule is one setting of a Matching, checked but not yet bound to fields.
type rule struct {
	field string
	// apply gives a pair the setting, and reports whether the pair can take it.
	apply func(*pair) bool
	// misfit is the error for a name of which no field can take it.
	misfit error
	// forKeys says that the setting also decides which records pair.
	forKeys bool
}

// rules returns the settings in the order in which they are applied. Of two for one field, the later wins.
func (m Matching) rules() ([]rule, error) {
	var rules []rule
	for side, dates := range m.Dates {
		for _, date := range dates {
			picture, err := moment.NewPicture(date.Picture)
			if err != nil {
				return nil, fmt.Errorf("the date %s: %w", date.Field, err)
			}
			rules = append(rules, dateRule(date.Field, side, &picture))
		}
	}
	for _, codes := range m.Codes {
		if err := codes.check(); err != nil {
			return nil, err
		}
		rules = append(rules, codesRule(codes))
	}
	for _, name := range m.IgnoreCase {
		rules = append(rules, caseRule(name))
	}
	for _, t := range m.Tolerance {
		allowed, err := parseTolerance(t)
		if err != nil {
			return nil, err
		}
		rules = append(rules, toleranceRule(t.Field, allowed))
	}
	return rules, nil
}

func dateRule(name string, side int, picture *moment.Picture) rule {
	apply := func(p *pair) bool {
		p.spelled().isMoment = true
		p.spelling.pictures[side] = picture
		return true
	}
	return rule{field: name, apply: apply, forKeys: true}
}

func (c Codes) check() error {
	partners := map[string]string{}
	for _, codes := range c.Pairs {
		if earlier, isListed := partners[codes[0]]; isListed && earlier != codes[1] {
			return fmt.Errorf("the code %q of %s stands for both %q and %q", codes[0], c.Field, earlier, codes[1])
		}
		partners[codes[0]] = codes[1]
	}
	return nil
}

func codesRule(codes Codes) rule {
	apply := func(p *pair) bool {
		p.spelled().listed = append(p.spelling.listed, codes.Pairs...)
		return true
	}
	return rule{field: codes.Field, apply: apply, forKeys: true}
}

func caseRule(name string) rule {
	apply := func(p *pair) bool {
		isText := !p.keys[0].Field.IsNumber() || !p.keys[1].Field.IsNumber()
		if isText && (!p.mixed || p.spelling != nil) {
			p.spelled().ignoresCase = true
			return true
		}
		return false
	}
	return rule{field: name, apply: apply, forKeys: true, misfit: fmt.Errorf("%s is a number, which has no letter case", name)}
}

// tolerance is how far two numbers may lie apart. Times are numbers of seconds.
type tolerance struct {
	amount decimal.Decimal
	// isShare says that the amount is a share of the left value.
	isShare, isTime bool
}

func parseTolerance(t Tolerance) (tolerance, error) {
	text := strings.TrimSpace(t.Amount)
	number := strings.TrimRight(text, "%dhimns")
	unit := text[len(number):]
	factor, isUnit := map[string]decimal.Decimal{
		"": decimal.FromInt(1), "%": decimal.New(1, 2), "ms": decimal.New(1, 3), "s": decimal.FromInt(1),
		"m": decimal.FromInt(60), "min": decimal.FromInt(60), "h": decimal.FromInt(3600), "d": decimal.FromInt(86400),
	}[unit]
	amount, err := decimal.Parse(strings.TrimSpace(number))
	if err != nil || !isUnit || amount.Sign() < 0 {
		return tolerance{}, fmt.Errorf("the tolerance of %s must be a number such as 0.01, a share such as 0.1%% or a time such as 5s, not %q", t.Field, t.Amount)
	}
	return tolerance{amount: amount.Mul(factor), isShare: unit == "%", isTime: unit != "" && unit != "%"}, nil
}

func (t tolerance) allows(left, distance decimal.Decimal) bool {
	if t.isShare {
		return distance.Cmp(left.Abs().Mul(t.amount)) <= 0
	}
	return distance.Cmp(t.amount) <= 0
}

func toleranceRule(name string, allowed tolerance) rule {
	r := rule{field: name, misfit: fmt.Errorf("%s is not a number that is compared, so it takes no tolerance; that of a date or time has a unit, as 5s has", name)}
	if allowed.isTime {
		r.misfit = remedy.Errorf("%s is not a time that is compared; say how a number spells one with %s", name, dateSettings[0].To(name+"=CCYYMMDDHHMISS"))
	}
	r.apply = func(p *pair) bool {
		isMoment := p.spelling != nil && p.spelling.isMoment
		switch {
		case allowed.isTime && !isMoment && p.hasNumber(), !allowed.isTime && (isMoment || !p.mayHoldNumbers()):
			return false
		case allowed.isTime:
			p.spelled().isMoment = true
		}
		p.tolerance = allowed
		p.tolerant = true
		return true
	}
	return r
}

func (p *pair) hasNumber() bool { return p.keys[0].Field.IsNumber() || p.keys[1].Field.IsNumber() }

func (p *pair) mayHoldNumbers() bool { return p.hasNumber() || p.hasColumn() }

// applyRules gives the pairs and the keys their settings.
func (f *fields) applyRules(m Matching) error {
	rules, err := m.rules()
	if err != nil {
		return err
	}
	for _, r := range rules {
		if err := f.apply(r); err != nil && !slices.Contains(m.Optional, r.field) {
			return err
		}
	}
	for _, pairs := range [...][]pair{f.pairs, f.keys} {
		for _, p := range pairs {
			f.isTolerant = f.isTolerant || p.tolerant
			if p.spelling != nil {
				p.spelling.complete(&p)
			}
		}
	}
	return nil
}

func (f *fields) apply(r rule) error {
	covered, err := f.coverOf(r.field)
	if err != nil {
		return err
	}
	isCovered, isTaken := false, false
	try := func(pairs []pair) {
		for i := range pairs {
			if !covered.includes(pairs[i]) {
				continue
			}
			isCovered = true
			if r.apply(&pairs[i]) {
				isTaken = true
				f.noteRuled(r.field, pairs[i].name)
			}
		}
	}
	try(f.pairs)
	if r.forKeys {
		try(f.keys)
	}
	switch {
	case isTaken:
		return nil
	case r.forKeys && !isCovered:
		return fmt.Errorf("%s is neither compared nor a key, so it takes no rule", r.field)
	}
	return r.misfit
}

// ignore takes the fields that a name covers out of the comparison, whether they have a partner or not.
func (f *fields) ignore(name string) error {
	covered, err := f.coverOf(name)
	if err != nil {
		return err
	}
	isIgnored := func(l loner) bool { return covered.places[l.side][l.place] }
	for _, p := range f.pairs {
		if covered.includes(p) {
			f.noteRuled(name, p.name)
		}
	}
	for _, l := range f.unpaired {
		if isIgnored(l) {
			f.noteRuled(name, l.name)
		}
	}
	f.pairs = slices.DeleteFunc(f.pairs, covered.includes)
	f.unpaired = slices.DeleteFunc(f.unpaired, isIgnored)
	return nil
}

func (f *fields) noteRuled(name, field string) {
	if f.ruled == nil {
		f.ruled = map[string][]string{}
	}
	f.ruled[name] = append(f.ruled[name], field)
}
