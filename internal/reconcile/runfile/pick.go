package runfile

import (
	"fmt"
	"slices"
	"strings"

	"amt/internal/base/suggest"
	"amt/internal/flow/database"
)

// LeftOut returns the names of the pairs that a partial run does not compare. Each wanted item is a pair's name, or
// several with commas between them. Without any, the run is complete.
func (f *File) LeftOut(items []string) ([]string, error) {
	if len(items) == 0 {
		return nil, nil
	}
	var names, wanted []string
	for _, pair := range f.Pairs {
		names = append(names, pair.Name)
	}
	for _, item := range items {
		if slices.Contains(names, item) {
			wanted = append(wanted, item)
		} else {
			wanted = append(wanted, strings.Split(item, ",")...)
		}
	}
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("%s has no pair %s%s", f.Mistakes.file, name, suggest.Hint(name, names))
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return slices.Contains(wanted, name) }), nil
}

// IsSecret reports whether the value of a variable may have become the password in the address of a database.
func (f *File) IsSecret(value string) bool {
	for _, pair := range f.Pairs {
		for _, address := range pair.Sides {
			if strings.Count(address, value) > strings.Count(database.Name(address), value) && value != "" {
				return true
			}
		}
	}
	return false
}
