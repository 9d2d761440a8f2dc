package recfile

// syncRule says on which boundary a field with SYNCHRONIZED lies.
type syncRule uint8

const (
	// syncIBM needs only a four-byte boundary for an eight-byte binary, and puts the slack bytes of a group's
	// first member before the group.
	syncIBM syncRule = iota
	// syncGnuCOBOL aligns each field on its own size, and keeps the slack bytes inside its group.
	syncGnuCOBOL
)

// alignment returns the boundary of an elementary field.
func alignment(f *Field) int {
	switch {
	case !f.aligned || !f.isRaw() || f.Size != 2 && f.Size != 4 && f.Size != 8:
		return 1
	case f.Kind == Float, f.Kind == Binary && f.syncRule == syncGnuCOBOL:
		return f.Size
	case f.Kind == Binary:
		return min(f.Size, 4)
	}
	return 1
}

// leadingAlignment returns the boundary on which a field or group starts.
func leadingAlignment(f *Field) int {
	switch {
	case f.startsRecord:
		return 1
	case len(f.Children) == 0:
		return alignment(f)
	case f.syncRule == syncGnuCOBOL:
		return 1
	}
	return leadingAlignment(f.Children[0])
}

// alignedOffset returns where a member starts, if the field before it ends at next. Boundaries count from the start
// of the member's own 01, which is not column 1 where several are joined.
func alignedOffset(member *Field, next int) int {
	origin := 0
	for group := member.Parent; group != nil; group = group.Parent {
		if group.startsRecord {
			origin = group.Offset
		}
	}
	return origin + roundUp(next-origin, leadingAlignment(member))
}

// padOccurrence adds the slack bytes that keep the fields of a table's later occurrences on their boundaries.
func padOccurrence(table *Field) {
	isGnu := table.syncRule == syncGnuCOBOL
	if isGnu && table.Occurs == 1 || len(table.Children) == 0 {
		return
	}
	widest := 1
	for f := range table.each {
		if isGnu && f.Kind == Group {
			widest = 1 // GnuCOBOL counts only the fields from the start of the last group on.
		}
		widest = max(widest, alignment(f))
	}
	slack := roundUp(table.Size, widest) - table.Size
	table.Size += slack
	// IBM puts the slack bytes at the end, and GnuCOBOL before the last member.
	if last := table.Children[len(table.Children)-1]; isGnu && last.Kind != Group && last.Redefines == nil {
		last.Offset += slack
	}
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
