// Package reconcile turns a comparison that somebody asked for into a result that can be vouched for.
//
// A [Job] names two files, says how each is read and what is compared, and holds the writers that get the
// differences. [Run] opens the files, lets package merge pair and compare their records, and passes each difference
// to the job's reporters: the listing, and the sample that a page is later drawn from. It returns a [Result], which
// is plain data.
//
// A run is many jobs. Each may be given the [Entry] rows of a file of accepted differences, which are taken out before
// the reporters hear of them. The jobs' results, each with its [Verdict], make up the run's [Outcome].
//
// The package knows nothing of the command line, and it commits no file: its caller makes the writers, and commits
// them once Run has succeeded.
package reconcile
