package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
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

// open does what each of the reader's refusals and warnings suggests, and starts over.
func (f *Findings) open(stream *source.Stream, description source.Description) (*recfile.Reader, error) {
	rewind, forget, err := stream.Remember(description)
	if err != nil {
		return nil, err
	}
	defer forget()
	for {
		reader, refusal := stream.Records(description)
		if f.amend(&description, errors.Join(refusal, errors.Join(f.Notes...))) {
			f.Notes = nil
			rewind()
			continue
		}
		if _, isUnseparated := errors.AsType[*recfile.LengthError](refusal); isUnseparated && description.Layout == nil {
			return nil, remedy.Errorf("%s: the file is %s with no line ends or record headers, and no record length stands out; try it with its layout (%s)",
				stream.Name(), cmp.Or(description.Format.Encoding, "text"), remedy.Layout)
		}
		return reader, refusal
	}
}

// amend gives a description the encoding or the record length that a complaint suggests, and reports whether it did.
func (f *Findings) amend(description *source.Description, complaint error) bool {
	format := &description.Format
	if errors.Is(complaint, recfile.ErrLooksEBCDIC) && format.Encoding == "" {
		format.Encoding = "cp037"
		return true
	}
	length := suggestedLength(complaint)
	if length == 0 || format.RecordLength > 0 {
		return false
	}
	format.RecordLength = length
	if layout := description.Layout; layout != nil && !layout.IsPartial() {
		f.LayoutLength = layout.Size
	}
	return true
}

// suggestedLength returns the record length that a complaint suggests, or 0.
func suggestedLength(complaint error) int {
	for _, choice := range remedy.Choices(complaint) {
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
	// A shift says more than the reader's warning of the same misfit.
	isMisfit := func(note error) bool { return errors.Is(note, remedy.ErrWrongLayout) }
	if i := slices.IndexFunc(f.Notes, isMisfit); i >= 0 && len(reasons) == 0 {
		reasons = append(reasons, strings.TrimPrefix(f.Notes[i].Error(), f.Name+": "))
	}
	// One or two records prove nothing about a layout.
	if len(reasons) == 0 && f.Format.Table() == nil && f.BadRecords > 2 && f.BadRecords*2 > f.Records && !f.lacksVariants() {
		reasons = append(reasons, fmt.Sprintf("%d of the %d records have a bad value", f.BadRecords, f.Records))
	}
	return reasons
}

// lacksVariants reports whether the first bad value lies in a REDEFINES branch that its record may not use.
func (f *Findings) lacksVariants() bool {
	fault := f.FirstFault()
	return fault != nil && slices.Contains(remedy.Choices(fault), remedy.Choice{Setting: remedy.Variant})
}
