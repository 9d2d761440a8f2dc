// Package pipeline walks the records of files and does a job with them. It knows nothing of the command line.
//
// Inputs holds the files that a job has open, and the policy for their bad records. Scan shares the batches of one file
// among Workers, and hands over their results in file order. Every goroutine that it starts has ended when it returns.
// The jobs are built on these two: Printing hands records to a sink, Totalling adds them up, and Survey describes a file.
package pipeline
