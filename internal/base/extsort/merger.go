package extsort

import (
	"bytes"
	"errors"
	"io"
	"math"

	"amt/internal/base/sortkey"
)

// Source is a sequence in key order.
type Source interface {
	// Advance moves to the next item and returns its key, which lasts until the next call, or io.EOF.
	Advance() (key []byte, err error)
}

// Merger takes items from several sources in key order; among equal keys, from the earliest source first.
// It is a tournament in which each node remembers who lost there, so a step costs one comparison a level.
type Merger[S Source] struct {
	sources []S
	keys    [][]byte
	spent   []bool
	losers  []player // losers[0] is the winner
	started bool
	// skip is how many bytes all keys start with.
	skip int
}

type player struct {
	prefix uint64
	source int
}

// NewMerger returns a Merger that stands before the first item.
func NewMerger[S Source](sources []S) *Merger[S] {
	n := len(sources)
	return &Merger[S]{sources: sources, keys: make([][]byte, n), spent: make([]bool, n), losers: make([]player, n)}
}

// Next returns the source that holds the next item, and its key; or io.EOF.
func (m *Merger[S]) Next() (source S, key []byte, err error) {
	switch {
	case len(m.sources) == 0:
		return source, nil, io.EOF
	case m.started:
		err = m.replay()
	default:
		m.started = true
		m.losers[0], err = m.play(1)
	}
	winner := m.losers[0].source
	if err == nil && m.spent[winner] {
		err = io.EOF
	}
	return m.sources[winner], m.keys[winner], err
}

func (m *Merger[S]) advance(source int) (player, error) {
	key, err := m.sources[source].Advance()
	m.keys[source] = key
	if err == nil {
		return player{sortkey.Prefix(key[m.skip:]), source}, nil
	}
	m.spent[source] = true
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return player{math.MaxUint64, source}, err
}

// play holds the first round below a node, and returns its winner.
func (m *Merger[S]) play(node int) (player, error) {
	if node >= len(m.sources) {
		return m.advance(node - len(m.sources))
	}
	winner, err := m.play(2 * node)
	if err != nil {
		return winner, err
	}
	loser, err := m.play(2*node + 1)
	if loser.prefix < winner.prefix || loser.prefix == winner.prefix && m.winsTie(loser.source, winner.source) {
		winner, loser = loser, winner
	}
	m.losers[node] = loser
	return winner, err
}

func (m *Merger[S]) replay() error {
	if m.spent[m.losers[0].source] {
		return nil
	}
	winner, err := m.advance(m.losers[0].source)
	for node := (winner.source + len(m.sources)) / 2; node > 0; node /= 2 {
		rival := m.losers[node]
		if rival.prefix == winner.prefix {
			if m.winsTie(rival.source, winner.source) {
				m.losers[node] = winner
				winner = rival
			}
			continue
		}
		// Who wins cannot be predicted, so the swap is made with a mask, not a branch.
		var swap uint64
		if rival.prefix < winner.prefix {
			swap = math.MaxUint64
		}
		prefixes := (rival.prefix ^ winner.prefix) & swap
		sources := (rival.source ^ winner.source) & int(swap)
		m.losers[node] = player{rival.prefix ^ prefixes, rival.source ^ sources}
		winner = player{winner.prefix ^ prefixes, winner.source ^ sources}
	}
	m.losers[0] = winner
	return err
}

func (m *Merger[S]) winsTie(a, b int) bool {
	if m.spent[a] || m.spent[b] {
		return !m.spent[a]
	}
	order := bytes.Compare(m.keys[a], m.keys[b])
	return order < 0 || order == 0 && a < b
}
