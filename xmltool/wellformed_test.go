package xmltool

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"amt/internal/testenv"
)

func TestWellFormednessAgreesWithXmllint(t *testing.T) {
	content, err := os.ReadFile("testdata/wellformed.txt")
	if err != nil {
		t.Fatal(err)
	}
	sound := map[string]bool{} // by path
	documents := map[string]string{}
	paths := []string{}
	for line := range strings.Lines(string(content)) {
		verdict, document, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		if verdict != "yes" && verdict != "no" {
			continue
		}
		if subset, root, isDTD := strings.Cut(document, " @@"); isDTD {
			document = "<!DOCTYPE a [" + subset + "]>" + root
			if root == "" {
				document += "<a/>"
			}
		}
		if err := Check(source(document), true); (err == nil) != (verdict == "yes") {
			t.Errorf("%s gives %v", document, err)
		}
		path := saved(t, document)
		sound[path] = verdict == "yes"
		documents[path] = document
		paths = append(paths, path)
	}
	// Its exit status would not tell of a fault in namespaces, so the messages are read instead.
	messages, _ := exec.Command(testenv.Need(t, "xmllint"), append([]string{"--nonet", "--noout", "--nowarning"}, paths...)...).CombinedOutput()
	for _, path := range paths {
		if strings.Contains(string(messages), path+":") == sound[path] {
			t.Errorf("xmllint disagrees about %s", documents[path])
		}
	}
}
