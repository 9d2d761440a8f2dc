package interp

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"amt/internal/flow/database"
	"amt/recfile"
	"amt/script/internal/restart"
)

// restartSettings returns the options that change what a run does, by their flags.
func (m *machine) restartSettings() map[string]restart.Text {
	settings := map[string]restart.Text{}
	set := func(flag, value string) {
		if value != "" {
			settings[flag] = restart.Text(value)
		}
	}
	set("--param", m.Param)
	if m.Print != "" {
		set("--print", filepath.Clean(m.Print))
	}
	for id, path := range m.Files {
		set("--file "+strings.ToLower(id), filepath.Clean(path))
	}
	for alias, address := range m.Databases {
		if alias != "" {
			set("--db "+alias, database.Name(address))
		}
	}
	if usual, _ := recfile.ParseSigns("mainframe"); m.Signs != usual {
		set("--sign", string(m.Signs))
	}
	if m.Vendor {
		set("--dialect", "vendor")
	}
	if m.EBCDIC {
		set("--collate", "ebcdic")
	}
	if m.Truncate {
		set("--overflow", "truncate")
	}
	if m.FailOnOverflow {
		set("--overflow", "fail")
	}
	return settings
}

func compareSettings(then, now map[string]restart.Text) error {
	show := func(value restart.Text) string {
		if value == "" {
			return "not given"
		}
		return strconv.Quote(string(value))
	}
	flags := slices.Concat(slices.Sorted(maps.Keys(then)), slices.Sorted(maps.Keys(now)))
	for _, flag := range flags {
		if then[flag] != now[flag] {
			return fmt.Errorf("%s was %s when the run started, and is %s now", flag, show(then[flag]), show(now[flag]))
		}
	}
	return nil
}
