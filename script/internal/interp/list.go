package interp

func listTable() table { return table{title: "Lists"} }
