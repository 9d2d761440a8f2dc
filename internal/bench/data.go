//go:build unix

package main

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
)

const (
	textLayout   = "id:n10,name:a30,city:a20,amount:n11.2,day:n8,ref:a20"
	packedLayout = "id:p10,name:a30,city:a20,amount:p11.2,day:p8,ref:a20"
)

// derivedData runs in other processes, since a child's peak memory starts from that of its parent.
const derivedData = `set -e
shuf a.dat >a.shuffled
shuf b.dat >b.shuffled
amt read a.dat -l $L --to csv | amt write --from csv -l $PACKED -e cp037 >a.ebcdic`

var (
	cities = []string{"DELFT", "AMSTERDAM", "DEN HAAG", "UTRECHT", "GRONINGEN", "EINDHOVEN", "BERGEN OP ZOOM", "URK"}
	words  = []string{"Harbour", "Canal", "Tulip", "Polder", "Dune", "Mill", "Ferry", "Bakery", "Cycles", "Exports", "Dairy", "Wholesale"}
)

func pick(random *rand.Rand, from []string) string { return from[random.IntN(len(from))] }

// generate writes a.dat, b.dat with 2% of its lines dropped and 2% changed, orders.xml, and names.dat.
func generate(dir string, lines int) error {
	random := rand.New(rand.NewPCG(1, 2))
	err := writeFile(dir, "a.dat", func(a *bufio.Writer) error {
		return writeFile(dir, "b.dat", func(b *bufio.Writer) error {
			writeAccounts(a, b, random, lines)
			return nil
		})
	})
	ordersErr := writeFile(dir, "orders.xml", func(w *bufio.Writer) error {
		writeOrders(w, random, lines/4)
		return nil
	})
	namesErr := writeFile(dir, "names.dat", func(w *bufio.Writer) error {
		writeNames(w, random, lines)
		return nil
	})
	return errors.Join(err, ordersErr, namesErr)
}

func writeFile(dir, name string, write func(*bufio.Writer) error) error {
	file, err := os.Create(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file)
	return errors.Join(write(w), w.Flush(), file.Close())
}

func writeAccounts(a, b *bufio.Writer, random *rand.Rand, lines int) {
	var line []byte
	for i, id := 0, 0; i < lines; i++ {
		id += 1 + random.IntN(9)
		line = appendAccount(line[:0], random, id, pick(random, words)+" "+pick(random, words))
		_, _ = a.Write(line) // Flush reports a failure
		const amountDigit = 68
		switch random.IntN(50) {
		case 0:
			continue
		case 1:
			line[amountDigit] ^= 1
		}
		_, _ = b.Write(line)
	}
}

// writeNames writes accounts whose names are drawn from half as many as there are lines, for a total with many groups.
func writeNames(w *bufio.Writer, random *rand.Rand, lines int) {
	var line []byte
	for i := range lines {
		n := random.IntN(max(lines/2, 1))
		name := fmt.Sprintf("%s %s %d", words[n%len(words)], words[n/len(words)%len(words)], n/len(words)/len(words))
		line = appendAccount(line[:0], random, i+1, name)
		_, _ = w.Write(line) // Flush reports a failure
	}
}

func appendAccount(dst []byte, random *rand.Rand, id int, name string) []byte {
	return fmt.Appendf(dst, "%010d%-30s%-20s%011d2026%02d%02dREF%017d\n", id, name,
		pick(random, cities), random.IntN(1e8), 1+random.IntN(12), 1+random.IntN(28), random.Int64N(1e17))
}

func writeOrders(w *bufio.Writer, random *rand.Rand, orders int) {
	const order = `  <order id="%d" status="%s">
    <customer>%s %s</customer>
    <city>%s</city>
    <amount>%d.%02d</amount>
    <placed>2026-%02d-%02d</placed>
  </order>
`
	_, _ = w.WriteString("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<orders>\n")
	for i := range orders {
		_, _ = fmt.Fprintf(w, order, i+1, pick(random, []string{"open", "paid", "shipped"}), pick(random, words), pick(random, words),
			pick(random, cities), random.IntN(1e5), random.IntN(100), 1+random.IntN(12), 1+random.IntN(28))
	}
	_, _ = w.WriteString("</orders>\n")
}
