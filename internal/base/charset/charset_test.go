package charset

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestReaderDetects(t *testing.T) {
	text := strings.Repeat("plain ", 20000) + "café € " + strings.Repeat("é", 9000) + "."
	for _, name := range []string{"utf-8", "utf-16le", "utf-16be", "cp1252"} {
		for _, mark := range []string{"", Named(name).BOM()} {
			saved, _ := Named(name).AppendEncoded([]byte(mark), []byte(text))
			got, err := io.ReadAll(NewReader(iotest.HalfReader(bytes.NewReader(saved)), nil))
			if err != nil || string(got) != text {
				t.Errorf("%s with mark %q is misread: %v", name, mark, err)
			}
		}
	}
}

func TestBrokenTextIsRefused(t *testing.T) {
	for _, saved := range []string{"\xFF\xFEa\x00\x00\xD8a\x00", "\xFF\xFEa\x00b", "é" + strings.Repeat(" ", 9000) + "\xE9 "} {
		if _, err := io.ReadAll(NewReader(strings.NewReader(saved), nil)); err == nil {
			t.Errorf("%.12q was accepted", saved)
		}
	}
}
