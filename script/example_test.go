package script_test

import (
	"context"
	"fmt"
	"os"

	"amt/script"
)

func Example() {
	const source = `
		price : signed 7.2 value 19.99
		total : signed 9.2
		total := round (price * 3 * 1.21)
		sme ('With tax:', total)
	`
	program, err := script.Compile("invoice.lion", []byte(source), script.Options{Stdout: os.Stdout})
	if err == nil {
		err = program.Run(context.Background())
	}
	if err != nil {
		fmt.Println(err)
	}
	// Output: With tax: 72.56
}
