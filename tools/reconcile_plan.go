package tools

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"amt/internal/base/charset"
	"amt/internal/base/suggest"
	"amt/internal/flow/outfile"
	"amt/internal/reconcile"
	"amt/internal/reconcile/runfile"
	"amt/recfile"
	"amt/script"
)

// plannedPair is a pair of a run file, with its settings made into the flags of compare.
type plannedPair struct {
	*runfile.Pair
	compareOptions
	cmd *cobra.Command
	// optional lists the fields that only the defaults name. Not every pair need have them.
	optional []string
}

// planner turns a run file into comparisons, and notes what is wrong with it.
type planner struct {
	*runfile.File
	defaultsAreXML bool
}

func planPairs(file *runfile.File) (pairs []*plannedPair) {
	p := planner{File: file}
	// The defaults must be right even where every pair has settings of its own.
	blank := newPlannedPair(nil)
	for _, setting := range file.Defaults {
		p.set(blank, setting)
	}
	p.defaultsAreXML = blank.documents.isXML
	for _, pair := range file.Pairs {
		pairs = append(pairs, p.plan(pair))
	}
	return pairs
}

func newPlannedPair(pair *runfile.Pair) *plannedPair {
	planned := &plannedPair{Pair: pair, cmd: new(cobra.Command)}
	planned.addFlags(planned.cmd)
	planned.strict = true
	return planned
}

func (p *planner) plan(pair *runfile.Pair) *plannedPair {
	planned := newPlannedPair(pair)
	isSound := true
	// The flags are checked after each setting, so that the one which spoils them gets the blame.
	apply := func(setting runfile.Setting) {
		if !p.set(planned, setting) || !isSound {
			return
		}
		if err := planned.check(); err != nil {
			p.Mistakes.AddError(setting.Line, err)
			isSound = false
		}
	}
	own, defaults := p.settingsOf(pair)
	for _, setting := range own {
		apply(setting)
	}
	ownNames := planned.rules.names()
	for _, setting := range defaults {
		if planned.takesDefault(setting.Key, p.defaultsAreXML) {
			apply(setting)
		}
	}
	planned.optional = slices.DeleteFunc(planned.rules.names(), func(name string) bool { return slices.Contains(ownNames, name) })
	planned.inherit(planned.cmd, pair.Sides)
	return planned
}

// settingsOf returns a pair's own settings, and the defaults that they do not replace. The one that says what kind of
// files the pair has comes first, because the meaning of the others depends on it.
func (p *planner) settingsOf(pair *runfile.Pair) (own, defaults []runfile.Setting) {
	isKind := func(setting runfile.Setting) bool { return setting.Key == reportKind || setting.Key == xmlKind }
	kinds := pair.Settings
	if !slices.ContainsFunc(kinds, isKind) {
		kinds = p.Defaults
	}
	for _, setting := range kinds {
		if isKind(setting) {
			own = append(own, setting)
		}
	}
	own = append(own, slices.DeleteFunc(slices.Clone(pair.Settings), isKind)...)
	defaults = slices.DeleteFunc(slices.Clone(p.Defaults), func(setting runfile.Setting) bool {
		return isKind(setting) || slices.ContainsFunc(own, func(other runfile.Setting) bool { return other.Key == setting.Key })
	})
	return own, defaults
}

// takesDefault is false for a default that is meant for pairs of another kind. A default key or ignore holds XPaths
// if the defaults say xml, and otherwise fields.
func (o *plannedPair) takesDefault(key string, defaultsAreXML bool) bool {
	kind := o.documents.kind()
	if !kindTakes(kind, key) {
		return false
	}
	switch strings.TrimSuffix(key, "2") {
	case "key":
		return defaultsAreXML == (kind == xmlKind) && !o.byPosition
	case "ignore":
		return defaultsAreXML == (kind == xmlKind)
	case "table", "query":
		return slices.ContainsFunc(o.Sides[:], isDatabase)
	case "layout", "encoding", "framing", "record-length", "variant":
		return kind != "" || !o.hasTwoTables()
	}
	return true
}

// hasTwoTables goes by the pair's own settings, and by the names of its files.
func (o *plannedPair) hasTwoTables() bool {
	for side, path := range o.Sides {
		if o.record[side].layout != "" || !o.record[side].tables.suggests(path) {
			return false
		}
	}
	return true
}

// set gives a flag the values of a setting, and reports whether it took them.
func (p *planner) set(pair *plannedPair, setting runfile.Setting) bool {
	flag := pair.cmd.Flags().Lookup(setting.Key)
	err := checkSetting(pair.cmd, flag, setting)
	for i := 0; err == nil && i < len(setting.Values); i++ {
		err = p.setValue(pair, flag, setting.Line, setting.Values[i])
	}
	if err != nil {
		p.Mistakes.AddError(setting.Line, err)
	}
	return err == nil
}

func checkSetting(cmd *cobra.Command, flag *pflag.Flag, setting runfile.Setting) error {
	key := setting.Key
	switch {
	case slices.Contains(runfile.OwnKeys(), key):
		return fmt.Errorf("%s belongs in a [[pair]], not in the defaults", key)
	case key == "title" || key == "accept":
		return fmt.Errorf("%s belongs at the top of the file, before the first heading", key)
	case flag == nil:
		names := runfile.OwnKeys()
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		if nearest := suggest.Nearest(key, names); nearest != "" {
			return fmt.Errorf("unknown key %s; did you mean %s?", key, nearest)
		}
		return fmt.Errorf("unknown key %s; the keys are the long flags that amt compare --help lists", key)
	case flag.Value.Type() == "bool" && !slices.Equal(setting.Values, []string{"true"}) && !slices.Equal(setting.Values, []string{"false"}):
		return fmt.Errorf("%s takes true or false", key)
	case flag.Value.Type() != "bool" && setting.IsSwitch:
		return fmt.Errorf("%s takes a value, not true or false", key)
	case flag.Value.Type() != "stringArray" && len(setting.Values) != 1:
		return fmt.Errorf("%s takes one value, not a list", key)
	case key == "strict" && setting.Values[0] == "false":
		return errors.New("every pair of a run is strict; ignore leaves out fields, and allow-empty lets a pair have no records")
	}
	return nil
}

// setValue knows a flag that takes a path by the word that its help has for the value.
func (p *planner) setValue(pair *plannedPair, flag *pflag.Flag, line int, value string) error {
	switch placeholder, _ := pflag.UnquoteUsage(flag); placeholder {
	case "FOLDER":
		value = p.Path(value)
	case "LAYOUT":
		if isLayoutFile(p.Path(value), value) {
			value = p.Path(value)
			p.NoteInput(value)
		}
	case "FILE":
		if outfile.IsStdout(value) {
			return fmt.Errorf("%s takes the name of a file", flag.Name)
		}
		value = p.Path(value)
		if pair.Pair == nil {
			break // The defaults are only being checked.
		}
		if err := p.NoteOutput(value, line); err != nil {
			return err
		}
	}
	if err := checkSyntax(flag.Name, value); err != nil {
		return err
	}
	if err := pair.cmd.Flags().Set(flag.Name, value); err != nil {
		return errors.New(strings.TrimPrefix(explainFlagError(pair.cmd, err).Error(), "--"))
	}
	return nil
}

// checkSyntax finds the mistakes in a setting's LION that show without a layout.
func checkSyntax(key, value string) error {
	expression, hasName := value, true
	switch strings.TrimSuffix(key, "2") {
	case "where":
	case "set":
		_, expression, hasName = strings.Cut(value, "=")
	case "variant":
		_, expression, hasName = strings.Cut(value, ":")
	default:
		return nil
	}
	switch {
	case strings.TrimSpace(value) == "":
		return nil
	case !hasName:
		return fmt.Errorf("%s needs the name of a field before %q, as amt compare --help shows", key, value)
	}
	return script.CheckExpression(key, strings.TrimSpace(expression))
}

// isLayoutFile tells a layout that lies at a path, or should, from fields that are spelled out.
func isLayoutFile(path, layout string) bool {
	colon := strings.LastIndexByte(path, ':')
	if _, err := recfile.ParseInline(layout); err == nil {
		return exists(path)
	}
	return looksLikePath(layout) || exists(path) || colon > 0 && exists(path[:colon])
}

// check finds the mistakes in a comparison's flags that show without opening a file.
func (o *compareOptions) check() error {
	if err := o.documents.checkKind(); err != nil {
		return err
	}
	if o.documents.kind() != "" {
		if _, err := o.documentJob(reconcile.Job{}, [2]string{}); err != nil || o.documents.isXML {
			return err
		}
	}
	if _, err := o.rules.matching(); err != nil {
		return err
	}
	if _, err := o.keys.specs(); err != nil {
		return err
	}
	if o.byPosition && len(o.keys.keys) > 0 {
		return errors.New("a pair has either a key or by-position")
	}
	for _, record := range o.record {
		if isLayoutFile(record.layout, record.layout) {
			record.layout = ""
		}
		record.variants = nil
		described, err := record.describe()
		if err != nil {
			return err
		}
		if encoding := described.Format.Encoding; encoding != "" {
			if _, err := charset.Lookup(encoding); err != nil {
				return err
			}
		}
	}
	return nil
}
