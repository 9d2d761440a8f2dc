package remedy

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

func TestExplainWordsWrappedRemedies(t *testing.T) {
	borrowed := []byte("abc")
	inner := Errorf("%q: %w; add %s", borrowed, io.EOF, RecordLength.To(80))
	borrowed[0] = 'x'
	err := fmt.Errorf("a.dat: %w", errors.Join(Errorf("%w, or try %s", inner, Framing), io.ErrClosedPipe))

	got := Explain(err, func(c Choice) string { return "<" + strings.ToUpper(string(c.Setting)) + c.Value + ">" })
	want := "a.dat: \"abc\": EOF; add <RECORD LENGTH80>, or try <FRAMING>\n" + io.ErrClosedPipe.Error()
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if !errors.Is(err, io.EOF) {
		t.Error("the cause is lost")
	}
	if !slices.Equal(Choices(err), []Choice{{Framing, ""}, {RecordLength, "80"}}) {
		t.Errorf("the choices are %v", Choices(err))
	}
}
