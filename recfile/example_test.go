package recfile_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"strings"

	"amt/recfile"
)

// This reads two EBCDIC records, each of a name and a packed amount.
func Example() {
	layout, err := recfile.ParseInline("name:a5,amount:p5.2")
	if err != nil {
		log.Fatal(err)
	}
	content := "\xC1\x93\x84\x85\x99\x12\x34\x5C" + "\xC5\x93\x94\x40\x40\x00\x25\x0D"
	source := recfile.Source{Reader: strings.NewReader(content), Name: "trees"}
	reader, err := recfile.NewReader(source, layout, recfile.Format{Encoding: "cp037"})
	if err != nil {
		log.Fatal(err)
	}
	for {
		record, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return
		}
		if err != nil {
			log.Fatal(err)
		}
		for field := range layout.Fields() {
			value, _, err := record.AppendValue(nil, field, 0)
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf("%d %s: %s\n", record.Number, field.Name, value)
		}
	}
	// Output:
	// 1 name: Alder
	// 1 amount: 123.45
	// 2 name: Elm
	// 2 amount: -2.50
}
