package interp

func printTable() table { return table{title: "Printing"} }
