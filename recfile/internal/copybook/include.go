package copybook

import "strconv"

// includeLength is the words of EXEC SQL INCLUDE NAME END-EXEC.
const includeLength = 5

func startsInclude(tokens []token) bool {
	return len(tokens) >= includeLength && tokens[0].is("EXEC") && tokens[1].is("SQL") && tokens[2].is("INCLUDE") && tokens[4].is("END-EXEC")
}

// include copies the member that the first tokens name, if it is a part of the record around it. Most members, such as
// SQLCA, are records of their own that no file holds, so they need not even exist.
func (x *expander) include(tokens []token, outer [][]replacement) *Error {
	before := len(x.tokens)
	err := x.copy(copyStatement{Position: tokens[0].Position, name: tokens[3].text}, outer)
	if err != nil && startsInsideRecord(tokens[includeLength:]) {
		return err
	}
	if err != nil || !startsInsideRecord(x.tokens[before:]) {
		x.tokens = x.tokens[:before]
	}
	return nil
}

func startsInsideRecord(tokens []token) bool {
	for _, t := range tokens {
		if !t.is(".") {
			level, _ := strconv.Atoi(t.text)
			return level > LevelRecord && level <= levelDeepest
		}
	}
	return false
}
