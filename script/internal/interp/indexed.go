package interp

func fileFunctionTable() table { return table{title: "File functions"} }

func queryTable() table { return table{title: "Table queries"} }
