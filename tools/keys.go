package tools

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/base/decimal"
	"amt/recfile"
)

// keyFlags are -k and --collate.
type keyFlags struct {
	keys    []string
	collate string
}

func (f *keyFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringArrayVarP(&f.keys, "key", "k", nil, "a `KEY`: a field, a group or columns (1-10), with :desc to reverse it or :num to read text as a number; repeatable, or a comma list")
	f.addCollate(cmd)
}

func (f *keyFlags) addCollate(cmd *cobra.Command) {
	f.collate = "native"
	addChoice(cmd, &f.collate, "collate", "the order of text", "native", "ascii", "ebcdic")
}

// collation returns the order of text; the native one is that of the first file.
func (f *keyFlags) collation(first *recfile.Reader) *recfile.Collation {
	switch f.collate {
	case "ascii":
		return nil
	case "ebcdic":
		encoding := "cp037"
		if first.IsEBCDIC() {
			encoding = first.Format().Encoding
		}
		collation, _ := recfile.NewCollation(encoding) // Both encodings are known.
		return collation
	}
	return first.Collation()
}

// keySpec is one item of -k. Right is empty unless it was written left=right.
type keySpec struct {
	left, right string
	descending  bool
	// asNumber orders text by the number that it spells.
	asNumber bool
}

func (f *keyFlags) specs() ([]keySpec, error) {
	var specs []keySpec
	for _, item := range recfile.SplitList(f.keys...) {
		spec, err := parseKeySpec(item)
		if err != nil {
			return nil, fmt.Errorf("key %s: %w", item, err)
		}
		specs = append(specs, spec)
	}
	if len(specs) == 0 && len(f.keys) > 0 {
		return nil, errors.New("-k names no key")
	}
	return specs, nil
}

func parseKeySpec(item string) (spec keySpec, err error) {
	left, right, _ := strings.Cut(item, "=")
	spec.left, err = spec.cutSuffix(left)
	if err != nil {
		return spec, err
	}
	spec.right, err = spec.cutSuffix(right)
	return spec, err
}

// cutSuffix takes in what follows the colon of one side of a key, and returns the name before it.
func (spec *keySpec) cutSuffix(side string) (string, error) {
	parts := strings.Split(strings.TrimSpace(side), ":")
	for _, suffix := range parts[1:] {
		switch strings.ToLower(strings.TrimSpace(suffix)) {
		case "", "asc":
		case "desc", "dsc":
			spec.descending = true
		case "num":
			spec.asNumber = true
		default:
			return "", errors.New("the direction is asc, desc or dsc, and num orders text as a number")
		}
	}
	return parts[0], nil
}

// namesFields reports whether a key is more than columns, which a file of lines has too.
func (f *keyFlags) namesFields() bool {
	specs, _ := f.specs() // The command reports the error when it needs the keys.
	return slices.ContainsFunc(specs, func(spec keySpec) bool {
		_, _, isColumns := parseColumns(spec.left)
		_, _, isRightColumns := parseColumns(spec.right)
		return !isColumns || spec.right != "" && !isRightColumns
	})
}

// warnOfSingleColumns catches a key such as 29,12. Users of DFSORT mean a position and a length by it, and users of
// the Unix sort a range of fields, but here it is two keys of one column each.
func (s *session) warnOfSingleColumns(cmd *cobra.Command) {
	lists, _ := cmd.Flags().GetStringArray("key") // A command without that flag has no lists.
	for _, list := range lists {
		items := recfile.SplitList(list)
		if len(items) < 2 {
			continue
		}
		position, positionErr := strconv.Atoi(items[0])
		length, lengthErr := strconv.Atoi(items[1])
		if positionErr != nil || lengthErr != nil || position < 1 || length < 1 {
			continue
		}
		s.warn(fmt.Sprintf("-k %s means the single columns %d and %d; for position %d and length %d, write -k %d-%d",
			list, position, length, position, length, position, position+length-1))
	}
}

// appendTo appends the keys that one side's name stands for in a layout.
func (spec keySpec) appendTo(keys []recfile.Key, layout *recfile.Layout, name string) ([]recfile.Key, error) {
	first := len(keys)
	keys, err := appendKeys(keys, layout, name, spec.descending)
	for i := first; i < len(keys); i++ {
		keys[i].AsNumber = spec.asNumber && !keys[i].Field.IsNumber()
	}
	return keys, err
}

// resolve returns the keys in one layout, which may be nil.
func (f *keyFlags) resolve(layout *recfile.Layout) ([]recfile.Key, error) {
	specs, err := f.specs()
	if err != nil {
		return nil, err
	}
	var keys []recfile.Key
	for _, spec := range specs {
		if spec.right != "" {
			return nil, fmt.Errorf("key %s=%s: only compare has two layouts", spec.left, spec.right)
		}
		keys, err = spec.appendTo(keys, layout, spec.left)
		if err != nil {
			return nil, err
		}
	}
	return keys, nil
}

// appendKeys appends a key for each value of a field or group, or one for some columns.
func appendKeys(keys []recfile.Key, layout *recfile.Layout, name string, descending bool) ([]recfile.Key, error) {
	if first, last, ok := parseColumns(name); ok && !layout.IsTable() {
		if first < 1 || last < first || last > recfile.MaxRecordSize {
			return nil, fmt.Errorf("key %s: columns count from 1 to %d, the lower first", name, recfile.MaxRecordSize)
		}
		return append(keys, recfile.Key{Field: recfile.Columns(first, last), Descending: descending}), nil
	}
	if layout == nil {
		return nil, fmt.Errorf("key %s: without a layout (-l), a key is columns such as 1-10", name)
	}
	view, _ := recfile.NewView(layout, recfile.ViewOptions{}) // Only variants can make it fail.
	if _, err := view.Add(name); err != nil {
		return nil, fmt.Errorf("key: %w", err)
	}
	if len(view.Columns) == 0 {
		return nil, fmt.Errorf("key %s holds only fillers: give its columns instead", name)
	}
	for _, c := range view.Columns {
		keys = append(keys, recfile.Key{Field: c.Field, Shift: c.Shift, Descending: descending})
	}
	return keys, nil
}

func parseColumns(text string) (first, last int, ok bool) {
	from, to, isRange := strings.Cut(text, "-")
	if !isRange {
		to = from
	}
	first, err := strconv.Atoi(from)
	last, lastErr := strconv.Atoi(to)
	return first, last, err == nil && lastErr == nil
}

// memorySize is a flag such as 256M.
type memorySize int64

func addMemory(cmd *cobra.Command, size *memorySize) {
	*size = 256 << 20
	cmd.Flags().Var(size, "memory", "the most memory to sort in, such as 64M or 2G; the rest goes to TMPDIR")
}

func (m *memorySize) String() string { return strconv.FormatInt(int64(*m)>>20, 10) + "M" }

func (*memorySize) Type() string { return "SIZE" }

func (m *memorySize) Set(text string) error {
	const least = 64 << 10
	text = strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	unit := int64(1)
	if i := strings.IndexAny(text, "KMGT"); i >= 0 && i == len(text)-1 {
		unit = 1 << (10 * (1 + strings.IndexByte("KMGT", text[i])))
		text = text[:i]
	}
	amount, err := decimal.Parse(strings.TrimSpace(text))
	if err != nil || amount.Sign() <= 0 {
		return errors.New("a size is a number with K, M or G, such as 64M")
	}
	size, ok := amount.Mul(decimal.FromInt(unit)).Int64()
	if !ok {
		size = math.MaxInt64
	}
	*m = memorySize(max(size, least))
	return nil
}
