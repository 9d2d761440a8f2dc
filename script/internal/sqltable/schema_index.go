package sqltable

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"amt/internal/flow/database"
)

// chooseIdentity takes lionrecno, or else the first unique key that no row lacks, or else the row's address.
func (t *Table) chooseIdentity(existing []database.Index) error {
	t.isAddressed = false
	if t.recordNumber >= 0 {
		t.identity = []int{t.recordNumber}
		t.columns[t.recordNumber].content = plainContent
		return nil
	}
	for _, candidate := range t.uniqueKeys(existing) {
		var lacking []string
		for _, n := range candidate {
			lacking = append(lacking, t.columns[n].sql+" is null")
		}
		isLacked, err := t.hasRow(strings.Join(lacking, " or "))
		if err != nil {
			return err
		}
		if !isLacked {
			t.identity = candidate
			for _, n := range candidate {
				t.columns[n].isKey = true
			}
			return nil
		}
	}
	address, isStable := t.session.dialect.rowAddress()
	t.isAddressed = !isStable
	t.identity = nil
	for _, c := range address {
		t.identity = append(t.identity, len(t.columns))
		t.columns = append(t.columns, c)
	}
	return nil
}

// uniqueKeys returns the columns of each unique index, of the program or of the database, that could be an identity.
func (t *Table) uniqueKeys(existing []database.Index) (candidates [][]int) {
	consider := func(columns []int) {
		isUnfit := func(n int) bool { return n < 0 || t.columns[n].content == oddContent || t.columns[n].IsFloat() }
		if !slices.ContainsFunc(columns, isUnfit) {
			candidates = append(candidates, columns)
		}
	}
	for _, index := range t.Indexes {
		var columns []int
		for _, key := range index.Keys {
			columns = append(columns, key.Field)
		}
		if index.Unique {
			consider(columns)
		}
	}
	for _, index := range existing {
		var columns []int
		for _, key := range index.Keys {
			columns = append(columns, slices.IndexFunc(t.columns, func(c *column) bool { return c.Name == key.Column }))
		}
		if index.Unique && index.IsGeneral {
			consider(columns)
		}
	}
	return candidates
}

// bindIndex makes an index, unless the table has one that does the same under any name.
func (t *Table) bindIndex(index *Index, existing []database.Index, mayCreate bool) error {
	var keys []database.IndexKey
	for _, key := range index.Keys {
		c := t.columns[key.Field]
		c.isKey = key.Field != t.recordNumber
		c.isInUnique = c.isInUnique || index.Unique
		keys = append(keys, database.IndexKey{Column: c.Name, Descending: key.Descending})
	}
	serves := func(other database.Index) bool {
		hasKeys := other.IsGeneral && len(other.Keys) >= len(keys) && slices.Equal(other.Keys[:len(keys)], keys)
		return hasKeys && (!index.Unique || other.Unique && len(other.Keys) == len(keys))
	}
	switch {
	case slices.ContainsFunc(existing, serves):
		return nil
	case !mayCreate:
		return errMissing
	}
	return t.createIndex(index)
}

func (t *Table) createIndex(index *Index) error {
	name, err := t.freeName(database.ColumnName(index.Name))
	if err != nil {
		return err
	}
	kind := "index"
	keys := index.Keys
	if index.Unique {
		kind = "unique index"
	} else if t.identity[0] < len(t.Fields) || t.recordNumber >= 0 {
		keys = t.withIdentity(keys)
	}
	var spelled []string
	for _, key := range keys {
		spelled = append(spelled, t.session.dialect.stored(t.columns[key.Field])+direction(key.Descending))
	}
	err = t.session.conn.Exec(fmt.Sprintf("create %s %s on %s (%s)", kind, database.Quote(name), t.sqlName, strings.Join(spelled, ", ")))
	if errors.Is(err, database.ErrDuplicate) {
		return t.errorf("has rows with the same key, so the unique index %s cannot be made", index.Name)
	}
	return err
}

// freeName returns a name for an index. All tables of a database share these names.
func (t *Table) freeName(wanted string) (string, error) {
	const longest = 55 // This leaves room for a number within PostgreSQL's limit.
	wanted = strings.ToValidUTF8(wanted[:min(len(wanted), longest)], "")
	name := wanted
	for n := 2; ; n++ {
		isTaken, err := t.session.conn.HasName(name)
		if err != nil || !isTaken {
			return name, err
		}
		name = wanted + "_" + strconv.Itoa(n)
	}
}

func (t *Table) markUniqueColumns(existing []database.Index) {
	for _, index := range existing {
		for _, c := range t.columns {
			// An expression or a condition may depend on any column.
			dependsOn := func(key database.IndexKey) bool { return key.Column == c.Name || key.Column == "" }
			if index.Unique && (!index.IsGeneral || slices.ContainsFunc(index.Keys, dependsOn)) {
				c.isInUnique = true
			}
		}
	}
}
