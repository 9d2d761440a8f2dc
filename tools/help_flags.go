package tools

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagTopic is a set of flags that many commands share and most jobs do not need. The help lists each topic
// under a title of its own, after the flags that say what the command does.
type flagTopic struct {
	title string
	// names are the topic's flags. A command has the topic only if it has the first of them, because a name such
	// as --from means something else in other commands.
	names string
}

const secondFileTitle = "The second file, B, which otherwise takes the flags of A"

var flagTopics = [...]flagTopic{
	{"Printed reports and XML", "report asa asa2 mask drop xml ns input-encoding"},
	{"How the records are stored", "framing record-length skip-lines skip-bytes trailer-bytes sign width occurs variant " +
		"keep-deleted header-in-layout length-by length-field block-size"},
	{"How a copybook is read", "copy-path binary-sizes byte-order float sync trunc-bin"},
	{"CSV, JSON, Parquet and databases", "query table from from-encoding header-line null null-is-zero decimal-point decimal-comma no-guard"},
	{secondFileTitle, "layout2 encoding2 where2 set2"},
}

// flagSections lists a command's flags: its own under that title, and then those of each topic.
func flagSections(cmd *cobra.Command, title string) []helpSection {
	byTopic := map[string][]helpEntry{}
	for _, flag := range listedFlags(cmd) {
		topic := topicOf(cmd, flag.Name)
		byTopic[topic] = append(byTopic[topic], flagEntry(flag))
	}
	sections := []helpSection{{title, append(byTopic[""], helpEntry{"-h, --help", "show the help"})}}
	for _, topic := range flagTopics {
		if entries := byTopic[topic.title]; entries != nil {
			sections = append(sections, helpSection{topic.title, entries})
		}
	}
	return sections
}

// topicOf returns the title of a flag's topic, or "" for one of the command's own flags.
func topicOf(cmd *cobra.Command, name string) string {
	for _, topic := range flagTopics {
		names := strings.Fields(topic.names)
		if slices.Contains(names, name) && cmd.Flags().Lookup(names[0]) != nil {
			return topic.title
		}
	}
	if first, isSecond := strings.CutSuffix(name, "2"); isSecond && topicOf(cmd, first) != "" {
		return secondFileTitle
	}
	return ""
}

// listedFlags puts first the flags with a letter, which are the most used, and last those of all commands.
func listedFlags(cmd *cobra.Command) []*pflag.Flag {
	var lettered, others []*pflag.Flag
	add := func(flag *pflag.Flag) {
		switch {
		case flag.Hidden || flag.Name == "help":
		case flag.Shorthand != "" && cmd.Root().PersistentFlags().Lookup(flag.Name) == nil:
			lettered = append(lettered, flag)
		default:
			others = append(others, flag)
		}
	}
	cmd.LocalFlags().VisitAll(add)
	cmd.InheritedFlags().VisitAll(add)
	return append(lettered, others...)
}

func flagEntry(flag *pflag.Flag) helpEntry {
	placeholder, text := pflag.UnquoteUsage(flag)
	if !slices.Contains([]string{"", "0", "-1", "0s", "false", "[]"}, flag.DefValue) {
		text += " (default: " + flag.DefValue + ")"
	}
	name := strings.TrimSpace("--" + flag.Name + " " + placeholder)
	if flag.Shorthand != "" {
		name = "-" + flag.Shorthand + ", " + name
	}
	return helpEntry{name, text}
}
