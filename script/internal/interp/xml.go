package interp

func xmlTable() table { return table{title: "XML"} }
