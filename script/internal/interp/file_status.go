package interp

import (
	"errors"
	"io/fs"

	"amt/recfile"
	"amt/script/internal/fileid"
	"amt/script/internal/syntax"
)

// isHeeded reports whether the program could notice a failure that the status reports.
func (s status) isHeeded() bool { return s.redirect != nil || s.m.heedsStatus }

// reportFile sets the status of a statement on a whole file. A file that cannot be opened makes it false, provided
// that the program can notice. Any other fault stops the run.
func (s status) reportFile(pos syntax.Pos, err error) {
	switch {
	case err == nil:
		s.set(true, "")
	case fileid.IsOpenError(err) && s.isHeeded():
		s.reportUnopened(pos, err)
	default:
		s.m.raise(pos, err)
	}
}

// reportUnopened also warns, unless RESULTOKTO shows that the program expects the failure.
func (s status) reportUnopened(pos syntax.Pos, err error) {
	s.report(err)
	if s.redirect == nil {
		s.m.warn("%s: %s", pos, inLION(err))
		s.m.hearLatest()
	}
}

// reportRecords sets the status of a record function. A program that cannot notice a failure is stopped by it,
// except by a duplicate key.
func (s status) reportRecords(pos syntax.Pos, err error) {
	switch {
	case err == nil:
		s.set(true, "")
	case errors.Is(err, recfile.ErrDuplicate), errors.Is(err, recfile.ErrLocked) && s.redirect != nil:
		s.report(err)
	case errors.Is(err, recfile.ErrNotChanged) || !s.isHeeded():
		s.m.raise(pos, err)
	case errors.Is(err, recfile.ErrNoRecord):
		s.report(err)
	case isMissingOrForbidden(err):
		s.reportUnopened(pos, err)
	default:
		s.m.raise(pos, err)
	}
}

func isMissingOrForbidden(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission)
}

// reportSearch is reportRecords for a function that looks for a record.
func (s status) reportSearch(pos syntax.Pos, found bool, err error, otherwise string) {
	if err != nil {
		s.reportRecords(pos, err)
	} else {
		s.answer(found, otherwise)
	}
}
