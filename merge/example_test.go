package merge_test

import (
	"fmt"
	"log"
	"strings"

	"amt/merge"
	"amt/recfile"
)

func ExampleCompare() {
	layout, err := recfile.ParseInline("id:n2,balance:n5.2")
	if err != nil {
		log.Fatal(err)
	}
	id, err := layout.Lookup("id")
	if err != nil {
		log.Fatal(err)
	}
	open := func(text string) merge.Input {
		reader, err := recfile.NewReader(recfile.Source{Reader: strings.NewReader(text)}, layout, recfile.Format{})
		if err != nil {
			log.Fatal(err)
		}
		return merge.Input{Reader: reader, Keys: []recfile.Key{{Field: id}}}
	}

	var options merge.CompareOptions
	options.Report = func(outcome *merge.Outcome) error {
		for _, change := range outcome.Changes {
			fmt.Printf("record %d: %s was %s and is %s\n", outcome.Left.Number, change.Field, change.Left.Text, change.Right.Text)
		}
		return nil
	}
	counts, err := merge.Compare(open("0110000\n0220000\n"), open("0220001\n0110000\n0330000\n"), options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d equal, %d changed, %d new\n", counts.Equal, counts.Changed, counts.RightOnly)
	// Output:
	// record 2: balance was 200.00 and is 200.01
	// 1 equal, 1 changed, 1 new
}
