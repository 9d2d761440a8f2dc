//go:build !linux

package osfile

import (
	"errors"
	"os"
)

// InMemory returns an empty file that needs no folder, which only Linux has.
func InMemory() (*os.File, error) { return nil, errors.ErrUnsupported }
