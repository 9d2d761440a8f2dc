package xmltool

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"sync"

	"amt/internal/base/extsort"
	"amt/internal/base/remedy"
	"amt/xmltool/internal/diff"
	"amt/xmltool/internal/scan"
	"amt/xmltool/internal/xpath"
)

// Difference is a node whose value differs between two documents, or one that only one of them has.
type Difference = diff.Difference

// Counts counts the nodes that a comparison found equal, changed and on one side only.
type Counts = diff.Counts

// Key has the elements that the XPath Element selects paired by the value that the XPath Value has at each of them.
type Key = diff.Key

// Comparison says how two documents are compared.
//
// In its XPaths a relative path may start anywhere, and the plain name of an element matches in any namespace. A prefix
// means what Namespaces says, or else what it does near the start of either document.
type Comparison struct {
	// Ignore selects nodes that do not count, with all that is in them.
	Ignore []string
	// Keys lets siblings stand in any order. Several keys for one element are the parts of one key.
	Keys       []Key
	Namespaces map[string]string
	// Memory caps the pairing of one element's children, in bytes; 0 is 256 MiB.
	Memory int64
	// Report is lent each difference. Those among elements without a key come in document order.
	Report func(*Difference) error
	// Advise, if set, is told of a rule that had no effect, and when the memory was too little to pair well.
	Advise func(warning error)
}

// Compared is the outcome of a comparison.
type Compared struct {
	Counts
	// Encodings names the encoding that each document had.
	Encodings [2]string
}

// SideError is a fault of the left document, which is side 0, or of the right one.
type SideError struct {
	Side int
	Err  error
}

func (e *SideError) Error() string { return e.Err.Error() }

func (e *SideError) Unwrap() error { return e.Err }

// Check returns the first mistake in the comparison's XPaths.
func (c Comparison) Check() error {
	_, err := c.readers(nil)
	return err
}

func (c Comparison) readers(declared map[string]string) ([2]*diff.Reader, error) {
	namespaces := map[string]string{}
	maps.Copy(namespaces, declared)
	maps.Copy(namespaces, c.Namespaces)
	names := xpath.Options{Namespaces: namespaces, Lenient: true, AnyNamespace: true}
	return diff.NewReaders(diff.Rules{Ignore: c.Ignore, Keys: c.Keys, Names: names})
}

// Compare compares two documents by meaning. Prefixes, the order of attributes, indentation, comments, the encoding and
// the ways to write a character do not count. Both are read to their ends, at once, before any difference is reported.
//
// Large documents go to scratch files. Memory grows only with an element that an XPath must see whole.
func Compare(ctx context.Context, left, right Source, c Comparison) (Compared, error) {
	sources := [2]Source{left, right}
	declared := map[string]string{}
	for side := range slices.Backward(sources[:]) {
		maps.Copy(declared, sources[side].peekPrefixes())
	}
	readers, err := c.readers(declared)
	if err != nil {
		return Compared{}, err
	}
	outlines, err := readOutlines(ctx, sources, readers)
	for _, outline := range outlines {
		if outline != nil {
			defer outline.Close()
		}
	}
	if err != nil {
		return Compared{}, err
	}
	for _, note := range diff.Unused(readers) {
		c.advise(errors.New(note))
	}
	counts, err := diff.Compare(outlines, diff.Options{
		Context: ctx, Memory: cmp.Or(c.Memory, extsort.DefaultMemory), Report: c.Report, OnLostPlace: c.adviseOfLostPlace,
	})
	return Compared{counts, [2]string{outlines[0].Encoding, outlines[1].Encoding}}, err
}

func (c Comparison) advise(warning error) {
	if c.Advise != nil {
		c.Advise(warning)
	}
}

func (c Comparison) adviseOfLostPlace(path string) {
	c.advise(remedy.Errorf("a long run of the children of %s has no like partners, so more differences may be listed than there are: "+
		"give those elements a key, or raise %s", path, remedy.Memory))
}

// readOutlines reads both documents at once. A fault of the left one ends the reading of the right one.
func readOutlines(ctx context.Context, sources [2]Source, readers [2]*diff.Reader) (outlines [2]*diff.Outline, _ error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var rightErr error
	var right sync.WaitGroup
	right.Go(func() { outlines[1], rightErr = readOutline(ctx, sources[1], readers[1]) })
	left, leftErr := readOutline(ctx, sources[0], readers[0])
	if leftErr != nil {
		cancel()
	}
	right.Wait()
	outlines[0] = left
	switch {
	case leftErr != nil:
		return outlines, &SideError{0, leftErr}
	case rightErr != nil:
		return outlines, &SideError{1, rightErr}
	}
	return outlines, nil
}

func readOutline(ctx context.Context, src Source, reader *diff.Reader) (*diff.Outline, error) {
	src.Reader = cancellable{ctx, src.Reader}
	in, err := src.open()
	if err != nil {
		return nil, err
	}
	outline := reader.Start(in.Scanner)
	outline.Encoding = in.encoding.Name
	if err := in.each(reader.Add); err != nil {
		return outline, err
	}
	return outline, reader.Finish()
}

type cancellable struct {
	ctx    context.Context
	reader io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.reader.Read(p)
}

// peekPrefixes returns the first meaning of each prefix near the start of the document, and leaves that to be read again.
func (src *Source) peekPrefixes() map[string]string {
	const peeked = 64 << 10
	buffered := bufio.NewReaderSize(src.Reader, peeked)
	start, readErr := buffered.Peek(peeked)
	src.Reader = buffered
	if readErr != nil {
		src.Reader = io.MultiReader(bytes.NewReader(start), failedReader{readErr})
	}
	prefixes := map[string]string{}
	in, err := Source{Reader: bytes.NewReader(start), Encoding: src.Encoding}.open()
	if err != nil {
		return prefixes
	}
	// The start ends in mid-document, and a true fault shows when all of it is read.
	_ = in.each(func(t *scan.Token) error {
		for i := 0; t.Kind == scan.StartTag && i < len(t.Attrs); i++ {
			prefix, isDeclaration := scan.DeclaredPrefix(t.Attrs[i].Name)
			if isDeclaration && prefix != "" && prefixes[prefix] == "" {
				prefixes[prefix] = t.Attrs[i].Value
			}
		}
		return nil
	})
	return prefixes
}

// failedReader repeats the error, or the end, that a first read has met.
type failedReader struct{ err error }

func (r failedReader) Read([]byte) (int, error) { return 0, r.err }
