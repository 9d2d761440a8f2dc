package script

import "amt/script/internal/interp"

// Finding is a fault of a program, or a warning about it.
type Finding struct {
	// File is the program or a file that it uses. Line and Column count from 1, the column in characters.
	File         string
	Line, Column int
	// IsWarning says that the program can run in spite of it.
	IsWarning bool
	// Code is the kind: fault, unsupported or no-main; or for a warning, unused-variable, unreachable,
	// result-never-set, status-length or doubtful.
	Code    string
	Message string
	// Unsupported is the name of what amt lacks, in capitals, if that is the Code.
	Unsupported string
	// Excerpt is the source line, and below it a caret.
	Excerpt string
}

// Check is Compile for a program that is not to be run. It returns all faults, and also warnings of what is legal and
// yet probably a mistake. Its error means that the program could not be checked.
func Check(name string, source []byte, options Options) ([]Finding, error) {
	found, err := interp.Check(name, source, interp.Options(options))
	var findings []Finding
	for _, finding := range found {
		findings = append(findings, Finding(finding))
	}
	return findings, err
}
