// Package changelog reads and writes the log of the changes to record files.
//
// A log is JSON lines that only ever grow. A change is a line that says who made it, a line for each record with its
// old and new bytes, and a line with its outcome. All but the outcome is on disk before the record file is touched, so
// no change is stored without its entry. A change without an outcome was cut short, and only its file can tell whether
// it was stored.
//
// The caller keeps other processes away. docs/formats.md describes the format.
package changelog

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"hash"
	"time"
)

const version = 1

// kind says what a line is about.
type kind string

const (
	changeKind  kind = "change"
	recordKind  kind = "record"
	outcomeKind kind = "outcome"
)

// envelope starts every line.
type envelope struct {
	Version int  `json:"version"`
	Kind    kind `json:"type"`
	// ID is the same in all lines of one change.
	ID string `json:"change"`
}

// Change describes one change to one file.
type Change struct {
	Time     time.Time `json:"time"`
	User     string    `json:"user"`
	SudoUser string    `json:"sudo_user,omitempty"`
	Host     string    `json:"host"`
	Command  []string  `json:"command"`
	// File and Log are absolute. Together they tell where the file is after both have been moved.
	File string `json:"file"`
	Log  string `json:"log"`
	// Undoes is the ID of the change that this one takes back.
	Undoes string `json:"undoes,omitempty"`
	// Records and Digest are filled in by Append.
	Records int64  `json:"records"`
	Digest  string `json:"sha256"`
	End     End    `json:"end,omitzero"`
	// Reading is the layout and the format by which the records were found.
	Reading json.RawMessage `json:"reading"`
}

// End is what the adding of records did to the end of a file.
type End struct {
	// Old is the bytes that had to go, such as a closing Ctrl-Z.
	Old Bytes `json:"old,omitempty"`
	// Size is how many bytes took their place. Lead of those stand before the first new record.
	Size int64 `json:"size"`
	Lead int64 `json:"lead"`
}

// Record is what a change did to one record.
type Record struct {
	Number int64 `json:"record"`
	// Old is nil for a record that was added, and New for one that was removed.
	Old *Bytes `json:"old"`
	New *Bytes `json:"new"`
	// Fields are for people to read. An undo goes by the bytes alone.
	Fields []Field `json:"fields,omitempty"`
}

// Field is a value that changed. It is nil where the record lacks it or it cannot be read.
type Field struct {
	Name string  `json:"name"`
	Old  *string `json:"old"`
	New  *string `json:"new"`
}

// Outcome is how a change ended. It is empty if the log does not say.
type Outcome string

// The outcomes.
const (
	Stored Outcome = "stored"
	Failed Outcome = "failed"
)

type changeLine struct {
	envelope
	Change
}

type recordLine struct {
	envelope
	Record
}

type outcomeLine struct {
	envelope
	Outcome Outcome `json:"outcome"`
}

// Bytes are written in hexadecimal.
type Bytes []byte

// MarshalText implements encoding.TextMarshaler.
func (b Bytes) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, b), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (b *Bytes) UnmarshalText(text []byte) (err error) {
	*b, err = hex.AppendDecode(Bytes{}, text)
	return err
}

// digest sums up all that an undo relies on, so that it never writes bytes from a damaged log.
type digest struct {
	sum     hash.Hash
	records int64
}

func newDigest(change *Change) *digest {
	d := &digest{sum: sha256.New()}
	d.addBytes((*Bytes)(&change.Reading))
	d.addBytes(&change.End.Old)
	d.addNumber(change.End.Size)
	d.addNumber(change.End.Lead)
	return d
}

func (d *digest) addRecord(record *Record) {
	d.records++
	d.addNumber(record.Number)
	d.addBytes(record.Old)
	d.addBytes(record.New)
}

func (d *digest) addNumber(n int64) { d.sum.Write(binary.BigEndian.AppendUint64(nil, uint64(n))) }

func (d *digest) addBytes(b *Bytes) {
	if b == nil {
		d.addNumber(-1)
		return
	}
	d.addNumber(int64(len(*b)))
	d.sum.Write(*b)
}

func (d *digest) String() string { return hex.EncodeToString(d.sum.Sum(nil)) }
