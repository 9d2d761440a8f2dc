package xmltool

import (
	"os"
	"strings"
	"testing"

	"amt/internal/testenv"
)

// Each file has its number of elements first, then the other facts that its source states.
var sharedFacts = map[string]string{
	"genkgo-camt/camt053.v2.multi.statement.xml":    "129; count(//Stmt) => 2; count(//Ntry) => 2; sum(//Ntry/Amt) => 15.85",
	"genkgo-camt/camt053.v8.xml":                    "135; count(//Ntry) => 1; sum(//Ntry/Amt) => 8.85",
	"genkgo-camt/camt054.v4.xml":                    "241; count(//Ntry) => 1; sum(//Ntry/Amt) => 200000",
	"moov-iso20022/FI_camt_053_sample.xml.xml":      "554; count(//comment()) => 110; count(//Ntry) => 10; sum(//Ntry/Amt) => 32505.17",
	"moov-iso20022/musterfile_pain.001_Nov2020.xml": "237; sum(//InstdAmt) => 37; sum(//InstdAmt | //EqvtAmt/Amt) = //GrpHdr/CtrlSum => true",
	"moov-iso20022/pain008-musterfile.xml":          "85; count(//InstdAmt) => 2; sum(//InstdAmt) => 4.5",
	"feedparser/atom10.xml":                         "34; /feed/title => Sample Feed; count(//entry) => 1",
	"feedparser/rss20.xml":                          "37; //channel/title => Sample Feed; count(//item) => 1",
	"feedparser/rss10.rdf":                          "22; //channel/title => Sample Feed; count(/rdf:RDF/item) => 1",
	"feedparser/entity_in_doctype.xml":              "4; //guid => tag:example.com,2006-05-04:/blog/",
	"libxml2/ent7":                                  "2; //para => 'they called me the hyacinth girl'",
	"libxml2/slashdot16.xml":                        "141; count(//story) => 14; //story[1]/title => 100 Mbit/s on Fibre to the home",
	"libxml2/utf16bebom.xml":                        "2; name(/*) => repository",
	"libxml2/isolat1":                               "1; /très => là; string-length() => 2",
	"libxml2/isolat2":                               "1; string-length() => 6035",
}

func TestSharedFiles(t *testing.T) {
	for file, facts := range sharedFacts {
		content, err := os.ReadFile(testenv.Shared(t, "data", file))
		if err != nil {
			t.Fatal(err)
		}
		document := string(content)
		for fact := range strings.SplitSeq("count(//*) => "+facts, "; ") {
			expression, want, _ := strings.Cut(fact, " => ")
			q, err := Compile(expression, Names{})
			if err != nil {
				t.Fatal(err)
			}
			if got := collect(t, q.Values, document); got != want {
				t.Errorf("%s: %s = %q, want %q", file, expression, got, want)
			}
		}
		marked, err := edit(compileStrict(t, "//*"), document, "attribute mark=€")
		if err != nil || marked == document {
			t.Fatalf("%s: adding attributes: %v", file, err)
		}
		if back, err := edit(compileStrict(t, "//@mark"), marked, "delete"); err != nil || back != document {
			t.Errorf("%s: adding and deleting attributes changes other bytes: %v", file, err)
		}
	}
}
