package recfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/remedy"
	"amt/internal/base/suggest"
	"amt/recfile/internal/copybook"
)

// copybookRecord is the entries of one record. Entries with no 01 above them are one record, and so is an 01 with
// those that redefine it.
type copybookRecord []*copybook.Entry

// recordChoice is the records of a copybook that make up a layout.
type recordChoice struct {
	name    string
	records []copybookRecord
	// overlaid is set if the records are kinds that share one file, and not parts that follow each other.
	overlaid bool
}

func recordsOf(entries []*copybook.Entry) (records []copybookRecord) {
	for _, e := range entries {
		isWhole := e.Level == copybook.LevelRecord || e.Level == copybook.LevelStandalone
		switch {
		case e.Level == copybook.LevelStandalone && len(entries) > 1:
		case len(records) > 0 && (!isWhole || e.Redefines.Text != ""):
			records[len(records)-1] = append(records[len(records)-1], e)
		default:
			records = append(records, copybookRecord{e})
		}
	}
	return records
}

// chooseRecords reads the part of FILE:RECORD after the colon. See LoadCopybook.
func chooseRecords(entries []*copybook.Entry, wanted string) (recordChoice, error) {
	records := recordsOf(entries)
	var names []string
	for _, record := range records {
		names = append(names, record[0].Name)
	}
	takesAll := wanted == "" || wanted == "*" || wanted == "+"
	switch {
	case takesAll && len(records) == 0:
		return recordChoice{}, errors.New("has only level 77 items; name one as FILE:NAME")
	case wanted == "" && len(records) > 1:
		return recordChoice{}, remedy.Errorf("describes several records; name one as FILE:RECORD (%s), join them as FILE:+, or tell them apart with %s",
			strings.Join(names, ", "), remedy.Variant)
	case takesAll:
		return recordChoice{records: records, overlaid: wanted == "*" && len(records) > 1}, nil
	case strings.Contains(wanted, ",") && strings.Contains(wanted, "+"):
		return recordChoice{}, fmt.Errorf("cannot have its records both overlaid and joined, as in %s", wanted)
	}
	choice := recordChoice{overlaid: strings.Contains(wanted, ",")}
	for name := range strings.SplitSeq(strings.ReplaceAll(wanted, "+", ","), ",") {
		i := slices.IndexFunc(entries, func(e *copybook.Entry) bool { return e.Name != "" && FoldName(e.Name) == FoldName(name) })
		if i < 0 {
			return recordChoice{}, fmt.Errorf("has no record %s%s", name, suggest.Choices(name, names))
		}
		alone := *entries[i]
		alone.Redefines = copybook.Word{}
		choice.records = append(choice.records, copybookRecord{&alone})
	}
	if len(choice.records) == 1 {
		choice.name = choice.records[0][0].Name
	}
	return choice, nil
}

// recordFields returns the outermost fields of the chosen records.
func (b *copybookBuilder) recordFields(choice recordChoice) (all []*Field, fault *copybook.Error) {
	for _, record := range choice.records {
		fields, fault := b.fields(record, copybook.Entry{})
		if fault != nil {
			return nil, fault
		}
		if choice.overlaid && record[0].Level != copybook.LevelRecord && len(fields) > 1 {
			fields = []*Field{{Kind: Group, Children: fields}}
			b.entries[fields[0]] = &copybook.Entry{Position: record[0].Position}
		}
		for _, f := range fields {
			f.startsRecord = len(choice.records) > 1
			if choice.overlaid && len(all) > 0 {
				f.Redefines = all[0]
			}
			all = append(all, f)
		}
	}
	return all, nil
}

// checkOverlaidTables refuses a record whose fields would move with a table's count, since a table that shares its
// storage is always taken at its full size.
func (b *copybookBuilder) checkOverlaidTables(layout *Layout) *copybook.Error {
	for _, record := range layout.Root.Children {
		for table := range record.each {
			if table.DependsOn != nil && (table.Offset+table.Extent() < record.Offset+record.Size || len(table.tables()) > 1) {
				return b.entries[table].Errorf("other fields follow the table %s, so %s cannot be read together with other records; name it alone as FILE:RECORD",
					table.Label(), record.Label())
			}
		}
	}
	return nil
}

// longestInDescription returns the size of the longest record of a file description (FD), or with nil of those that lie in none.
func longestInDescription(entries []*copybook.Entry, description *copybook.FileDescription, dialect Dialect) (size int) {
	if description != nil {
		size = min(description.RecordSize, MaxRecordSize)
	}
	records := recordsOf(entries)
	if len(records) == 1 {
		return size
	}
	for _, record := range records {
		if record[0].Description != description {
			continue
		}
		// A fault in a record that was not asked for does not count.
		if layout, fault := newCopybookBuilder(dialect).build(recordChoice{records: []copybookRecord{record}}); fault == nil {
			size = max(size, layout.Size)
		}
	}
	return size
}
