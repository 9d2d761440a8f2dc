// Package signoff draws the results of comparisons for those who must vouch for them.
//
// It reads a [reconcile.Result] or a [reconcile.Outcome] and nothing else, so it knows neither the command line nor the files. A page is one
// HTML file that loads nothing from elsewhere, and its size is bounded whatever the files held. Every value passes
// through one function that escapes it, so that data never becomes markup. A run is also written as JUnit.
package signoff
