package tools

import (
	"errors"
	"strconv"

	"amt/script"
)

func interruptReport(pid int, args []string) error {
	if len(args) == 1 {
		if value, err := strconv.Atoi(args[0]); err == nil {
			return script.Interrupt(pid, value)
		}
	}
	return errors.New("usage: amt script --interrupt PID VALUE, with a value from 0 to 99")
}
