package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"sync"

	"amt/internal/base/remedy"
	"amt/internal/flow/source"
	"amt/recfile"
)

// Findings is what a survey has learned of a file.
type Findings struct {
	Name string
	// Compression is "gzip" or "zstd", or empty.
	Compression string
	Format      recfile.Format
	IsEBCDIC    bool
	Deleted     int64
	// Notes are the reader's warnings.
	Notes []error
	// LayoutLength is set if the file's records had to be read with another length than their layout's.
	LayoutLength int
	*Health
}

// Survey reads a whole file to say how it is stored, and checks its values if it has a layout. Where the reader
// refuses the file and can tell how it would fit, the survey reads it in that way.
func Survey(ctx context.Context, opener source.Opener, path string, description source.Description, checking Checking) (*Findings, error) {
	found := new(Findings)
	var notes sync.Mutex
	description.Advise = func(warning error) {
		notes.Lock()
		defer notes.Unlock()
		found.Notes = append(found.Notes, warning)
	}
	records, err := opener.OpenRecordsWith(path, description, found.open)
	if err != nil {
		return nil, err
	}
	defer records.Close()
	found.Name = records.Name()
	checking.Target = description.Layout
	found.Health, err = checking.Check(ctx, records)
	if err != nil {
		return nil, err
	}
	found.Compression = records.Stream.Compression()
	found.Format = records.Format()
	found.IsEBCDIC = records.IsEBCDIC()
	found.Deleted = records.Deleted()
	return found, nil
}

// open does what each of the reader's refusals suggests, and starts over.
func (f *Findings) open(stream *source.Stream, description source.Description) (*recfile.Reader, error) {
	return stream.RecordsWithRetries(description, func(format *recfile.Format, refusal error) error {
		f.Notes = nil
		if errors.Is(refusal, recfile.ErrLooksEBCDIC) && format.Encoding == "" {
			format.Encoding = "cp037"
			return nil
		}
		if format.RecordLength > 0 {
			return refusal
		}
		format.RecordLength = suggestedLength(refusal)
		if format.RecordLength > 0 {
			if layout := description.Layout; layout != nil && !layout.IsPartial() {
				f.LayoutLength = layout.Size
			}
			return nil
		}
		if _, isUnseparated := errors.AsType[*recfile.LengthError](refusal); isUnseparated && description.Layout == nil {
			return remedy.Errorf("%s: the file is %s with no line ends or record headers, and no record length stands out; try it with its layout (%s)",
				stream.Name(), cmp.Or(format.Encoding, "text"), remedy.Layout)
		}
		return refusal
	})
}

// suggestedLength returns the record length that a refusal suggests, or 0.
func suggestedLength(refusal error) int {
	for _, choice := range remedy.Choices(refusal) {
		length, err := strconv.Atoi(choice.Value)
		if choice.Setting == remedy.RecordLength && err == nil {
			return length
		}
	}
	return 0
}

// Misfits returns the reasons to think that the layout is not the file's. A few bad records are no such reason.
func (f *Findings) Misfits() []string {
	var reasons []string
	if f.LayoutLength > 0 {
		reasons = append(reasons, fmt.Sprintf("the records are %d long, and the layout is %d long", f.Format.RecordLength, f.LayoutLength))
	}
	for _, shift := range f.Shifts {
		reasons = append(reasons, shift.String())
	}
	// One or two records prove nothing about a layout.
	if len(reasons) == 0 && f.Format.Table() == nil && f.BadRecords > 2 && f.BadRecords*2 > f.Records {
		reasons = append(reasons, fmt.Sprintf("%d of the %d records have a bad value", f.BadRecords, f.Records))
	}
	return reasons
}
