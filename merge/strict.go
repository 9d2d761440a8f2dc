package merge

import (
	"fmt"
	"strings"

	"amt/internal/base/phrase"
	"amt/internal/base/remedy"
)

// tellUnpaired warns of the fields that only one layout has. A strict comparison fails instead.
func (c *comparison) tellUnpaired() error {
	const mostNames = 8
	unpaired := c.differ.unpaired
	if len(unpaired) == 0 {
		return nil
	}
	var names []string
	for _, field := range unpaired[:min(len(unpaired), mostNames)] {
		if c.Strict {
			field.name += [...]string{" of the first file", " of the second file"}[field.side]
		}
		names = append(names, field.name)
	}
	list := strings.Join(names, ", ") + phrase.More(len(unpaired)-mostNames)
	if c.Strict {
		return remedy.Errorf("no partner for %s; pair such fields with %s, or leave them out with %s", list, remedy.Map, remedy.Setting("ignore"))
	}
	c.warn(fmt.Errorf("not compared, as the other layout has no such field: %s", list))
	return nil
}

// tellHidden warns of the differences that no compared field shows. A strict comparison fails instead.
func (c *comparison) tellHidden() error {
	if c.hiddenChanges == 0 {
		return nil
	}
	warning := remedy.Errorf("%d equal pairs differ in bytes that only another REDEFINES branch describes: choose it with %s", c.hiddenChanges, remedy.Variant)
	if c.Strict {
		return warning
	}
	c.warn(warning)
	return nil
}
