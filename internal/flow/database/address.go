package database

import (
	"strings"
)

const sqlitePrefix = "sqlite:"

// IsAddress reports whether a command's argument names a database instead of a file.
func IsAddress(argument string) bool {
	return strings.HasPrefix(argument, sqlitePrefix) || isPostgres(argument)
}

// SQLitePath returns the file of a SQLite address.
func SQLitePath(address string) (path string, isSQLite bool) {
	return strings.CutPrefix(address, sqlitePrefix)
}

func isPostgres(address string) bool {
	return strings.HasPrefix(address, "postgres://") || strings.HasPrefix(address, "postgresql://")
}

// Name returns an address as messages, logs and pages may show it: without its password, and without its options,
// which can hold one too. It leaves a file's path as it is.
func Name(address string) string {
	scheme, rest, isURL := strings.Cut(address, "://")
	switch {
	case strings.HasPrefix(address, sqlitePrefix):
		return address
	case !isURL && strings.Contains(address, "password="):
		return address[:strings.Index(address, "password=")] + "password=..."
	case !isURL && strings.HasPrefix(strings.ToLower(address), "postgres") && strings.Contains(address, ":") && strings.Contains(address, "@"):
		return address[:strings.Index(address, ":")] + ":..." // A slash is missing from this address.
	case !isURL:
		return address
	case hasStrayAt(rest):
		return scheme + "://..."
	}
	user := ""
	credentials, place, hasUser := strings.Cut(rest, "@")
	if hasUser {
		user, _, _ = strings.Cut(credentials, ":")
		user += "@"
		rest = place
	}
	rest, _, _ = strings.Cut(rest, "?")
	return scheme + "://" + user + rest
}

// hasStrayAt reports whether an address, after its scheme, has an @ that leaves it unclear where a password ends.
func hasStrayAt(rest string) bool {
	credentials, place, hasAt := strings.Cut(rest, "@")
	return hasAt && (strings.ContainsAny(credentials, "/?#") || strings.Contains(place, "@"))
}
