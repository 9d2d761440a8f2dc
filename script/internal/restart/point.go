package restart

import (
	"encoding/json"
	"fmt"
	"unicode/utf8"

	"amt/recfile"
)

// version is that of the point and of the entries of the undo log. The fields in this file are a stored format.
const version = 1

// Point is how far a run has got.
type Point struct {
	Version int `json:"version"`
	// Run is a random ID. A run that recovers keeps it.
	Run string `json:"run"`
	// Number counts the run's points. The one with 0 is stored before its first statement.
	Number int64 `json:"number"`
	// Directory is the working folder of the run, and Database the name of its database, if it has one.
	Directory Text `json:"directory"`
	Database  Text `json:"database,omitempty"`
	// Program is the checksum of the source, and Settings has the options that a recovery must repeat.
	Program  string          `json:"program"`
	Settings map[string]Text `json:"settings,omitempty"`
	// Ended says that the report has committed all its work. What is left is to show its print and start reports.
	Ended bool `json:"ended,omitempty"`
	State
}

// State is what a report needs to go on after an SRN.
type State struct {
	// SRN counts from 1 in the order of the source. Place is its file, line and column, for messages.
	SRN   int  `json:"srn,omitempty"`
	Place Text `json:"place,omitempty"`
	// Values has the variables that are restored, by name.
	Values map[string]Value `json:"values,omitempty"`
	// Loops has one entry for each LEVEL_BREAK loop and each COMPARE around the SRN, the innermost first.
	Loops []Loop `json:"loops,omitempty"`
	Files []File `json:"files,omitempty"`
	// Locked has the files that CLOSE (LOCK) has locked.
	Locked   []Text    `json:"locked,omitempty"`
	Printers []Printer `json:"printers,omitempty"`
	Prints   []Print   `json:"prints,omitempty"`
	// Printed has the print files in which this report or an earlier one has left pages.
	Printed    []Text   `json:"printed,omitempty"`
	ToStart    []Report `json:"toStart,omitempty"`
	ExitStatus int      `json:"exitStatus,omitempty"`
}

// Value is the content of a variable. Its type says which field counts.
type Value struct {
	// Text is a text, the digits of a number, or "true".
	Text   Text                 `json:"text,omitempty"`
	Record *recfile.RecordState `json:"record,omitempty"`
	Items  []Value              `json:"items,omitempty"`
}

// Loop is the state of a loop's LEVEL_BREAKs, or of a COMPARE.
type Loop struct {
	Levels []Level `json:"levels,omitempty"`
	// Keys has the key of the current record of each side of a COMPARE.
	Keys []Text `json:"keys,omitempty"`
}

// Level is the group of one LEVEL_BREAK.
type Level struct {
	Open   bool    `json:"open,omitempty"`
	Key    Text    `json:"key,omitempty"`
	Value  Value   `json:"value,omitzero"`
	Totals []Value `json:"totals,omitempty"`
}

// File is the state of a file id.
type File struct {
	ID   string `json:"id"`
	Path Text   `json:"path,omitempty"`
	// FinalPath is the id's own path, while Path is the file that CREATE (TEMP) made.
	FinalPath    Text          `json:"finalPath,omitempty"`
	Number       int64         `json:"number,omitempty"`
	EOF          bool          `json:"eof,omitempty"`
	Appends      bool          `json:"appends,omitempty"`
	ClearsOnRead bool          `json:"clearsOnRead,omitempty"`
	Opened       bool          `json:"opened,omitempty"`
	Exclusive    bool          `json:"exclusive,omitempty"`
	Records      []int64       `json:"lockedRecords,omitempty"`
	Cut          recfile.Cut   `json:"cut,omitempty"`
	Width        recfile.Width `json:"width,omitempty"`
	// Written is set once the id has written to the file.
	Written *Extent `json:"written,omitempty"`

	// At most one of these is set.
	Input  *Input               `json:"input,omitempty"`
	Output *Output              `json:"output,omitempty"`
	Cursor *recfile.CursorState `json:"cursor,omitempty"`

	// Unchanged goes with a Cursor in the order of a file that nobody has been changing, which thus is an input.
	Unchanged *Input `json:"unchanged,omitempty"`
}

// Input is a file that is being read from start to end.
type Input struct {
	// Layout counts from 1 among those that the id is used with, and is 0 for none.
	Layout int `json:"layout,omitempty"`
	// Skipped is how many records were passed over when the file was opened.
	Skipped int64 `json:"skipped,omitempty"`
	// Size is that of the file, and Readable what that was when it was opened.
	Size     int64 `json:"size"`
	Readable int64 `json:"readable"`
	// SHA256 is the checksum of the readable bytes. It is empty if the report has changed them itself.
	SHA256 string `json:"sha256,omitempty"`
	// Gone says that the file has been read to its end and is not needed again, as it may have been replaced.
	Gone bool `json:"gone,omitempty"`
}

// Output is a file that WRITEFILE has open.
type Output struct {
	// Layout is as for an Input.
	Layout int `json:"layout,omitempty"`
	// Extends says that the records take their format from what the file holds.
	Extends bool `json:"extends,omitempty"`
}

// Print is a print file, or the print that is held back for standard output.
type Print struct {
	// Written is nil if nothing has been printed.
	Written *Extent `json:"written,omitempty"`
	Used    bool    `json:"used,omitempty"`
	// Held is the line that NOSKIP may still add to, and Holder its printer, from 1.
	Held   Text `json:"held,omitempty"`
	Holder int  `json:"holder,omitempty"`
}

// Printer is the state of an output id.
type Printer struct {
	Length    int64    `json:"length"`
	Number    int64    `json:"number"`
	Printed   int64    `json:"printed"`
	Pages     int64    `json:"pages"`
	Open      bool     `json:"open,omitempty"`
	Headers   []Margin `json:"headers,omitempty"`
	Footers   []Margin `json:"footers,omitempty"`
	Name      Text     `json:"name"`
	DontPrint bool     `json:"dontPrint,omitempty"`
}

// Margin is a header or a footer.
type Margin struct {
	// Statement counts the program's HEADER and FOOTER statements from 1.
	Statement int `json:"statement"`
	Height    int `json:"height,omitempty"`
}

// Report is one that STARTREPORT has asked for.
type Report struct {
	Path      Text `json:"path"`
	Parameter Text `json:"parameter,omitempty"`
	SIParam   Text `json:"siParam,omitempty"`
}

// Text is a string that keeps its bytes in JSON even if they are not UTF-8.
type Text string

type rawText struct {
	Base64 []byte `json:"base64"`
}

// MarshalJSON gives a JSON string where that is exact, and otherwise an object.
func (t Text) MarshalJSON() ([]byte, error) {
	if utf8.ValidString(string(t)) {
		return json.Marshal(string(t))
	}
	return json.Marshal(rawText{[]byte(t)})
}

// UnmarshalJSON is the reverse of MarshalJSON.
func (t *Text) UnmarshalJSON(data []byte) error {
	if data[0] != '{' {
		return json.Unmarshal(data, (*string)(t))
	}
	var raw rawText
	err := json.Unmarshal(data, &raw)
	*t = Text(raw.Base64)
	return err
}

// decode reads JSON that has a version. The name says where it comes from.
func decode[T any](data []byte, name string) (*T, error) {
	var stored struct{ Version int }
	err := json.Unmarshal(data, &stored)
	if err == nil && stored.Version > version {
		return nil, fmt.Errorf("%s has version %d, which needs a newer amt", name, stored.Version)
	}
	value := new(T)
	if err != nil || stored.Version < 1 || json.Unmarshal(data, value) != nil {
		return nil, fmt.Errorf("%s is damaged", name)
	}
	return value, nil
}
