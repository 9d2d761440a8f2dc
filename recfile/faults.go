package recfile

import "sync/atomic"

// OnError says what becomes of a record with a value that cannot be read.
type OnError string

// The policies. The empty one is Fail.
const (
	Fail OnError = "fail"
	Skip OnError = "skip" // leave the record out
	Null OnError = "null" // take the value as absent
)

// Faults applies a policy to data errors, and counts what it lets pass. Goroutines may share it.
// The nil Faults lets nothing pass.
type Faults struct {
	Policy          OnError
	skipped, nulled atomic.Int64
	first           atomic.Pointer[DataError]
}

// SkipsRecord reports whether the record that err is about may be left out.
func (f *Faults) SkipsRecord(err error) bool {
	return f != nil && (f.Policy == Skip || f.Policy == Null) && f.count(err, &f.skipped)
}

// NullsValue reports whether the value that err is about may be taken as absent.
func (f *Faults) NullsValue(err error) bool {
	return f != nil && f.Policy == Null && f.count(err, &f.nulled)
}

func (f *Faults) count(err error, counter *atomic.Int64) bool {
	fault, ok := asDataError(err)
	if !ok {
		return false
	}
	counter.Add(1)
	for first := f.first.Load(); first == nil || fault.precedes(first); first = f.first.Load() {
		f.first.CompareAndSwap(first, fault)
	}
	return true
}

func (e *DataError) precedes(other *DataError) bool {
	return e.File == other.File && (e.Offset < other.Offset || e.Offset == other.Offset && e.Record < other.Record)
}

// Passed returns how many records were left out and how many values nulled, and the first of those errors.
func (f *Faults) Passed() (skipped, nulled int64, first *DataError) {
	return f.skipped.Load(), f.nulled.Load(), f.first.Load()
}
