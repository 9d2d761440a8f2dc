package script

import "amt/script/internal/mailbox"

// Interrupt makes the program that runs in another process of this user call its INTERRUPT routine, with a
// value from 0 to 99. It returns once that process has taken the value.
func Interrupt(pid, value int) error { return mailbox.Send(pid, value) }
