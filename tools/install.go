package tools

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"amt/internal/base/phrase"
)

func newInstall(s *session) *cobra.Command {
	var force bool
	cmd := &cobra.Command{
		Use:   "install DIR",
		Short: "Make a link for each command: amt-compare, amt-xml-select, ...",
		Long: `Make links in DIR that run amt's commands by their own names: amt-compare A B is amt compare A B.
DIR is created if need be, and gets a link named amt too unless it has a file of that name.

Links to an earlier amt are renewed. If any other file is in the way, nothing is changed.
A link of your own without the prefix, such as compare, works as well.`,
		Example: "  amt install bin\n  bin/amt-xml-select '//order/@id' examples/orders.xml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			var names []string
			for _, linked := range linkable(cmd.Root()) {
				names = append(names, linkName(linked))
			}
			return install(s, args[0], names, force)
		},
	}
	cmd.Flags().BoolVarP(&force, "force", "f", false, "replace files that are in the way")
	return cmd
}

func install(s *session, dir string, names []string, force bool) error {
	program, err := os.Executable()
	if err == nil {
		program, err = filepath.EvalSymlinks(program)
	}
	if err == nil {
		err = os.MkdirAll(dir, 0o777)
	}
	if err != nil {
		return err
	}
	var wanted []string
	for _, name := range append(names, "amt") {
		path := filepath.Join(dir, name)
		if runtime.GOOS == "windows" {
			path += ".exe"
		}
		switch info, err := os.Lstat(path); {
		case sameFile(path, program):
		case err != nil || linksToAmt(path):
			wanted = append(wanted, path)
		case name == "amt":
		case info.IsDir():
			return fmt.Errorf("the folder %s is in the way", path)
		case !force:
			return fmt.Errorf("%s is in the way, and is no link to amt; --force replaces it", path)
		default:
			wanted = append(wanted, path)
		}
	}
	for _, path := range wanted {
		if err := link(program, path); err != nil {
			return err
		}
	}
	s.warn(fmt.Sprintf("made %s in %s", phrase.Count(len(wanted), "link"), dir))
	return nil
}

func sameFile(path, other string) bool {
	a, err := os.Stat(path)
	b, otherErr := os.Stat(other)
	return err == nil && otherErr == nil && os.SameFile(a, b)
}

func linksToAmt(path string) bool {
	target, err := os.Readlink(path)
	return err == nil && strings.TrimSuffix(filepath.Base(target), ".exe") == "amt"
}

// link makes path a symbolic link to the program, or a hard link where the system allows no other.
func link(program, path string) error {
	target := program
	if sameFile(filepath.Dir(path), filepath.Dir(program)) {
		target = filepath.Base(program) // so that the folder can move
	}
	if err := os.Remove(path); err != nil && !os.IsNotExist(err) {
		return err
	}
	err := os.Symlink(target, path)
	if err != nil && os.Link(program, path) == nil {
		return nil
	}
	return err
}
