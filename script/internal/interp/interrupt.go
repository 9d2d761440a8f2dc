package interp

func interruptTable() table { return table{title: "Interrupts"} }
