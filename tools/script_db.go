package tools

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"amt/internal/flow/database"
)

// databaseAddresses reads the values of --db. The report's own database has the empty alias.
func databaseAddresses(values []string) (map[string]string, error) {
	addresses := map[string]string{}
	for _, value := range values {
		alias, address := "", value
		if !database.IsAddress(value) {
			alias, address, _ = strings.Cut(value, "=")
		}
		// The value is not repeated, since a mistyped address may hold a password anywhere.
		if !database.IsAddress(address) {
			return nil, errors.New("--db takes sqlite:FILE or postgres://USER@HOST/DATABASE, perhaps after ALIAS=")
		}
		alias = strings.ToLower(alias)
		if other, isTaken := addresses[alias]; isTaken && other != address {
			return nil, fmt.Errorf("--db gives two addresses for %s: %s and %s", cmp.Or(alias, "the report's own database"), database.Name(other), database.Name(address))
		}
		addresses[alias] = address
	}
	return addresses, nil
}
