package scan

import (
	"errors"
	"runtime"

	"github.com/antchfx/xmlquery"
)

const (
	// A block is full with so many tokens, or with tokens of so many bytes.
	blockTokens, blockBytes = 2048, 256 << 10
	blocksAhead             = 4
	// ballastSize makes the heap look larger to the garbage collector, which otherwise runs after every few windows
	// and takes a fifth of the time. Nothing touches the ballast's own memory.
	ballastSize = 8 << 20
)

var errStopped = errors.New("nobody waits for the tokens")

// block is copies of a run of tokens, on their way from one goroutine to another.
type block struct {
	tokens []Token
	attrs  []xmlquery.Attr
	// start is the offset of the first token, and bytes is the size of all.
	start int64
	bytes int
}

// add reports whether the block is now full. The text between the tokens counts too, because a token keeps its whole
// window in memory.
func (b *block) add(t *Token) bool {
	if len(b.tokens) == 0 {
		b.start = t.Offset
	}
	b.tokens = append(b.tokens, *t)
	b.bytes += len(t.Raw)
	if t.Kind == StartTag && len(t.Attrs) > 0 {
		b.attrs = append(b.attrs, t.Attrs...)
		b.tokens[len(b.tokens)-1].Attrs = b.attrs[len(b.attrs)-len(t.Attrs):]
	}
	return len(b.tokens) == blockTokens || b.bytes >= blockBytes || t.Offset-b.start >= blockBytes
}

// reset lets go of the windows.
func (b *block) reset() {
	clear(b.tokens)
	clear(b.attrs)
	*b = block{tokens: b.tokens[:0], attrs: b.attrs[:0]}
}

// visitAhead runs produce in a goroutine of its own, and visits the tokens that it adds. It returns the error of a
// visit, or else that of produce once all tokens before it have been visited.
func visitAhead(produce func(add func(*Token) error) error, visit func(*Token) error) error {
	ballast := make([]byte, ballastSize)
	defer runtime.KeepAlive(ballast)

	full, free := make(chan *block, blocksAhead), make(chan *block, blocksAhead)
	for range blocksAhead {
		free <- new(block)
	}
	var failure error
	go func() {
		defer close(full)
		failure = fillBlocks(produce, free, full)
	}()
	defer func() {
		close(free)
		for range full { //nolint:revive // This waits for the goroutine.
		}
	}()
	for b := range full {
		for i := range b.tokens {
			if err := visit(&b.tokens[i]); err != nil {
				return err
			}
		}
		b.reset()
		free <- b
	}
	return failure
}

func fillBlocks(produce func(add func(*Token) error) error, free <-chan *block, full chan<- *block) error {
	b := <-free
	err := produce(func(t *Token) error {
		if isFull := b.add(t); !isFull {
			return nil
		}
		full <- b
		b = <-free
		if b == nil {
			return errStopped
		}
		return nil
	})
	if b != nil {
		full <- b
	}
	return err
}
