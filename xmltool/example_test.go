package xmltool_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"amt/xmltool"
)

const orders = `<orders><order id='1' status='open'>12.50</order><order id='2' status='paid'>7.00</order></orders>`

func Example() {
	query, err := xmltool.Compile(`//order[@status="open"]`, xmltool.Names{})
	if err != nil {
		log.Fatal(err)
	}
	err = query.Values(xmltool.Source{Reader: strings.NewReader(orders)}, func(amount string) error {
		_, err := fmt.Println(amount)
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: 12.50
}

func ExampleQuery_Edit() {
	query, err := xmltool.Compile(`//order[@id=1]/@status`, xmltool.Names{})
	if err != nil {
		log.Fatal(err)
	}
	change, err := xmltool.SetValue("paid")
	if err != nil {
		log.Fatal(err)
	}
	edited, err := query.Edit(xmltool.Source{Reader: strings.NewReader(orders)}, change)
	if err != nil {
		log.Fatal(err)
	}
	if err := edited.Write(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output: <orders><order id='1' status='paid'>12.50</order><order id='2' status='paid'>7.00</order></orders>
}
