package interp

import (
	"maps"
	"slices"
)

// Entry is one built-in as the reference shows it.
type Entry struct {
	Chapter, Signature, Help string
	Ours                     bool
}

// Reference lists all that is built in, chapter by chapter.
func Reference() []Entry {
	var entries []Entry
	for _, t := range tables() {
		for _, host := range t.types {
			entries = append(entries, Entry{t.title, host.signature, host.help, host.ours})
		}
		builtins := slices.Concat(t.forms, t.functions, t.items)
		for _, owner := range slices.Sorted(maps.Keys(t.members)) {
			builtins = append(builtins, t.members[owner]...)
		}
		for _, b := range builtins {
			entries = append(entries, Entry{t.title, b.signature, b.help, b.ours})
		}
	}
	return entries
}
