// Plainsql is the peer of the benchmark's rows on LION's tables. It does what programs/table_loop.lion and
// programs/table_post.lion do, on the same drivers and with amounts in whole cents. The jobs loop and post call the
// drivers directly, which is the fastest way. The job scan is loop through database/sql, which is the usual one.
//
//	plainsql loop|scan|post ADDRESS
package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
)

const (
	selectAll = "select city, amount from account order by lionrecno"
	selectOne = "select amount, lionrecno from account where id = $1"
	updateOne = "update account set amount = $1 where lionrecno = $2"
)

type database interface {
	begin() error
	commit() error
	// each passes over all rows.
	each(visit func(city, amount []byte)) error
	// change stores what newAmount makes of an account's amount, if there is such an account.
	change(id int64, newAmount func(old []byte) []byte) error
}

// tally is what each job prints.
type tally struct{ rows, cents int64 }

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "plainsql:", err)
		os.Exit(2)
	}
}

func run(args []string) error {
	jobs := map[string]func(string, *tally) error{"loop": loop, "scan": scan, "post": post}
	if len(args) != 2 || jobs[args[0]] == nil {
		return errors.New("usage: plainsql loop|scan|post ADDRESS")
	}
	var t tally
	if err := jobs[args[0]](args[1], &t); err != nil {
		return err
	}
	_, err := fmt.Printf("%d %s\n", t.rows, appendCents(nil, t.cents))
	return err
}

func open(address string) (database, error) {
	if path, isSQLite := strings.CutPrefix(address, "sqlite:"); isSQLite {
		return openSQLite(path)
	}
	return openPostgres(address)
}

func loop(address string, t *tally) error {
	db, err := open(address)
	if err != nil {
		return err
	}
	return db.each(t.addIfDelft)
}

func (t *tally) addIfDelft(city, amount []byte) {
	if string(city) == "DELFT" {
		t.rows++
		t.cents += parseCents(amount)
	}
}

func post(address string, t *tally) error {
	db, err := open(address)
	if err != nil {
		return err
	}
	keys, err := os.Open("account.keys")
	if err != nil {
		return err
	}
	if err := db.begin(); err != nil {
		return err
	}
	var text []byte
	add := func(old []byte) []byte {
		cents := parseCents(old) + 125
		t.rows++
		t.cents += cents
		text = appendCents(text[:0], cents)
		return text
	}
	lines := bufio.NewScanner(keys)
	for lines.Scan() {
		id, err := strconv.ParseInt(lines.Text(), 10, 64)
		if err != nil {
			return err
		}
		if err := db.change(id, add); err != nil {
			return err
		}
	}
	return errors.Join(lines.Err(), db.commit())
}

// parseCents reads an amount with two decimals and no sign.
func parseCents(amount []byte) (cents int64) {
	whole, decimals, _ := bytes.Cut(amount, []byte("."))
	for _, digits := range [...][]byte{whole, decimals} {
		for _, digit := range digits {
			cents = cents*10 + int64(digit-'0')
		}
	}
	return cents
}

func appendCents(dst []byte, cents int64) []byte {
	dst = strconv.AppendInt(dst, cents/100, 10)
	return append(dst, '.', byte('0'+cents/10%10), byte('0'+cents%10))
}
