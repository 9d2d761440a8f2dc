package charset

import (
	"bytes"
	"io"
	"os/exec"
	"strings"
	"testing"
	"testing/iotest"

	"amt/internal/testenv"
)

func TestEBCDICPagesAgreeWithIconv(t *testing.T) {
	iconv := testenv.Need(t, "iconv")
	every := make([]byte, 256)
	for b := range every {
		every[b] = byte(b)
	}
	for _, page := range ebcdicPages {
		command := exec.Command(iconv, "-f", "IBM"+page.name[2:], "-t", "UTF-8")
		command.Stdin = bytes.NewReader(every)
		want, err := command.Output()
		if err != nil {
			t.Skipf("iconv lacks %s", page.name)
		}
		set := Named(page.name)
		back, err := set.AppendEncoded(nil, want)
		if !bytes.Equal(set.AppendUTF8(nil, every), want) || err != nil || !bytes.Equal(back, every) {
			t.Errorf("%s differs from iconv (%v)", page.name, err)
		}
	}
}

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
