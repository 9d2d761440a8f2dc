package restart

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"

	"amt/internal/base/safefile"
	"amt/recfile"
)

// Table is the table of restart points in a report's database.
type Table interface {
	// Name returns the name of the database, without a password.
	Name() string
	// Load returns the report's point, or nil. It waits for a commit that is under way.
	Load(report string) ([]byte, error)
	// Commit stores the point in the report's transaction and commits that, unless another run has a point there.
	Commit(report, run string, point []byte) (isStored bool, _ error)
	// Remove rolls the report's transaction back, and removes the point of a run. The empty run stands for any.
	Remove(report, run string) error
}

// Keeper stores the points of one run.
//
// With a Table, the folder still gets the run's first point, which ties it to the database, and its last.
type Keeper struct {
	*Folder
	Undo *Undo

	table Table // nil without a database
	point Point // the one that was stored last
	// left has the entries that an earlier run has left, until they are undone.
	left []storedEntry
}

// NewKeeper returns the keeper of a run. The table is nil if the report uses no database.
func NewKeeper(folder *Folder, table Table) *Keeper {
	return &Keeper{Folder: folder, table: table, Undo: &Undo{folder: folder.path}}
}

// Point returns the point that was found or stored last.
func (k *Keeper) Point() *Point { return &k.point }

func (k *Keeper) databaseName() Text {
	if k.table == nil {
		return ""
	}
	return Text(k.table.Name())
}

// Where says where the points are, for a message.
func (k *Keeper) Where() string {
	if k.table == nil {
		return k.File(pointFile)
	}
	return k.table.Name()
}

// Find looks for the point of an earlier run, and reports whether there is one. A run that stopped before it had
// changed anything has left none.
func (k *Keeper) Find() (bool, error) {
	point, err := k.load()
	if err == nil && (point == nil || !point.Ended) {
		point, err = k.findInTable(point)
	}
	if err != nil || point == nil {
		return false, err
	}
	k.point = *point
	k.Undo.begin(point.Number)
	k.left, err = k.Undo.entries()
	k.Undo.hasReachedOut = slices.ContainsFunc(k.left, func(e storedEntry) bool { return !k.Undo.isOwn(e.Path) })
	return !k.IsUntouched(), err
}

// findInTable returns the point that counts, given the one in the folder, which may be nil.
func (k *Keeper) findInTable(own *Point) (*Point, error) {
	if own != nil && (own.Database == "") != (k.table == nil) {
		return nil, errors.New("the program has changed: one version of it uses a database, and the other does not")
	}
	if k.table == nil {
		return own, nil
	}
	data, err := k.table.Load(k.report)
	switch {
	case err != nil, data == nil && own == nil:
		return nil, err
	case data == nil:
		return nil, fmt.Errorf("%s is of a run on %s, and %s has no restart point of that run", k.path, own.Database, k.table.Name())
	}
	stored, err := decode[Point](data, "the restart point in "+k.table.Name())
	switch {
	case err != nil:
		return nil, err
	case own != nil && own.Run == stored.Run:
		return stored, nil
	case own == nil && stored.Number == 0 && stored.Directory == workingFolder():
		return stored, nil // That run was killed within Begin.
	}
	return nil, fmt.Errorf("%s has the restart point of a run in %s, which needs the folder %s that it made there; that run may still be under way",
		k.table.Name(), stored.Directory, k.path)
}

func workingFolder() Text {
	folder, _ := os.Getwd() // It is only compared and shown.
	return Text(safefile.Canonical(folder))
}

// Begin discards the point that was found, and stores the first of a new run.
func (k *Keeper) Begin(program string, settings map[string]Text) error {
	if err := k.Discard(); err != nil {
		return err
	}
	point := k.firstPoint(program, settings)
	if k.table != nil {
		if err := k.commit(&point); err != nil {
			return err
		}
	}
	k.point = point
	k.left = nil
	k.Undo.begin(0)
	return errors.Join(k.store(&point), safefile.SyncDir("."))
}

// BeginEnded takes the place of Begin and SaveEnd for a report that has ended without needing a point.
func (k *Keeper) BeginEnded(program string, settings map[string]Text, state State) error {
	k.point = k.firstPoint(program, settings)
	return errors.Join(k.SaveEnd(state), safefile.SyncDir("."))
}

func (k *Keeper) firstPoint(program string, settings map[string]Text) Point {
	return Point{Version: version, Run: rand.Text(), Directory: workingFolder(), Database: k.databaseName(), Program: program, Settings: settings}
}

func (k *Keeper) commit(point *Point) error {
	data, err := json.Marshal(point)
	if err != nil {
		return err
	}
	isStored, err := k.table.Commit(k.report, point.Run, data)
	if err == nil && !isStored {
		return fmt.Errorf("another run of the report %s is using %s, and one with SRN can only run once at a time", k.report, k.table.Name())
	}
	return err
}

// Save puts the files on disk and stores a point, which commits the database. Flush the files first.
func (k *Keeper) Save(state State) error { return k.save(state, false) }

// SaveEnd is Save for the end of the report. Call Finish when there is nothing left to do.
func (k *Keeper) SaveEnd(state State) error {
	if err := k.save(state, true); err != nil || k.table == nil {
		return err
	}
	return k.LeaveTable()
}

// LeaveTable moves the point of a report that has ended to the folder, so that Finish needs no database.
func (k *Keeper) LeaveTable() error {
	if k.table == nil {
		return nil
	}
	if err := k.store(&k.point); err != nil {
		return err
	}
	err := k.table.Remove(k.report, k.point.Run)
	k.table = nil
	return err
}

func (k *Keeper) save(state State, hasEnded bool) error {
	if err := k.Undo.sync(); err != nil {
		return err
	}
	point := k.point
	point.Number++
	point.State = state
	point.Ended = hasEnded
	store := k.store
	if k.table != nil {
		store = k.commit
	}
	if err := store(&point); err != nil {
		return err
	}
	k.point = point
	hasEntries := k.Undo.count > 0
	k.Undo.begin(point.Number)
	if !hasEntries {
		return nil
	}
	return k.Undo.clear()
}

// CheckRecoverable returns an error if work has been committed since the point that Find has found.
func (k *Keeper) CheckRecoverable() error {
	for _, e := range k.left {
		if e.Kind == wasCommitted {
			return fmt.Errorf("%s, and going back would apply those changes twice", e.Reason)
		}
	}
	return nil
}

// WillUndo reports whether Recover will change a file.
func (k *Keeper) WillUndo(path string) bool {
	key := k.Undo.keys.Of(path)
	for _, e := range k.left {
		if k.Undo.keys.Of(string(e.Path)) == key {
			return true
		}
	}
	return false
}

// Recover undoes what was done to files after the point that Find has found, except for adding to those that were
// open then. Their extents are in the point.
func (k *Keeper) Recover(disk *recfile.Files) error {
	if err := undo(k.left, disk); err != nil {
		return err
	}
	k.left = nil
	return k.Undo.clear()
}

// IsUntouched reports whether the run has neither committed anything nor changed a file.
func (k *Keeper) IsUntouched() bool { return k.point.Number == 0 && !k.Undo.hasReachedOut }

// Discard removes the point that was found or stored, and leaves the files as they are. Another run may have stored
// one since Find, which stays.
func (k *Keeper) Discard() error {
	if err := k.empty(false); err != nil || k.table == nil || k.point.Run == "" {
		return err
	}
	return k.table.Remove(k.report, k.point.Run)
}

// DiscardAny takes the place of Find, and removes the report's point even if that cannot be read.
func (k *Keeper) DiscardAny() error {
	if err := k.empty(false); err != nil || k.table == nil {
		return err
	}
	return k.table.Remove(k.report, "")
}

// Finish removes the point of a report that has ended.
func (k *Keeper) Finish() error { return k.empty(true) }
