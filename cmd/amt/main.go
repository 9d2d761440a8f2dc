// Command amt inspects, reconciles, sorts, searches and patches mainframe record files and XML,
// and runs LION programs.
package main

import (
	"os"

	"amt/tools"
)

func main() { os.Exit(tools.Main(os.Args)) }
