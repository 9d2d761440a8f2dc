package charset

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/flate"

	"amt/internal/testenv"
)

const ebcdicLineFeed = 0x25

// uconv converts with ICU, which leaves out what it cannot convert.
func uconv(t *testing.T, from, to string, text []byte) []byte {
	icuName := strings.NewReplacer("cp0", "ibm-", "cp", "ibm-").Replace
	command := exec.Command(testenv.Need(t, "uconv"), "-f", icuName(from), "-t", icuName(to), "--callback", "skip")
	command.Stdin = bytes.NewReader(text)
	converted, err := command.Output()
	if err != nil {
		t.Fatalf("uconv from %s to %s: %v", from, to, err)
	}
	return converted
}

// everyCode returns each byte of a page, and each pair of bytes between shift codes.
func everyCode(set *Charset) (singles, doubles [][]byte) {
	for b := range 256 {
		isShift := set.HasShifts() && (b == ShiftOut || b == ShiftIn)
		if !isShift && b != ebcdicLineFeed {
			singles = append(singles, []byte{byte(b)})
		}
	}
	for n := 0; n < doubleCount && set.HasShifts(); n++ {
		code := nthDouble(n)
		doubles = append(doubles, []byte{ShiftOut, byte(code >> 8), byte(code), ShiftIn})
	}
	return singles, doubles
}

// icuReadings returns the text that ICU reads for each code, and the code that it writes for that text.
func icuReadings(t *testing.T, page string, codes [][]byte) (texts, written [][]byte) {
	var input []byte
	for _, code := range codes {
		// ICU reads a blank and a byte that cannot follow it as two faults, or as one fault and a new start.
		isIllegal := len(code) > 1 && (code[1] == lowestDouble) != (code[2] == lowestDouble)
		if !isIllegal {
			input = append(input, code...)
		}
		input = append(input, ebcdicLineFeed)
	}
	decoded := uconv(t, page, "utf-8", input)
	return bytes.Split(decoded, []byte{'\n'}), bytes.Split(uconv(t, "utf-8", page, decoded), []byte{ebcdicLineFeed})
}

// TestDoubleTables writes the tables anew under UPDATE=1, and otherwise checks that each of them loads.
func TestDoubleTables(t *testing.T) {
	for _, page := range ebcdicPages {
		switch {
		case page.doubles == "":
		case os.Getenv("UPDATE") != "":
			writeDoubleTable(t, page)
		case loadDoubles(page.doubles).character(0x40, 0x40) != '\u3000':
			t.Errorf("%s lacks the double-byte blank", page.name)
		}
	}
}

func writeDoubleTable(t *testing.T, page ebcdicPage) {
	_, codes := everyCode(Named(page.name))
	texts, written := icuReadings(t, page.name, codes)
	var characters, preferred []byte
	var previous uint16
	for i, code := range codes {
		var character uint16
		if len(texts[i]) > 0 {
			character = uint16(bytes.Runes(texts[i])[0])
		}
		characters = binary.BigEndian.AppendUint16(characters, character-previous)
		previous = character
		if character != 0 && !bytes.Equal(written[i], code) {
			preferred = append(preferred, written[i][1:3]...)
		}
	}
	var deflated bytes.Buffer
	w, _ := flate.NewWriter(&deflated, flate.BestCompression)
	_, _ = w.Write(append(characters, preferred...))
	_ = w.Close()
	if err := os.WriteFile("tables/"+page.doubles+".bin", deflated.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestEBCDICPagesAgreeWithICU(t *testing.T) {
	for _, page := range ebcdicPages {
		t.Run(page.name, func(t *testing.T) {
			set := Named(page.name)
			singles, doubles := everyCode(set)
			codes := append(singles, doubles...)
			texts, written := icuReadings(t, page.name, codes)
			for i, code := range codes {
				text := set.AppendUTF8(nil, code)
				if set.Unassigned(text) != nil {
					text = nil
				}
				back, err := set.AppendEncoded(nil, text)
				if !bytes.Equal(text, texts[i]) || !bytes.Equal(back, written[i]) || err != nil {
					t.Fatalf("% X is read as %+q and written as % X (%v); ICU has %+q and % X", code, text, back, err, texts[i], written[i])
				}
				if len(text) > 0 && set.IsReversible() && !bytes.Equal(back, code) {
					t.Fatalf("% X comes back as % X", code, back)
				}
			}
		})
	}
}

func TestShiftsAcrossReads(t *testing.T) {
	text := strings.Repeat("A東京タワーb\n山", 9000)
	stored, err := Named("cp939").AppendEncoded(nil, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	got, err := io.ReadAll(Decoding(iotest.OneByteReader(bytes.NewReader(stored)), Named("cp939")))
	if err != nil || string(got) != text {
		t.Errorf("the text is misread: %v", err)
	}
}

func TestBytesThatMeanNothingAreRefused(t *testing.T) {
	for _, c := range []struct{ page, stored, want string }{
		{"cp424", "\xC1\x70", "the byte 70 is no character in cp424"},
		{"cp930", "\x0E\xFE\xFE\x0F", "the bytes FE FE are no character in cp930"},
		{"cp930", "\x0E\x45\x41\x45\x0F", "half a double-byte character"},
		{"cp933", "\x0E\x88", "half a double-byte character"},
	} {
		_, err := io.ReadAll(Decoding(strings.NewReader(c.stored), Named(c.page)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("% X in %s gives %v, want %s", c.stored, c.page, err, c.want)
		}
	}
}

func TestFittingLeavesRoomForTheShiftIn(t *testing.T) {
	const whole = "\xC1\x0E\x45\x41\x45\x42\x0F\xC2"
	for room, want := range []string{"", "\xC1", "\xC1", "\xC1", "\xC1", "\xC1\x0E\x45\x41\x0F", "\xC1\x0E\x45\x41\x0F", whole[:7], whole} {
		if got, _ := Named("cp930").AppendFitting(nil, []byte("A一二B"), room); string(got) != want {
			t.Errorf("in %d bytes: % X, want % X", room, got, want)
		}
	}
}
