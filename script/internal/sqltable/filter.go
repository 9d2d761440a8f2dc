package sqltable

import (
	"fmt"
	"strings"
)

// Filter is the condition of one WHERE in a program. Its values are given each time that it is set.
type Filter struct {
	// Number tells it from the program's other filters, and counts from 1.
	Number int
	Root   *Node
}

// NodeKind says what a Node is.
type NodeKind uint8

// The kinds of node.
const (
	FieldNode      NodeKind = iota // the field at Place; RecordNumberPlace is LIONRECNO
	ValueNode                      // the value at Place
	FunctionNode                   // Name is upper, lower, left, right or substring; the operands are a text and counts
	ComparisonNode                 // Name is =, <>, <, <=, >, >= or like
	LogicNode                      // Name is and, or or not
)

// RecordNumberPlace stands for LIONRECNO among a table's fields.
const RecordNumberPlace = -1

// Node is a part of a filter.
type Node struct {
	Kind     NodeKind
	Name     string
	Place    int
	Operands []*Node
}

// speller writes the SQL of one statement.
type speller struct {
	*Table
	// forms has those of the parameters. The filter's values are the first ones.
	forms []form
	// err is the first failure to look at a column.
	err error
}

func (s *speller) parameter(place int) term {
	return s.session.dialect.parameter(place+1, s.forms[place])
}

func (s *speller) isPlainColumn(c *column) bool {
	isPlain, err := s.isPlain(c)
	if s.err == nil {
		s.err = err
	}
	return isPlain
}

func (s *speller) column(place int) term {
	if place == RecordNumberPlace {
		place = s.recordNumber
	}
	c := s.columns[place]
	if s.isPlainColumn(c) {
		return term{s.session.dialect.stored(c), c.storedForm()}
	}
	return s.session.dialect.cleaned(c)
}

func (s *speller) compare(a term, operator string, b term) string {
	left, right := s.session.dialect.comparable(a, b, operator != "=" && operator != "<>")
	return fmt.Sprintf("%s %s %s", left, operator, right)
}

func (s *speller) node(n *Node) term {
	var operands []term
	var spelled []string
	for _, operand := range n.Operands {
		t := s.node(operand)
		operands = append(operands, t)
		spelled = append(spelled, t.sql)
	}
	dialect := s.session.dialect
	switch {
	case n.Kind == FieldNode:
		return s.column(n.Place)
	case n.Kind == ValueNode:
		return s.parameter(n.Place)
	case n.Kind == FunctionNode:
		return term{"rtrim(" + dialect.function(n.Name, "rtrim("+spelled[0]+")", spelled[1:]) + ")", anyTextForm}
	case n.Name == "like":
		return term{"(" + dialect.like("rtrim("+spelled[0]+")", spelled[1]) + ")", boolForm}
	case n.Kind == ComparisonNode:
		return term{"(" + s.compare(operands[0], n.Name, operands[1]) + ")", boolForm}
	case n.Name == "not":
		return term{"(not " + spelled[0] + ")", boolForm}
	}
	return term{joinEvenly(spelled, n.Name), boolForm}
}

// joinEvenly keeps a long list of conditions within the depth that SQLite allows.
func joinEvenly(conditions []string, operator string) string {
	const longestChain = 8
	if len(conditions) > longestChain {
		half := len(conditions) / 2
		conditions = []string{joinEvenly(conditions[:half], operator), joinEvenly(conditions[half:], operator)}
	}
	return "(" + strings.Join(conditions, " "+operator+" ") + ")"
}

// valueEqualTo returns the place of the value that every matching row has in a field, or -1.
func (n *Node) valueEqualTo(field int) int {
	if n.Kind == ComparisonNode && n.Name == "=" {
		left, right := n.Operands[0], n.Operands[1]
		if left.Kind == FieldNode && left.Place == field && right.Kind == ValueNode {
			return right.Place
		}
	}
	for _, operand := range n.Operands {
		if place := operand.valueEqualTo(field); place >= 0 && n.Name == "and" {
			return place
		}
	}
	return -1
}
