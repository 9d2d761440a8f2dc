package recfile

import (
	"errors"
	"fmt"
	"strings"
)

// DataError is a record or field whose bytes cannot be read. Other records of its file still can.
type DataError struct {
	File   string // empty for a record that was not read from a file
	Record int64
	Field  string // empty when the whole record is at fault
	Offset int64  // of Bytes in the file, from 0
	Bytes  []byte
	Cause  string
	Cure   string

	advice error // It is Cure, or else Cause, with its remedies still typed.
	// isOfRow says that the record is a Table's, so that Offset is its line, or 0.
	isOfRow bool
}

// Fault returns the error for a record that a job cannot use. The name is that of the field at fault, or empty.
func (r *Record) Fault(name string, cause error) *DataError {
	return &DataError{
		File: r.file, Record: r.Number, Field: name, Offset: r.Offset, Cause: cause.Error(), advice: cause, isOfRow: r.codec.table != nil,
	}
}

func (e *DataError) inRow() string {
	place := fmt.Sprintf("row %d", e.Record)
	if e.Offset > 0 {
		place = fmt.Sprintf("line %d", e.Offset)
	}
	if e.Field != "" {
		place += ", column " + e.Field
	}
	return e.File + ": " + place + ": " + e.Cause
}

// withCure sets Cure from advice, which is nil or as a rule comes from remedy.Errorf.
func (e *DataError) withCure(advice error) *DataError {
	if advice != nil {
		e.Cure = advice.Error()
		e.advice = advice
	}
	return e
}

// Unwrap returns the advice of Cure as an error, or nil.
func (e *DataError) Unwrap() error { return e.advice }

const maxBytesShown = 24

func (e *DataError) Error() string {
	if e.isOfRow {
		return e.inRow()
	}
	var place []string
	if e.File != "" {
		place = append(place, fmt.Sprintf("%s: record %d", e.File, e.Record))
	}
	if e.Field != "" {
		place = append(place, "field "+e.Field)
	}
	if e.File != "" {
		place = append(place, fmt.Sprintf("byte offset %d", e.Offset))
	}
	text := strings.TrimPrefix(strings.Join(place, ", ")+": "+e.Cause, ": ")
	if len(e.Bytes) > maxBytesShown {
		text += fmt.Sprintf(" (hex % X ...)", e.Bytes[:maxBytesShown])
	} else if len(e.Bytes) > 0 {
		text += fmt.Sprintf(" (hex % X)", e.Bytes)
	}
	if e.Cure != "" {
		text += "; " + e.Cure
	}
	return text
}

// IsDataError reports whether err is, or wraps, a DataError.
func IsDataError(err error) bool {
	_, ok := asDataError(err)
	return ok
}

func asDataError(err error) (*DataError, bool) { return errors.AsType[*DataError](err) }

// framingError is a file that cannot be cut into records past some point.
type framingError DataError

func (e *framingError) Error() string { return (*DataError)(e).Error() }

func (e *framingError) Unwrap() error { return e.advice }

// errOverflow is the cause of every error for a value that does not fit its field.
var errOverflow = errors.New("does not fit")
