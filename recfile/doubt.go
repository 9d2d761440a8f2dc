package recfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"amt/internal/base/decimal"
	"amt/internal/base/remedy"
	"amt/recfile/internal/number"
)

// A doubtful number is one that can be decoded, but that no compiler would have stored under the field's picture.
// Some real files have them, so they are read. But so does a file that has the wrong layout or was damaged in a
// transfer, so the user is warned, once for each field and file.

// truncBinSetting is Dialect.TruncBin.
const truncBinSetting remedy.Setting = "trunc bin"

// doubt is what is doubtful about a number.
type doubt uint8

const (
	noDoubt doubt = iota
	blankBinary
	pastPicture
	minusInUnsigned
	unusualSign
	leadingNULs
	lostDecimals
)

// doubtLog is shared by the fields of a layout. Records travel through sorts and indexes far from their reader, so
// the way back to its warnings leads through the layout and the name of the file.
type doubtLog struct {
	mutex     sync.Mutex
	listeners map[string]*doubtListener
	// storing, if set, lets binary values past their picture be stored, and is told of them.
	storing *doubtListener
}

type doubtListener struct {
	warn func(error)
	told map[*Field]bool
}

// fieldDoubts is a field's part in the log.
type fieldDoubts struct {
	log *doubtLog
	// lastFile is the file that was last warned about, which spares a lock for each further record.
	lastFile atomic.Pointer[string]
}

// warnOfDoubts sends the warnings about a file's doubtful numbers to warn. The layout may be nil.
func (l *Layout) warnOfDoubts(file string, warn func(error)) {
	if l == nil || l.doubts == nil {
		return
	}
	l.doubts.mutex.Lock()
	defer l.doubts.mutex.Unlock()
	if listener := l.doubts.listeners[file]; listener != nil {
		listener.warn = warn
		return
	}
	if l.doubts.listeners == nil {
		l.doubts.listeners = map[string]*doubtListener{}
	}
	l.doubts.listeners[file] = &doubtListener{warn: warn}
}

// StorePastPicture lets the layout's binary fields take any value that fits their bytes, so that what was read from
// a file can be written back. Warn is told once for each field that gets more digits than its picture has.
// Call it before the layout is used.
func (l *Layout) StorePastPicture(warn func(error)) { l.doubts.storing = &doubtListener{warn: warn} }

func (l *doubtLog) tell(listener *doubtListener, f *Field, warning error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if listener == nil || listener.told[f] {
		return
	}
	if listener.told == nil {
		listener.told = map[*Field]bool{}
	}
	listener.told[f] = true
	listener.warn(warning)
}

func (l *doubtLog) listenerOf(file string) *doubtListener {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.listeners[file]
}

// Doubt returns a DataError if a number can be read but does not suit its picture: it has more digits, a minus in
// an unsigned field, or a sign that compilers do not write. Value returns such a number, and warns.
func (r *Record) Doubt(f *Field, shift int) error {
	if !f.IsNumber() || f.column != nil || !r.Has(f, shift) {
		return nil
	}
	if _, regular := r.Int(f, shift); regular {
		return nil
	}
	value, err := r.decode(f, shift)
	if err != nil {
		return nil //nolint:nilerr // Value reports what cannot be read at all.
	}
	return r.doubtError(r.doubtOf(f, shift, value), f, shift, value)
}

func (r *Record) warnIfDoubtful(f *Field, shift int, value decimal.Decimal) {
	if f.doubts == nil || r.deleted || !r.Has(f, shift) {
		return
	}
	if last := f.doubts.lastFile.Load(); last != nil && *last == r.file {
		return
	}
	kind := r.doubtOf(f, shift, value)
	if kind == noDoubt {
		return
	}
	file := r.file
	f.doubts.lastFile.Store(&file)
	f.doubts.log.tell(f.doubts.log.listenerOf(file), f, r.doubtError(kind, f, shift, value))
}

func (r *Record) doubtOf(f *Field, shift int, value decimal.Decimal) doubt {
	cells := r.cells[f.Offset+shift:][:f.Size]
	hasZoneSign := f.Kind == Zoned && r.codec.ebcdic && !f.signSeparate
	switch {
	case (f.Kind == Binary || f.Kind == Float && f.exponentForm == "") && r.isBlankBinary(cells):
		return blankBinary
	case f.Kind == Zoned && bytes.HasPrefix(bytes.TrimLeft(cells, string([]byte{r.codec.blank})), []byte{0}):
		return leadingNULs
	case f.Kind == Zoned && r.seemsCutShort(f, cells):
		return lostDecimals
	case f.Kind == Packed && !f.noSignNibble && !number.IsUsualSign(cells[len(cells)-1]):
		return unusualSign
	case (f.Kind == Binary || f.Kind == Packed) && !f.FullRange && !value.Shift(f.Scale).Fits(f.Digits):
		return pastPicture
	case f.Kind == Packed && !f.Signed && value.Sign() < 0:
		return minusInUnsigned
	case !hasZoneSign:
		return noDoubt
	}
	for _, cell := range cells {
		punched := r.codec.overpunch[cell]
		switch {
		case punched == notADigit:
		case r.codec.usualOverpunch[cell] == notADigit:
			return unusualSign
		case !f.Signed && value.Sign() < 0 && punched&negativeDigit != 0:
			return minusInUnsigned
		}
	}
	return noDoubt
}

// seemsCutShort reports whether an amount has leading zeros, and then blanks where its implied decimals belong.
// A single blank may stand for a plus sign.
func (r *Record) seemsCutShort(f *Field, cells []byte) bool {
	if f.Scale <= 0 || f.point || f.signSeparate || cells[0] != r.codec.zero {
		return false
	}
	digits := bytes.TrimRight(cells, string([]byte{r.codec.blank}))
	blanks := len(cells) - len(digits)
	isOther := func(cell byte) bool { return cell^r.codec.zero > 9 }
	isPlain := !allAre(digits, r.codec.zero) && !slices.ContainsFunc(digits, isOther)
	return isPlain && (blanks > 1 || blanks == 1 && !f.Signed)
}

// isBlankBinary leaves out the short fields, in which blanks are an everyday number such as 8224.
func (r *Record) isBlankBinary(cells []byte) bool {
	return len(cells) >= 4 && cells[0] == r.codec.blank && allAre(cells, r.codec.blank)
}

func (r *Record) doubtError(kind doubt, f *Field, shift int, value decimal.Decimal) error {
	var cause string
	advice := errors.New(cureLayout)
	switch kind {
	case noDoubt:
		return nil
	case blankBinary:
		cause = fmt.Sprintf("the binary field holds blanks, which read as %s", value)
		advice = errors.New("it was probably never given a value")
	case pastPicture:
		cause = fmt.Sprintf("%s has more digits than %s", value, f.Type())
		if f.Kind == Binary {
			advice = remedy.Errorf("%s, or add %s if it was written under TRUNC(BIN)", cureLayout, truncBinSetting)
		}
	case minusInUnsigned:
		cause = fmt.Sprintf("the unsigned field holds a minus sign, and is read as %s", value)
		advice = errors.New("if that is right, declare the field signed")
	case leadingNULs:
		cause = fmt.Sprintf("the digits of %s follow NULs, which may be a part of a binary number", value)
	case lostDecimals:
		cause = fmt.Sprintf("the number has leading zeros but ends in blanks, so %s may have been cut short or moved", value)
	case unusualSign:
		cause = fmt.Sprintf("%s has a sign that compilers do not write", value)
		advice = errors.New(cureLayout + " and that the file was transferred as binary")
	}
	if f.overlaid() {
		advice = errOtherBranch()
	}
	return r.advisedFault(f, shift, cause, advice)
}

// putPastPicture stores a binary coefficient that has more digits than the picture, if the layout allows that.
func (f *Field) putPastPicture(cells []byte, n decimal.Decimal) error {
	refusal := fmt.Errorf("%s %w %s", n.Shift(-f.Scale), errOverflow, f.Type())
	stored := make([]byte, len(cells))
	if !number.PutBinary(stored, n, f.Signed, f.littleEndian) {
		return refusal
	}
	if f.doubts == nil || f.doubts.log.storing == nil {
		return remedy.Errorf("%w; add %s if it may use all of its bytes", refusal, truncBinSetting)
	}
	copy(cells, stored)
	f.doubts.log.tell(f.doubts.log.storing, f, remedy.Errorf(
		"field %s: %s has more digits than %s, and is written as it is; add %s if the file is read under TRUNC(BIN)",
		f.Label(), n.Shift(-f.Scale), f.Type(), truncBinSetting))
	return nil
}
