package roff

import "testing"

func TestTextStaysText(t *testing.T) {
	var p Page
	p.Item("-k", ".so `a\\b` 'é'")
	if want := ".TP\n\\fB\\-k\\fR\n\\&.so \\fBa\\eb\\fR \\(aq\\[u00E9]\\(aq\n"; p.String() != want {
		t.Errorf("got %q, want %q", &p, want)
	}
}

func TestCommandsBreakOutsideQuotes(t *testing.T) {
	const long = "a b c d e f g h i j k l m n o p q r s t u v w x y z a b c d e f g h i j k"
	var p Page
	p.Commands("  # " + long + "\n  amt read '" + long + "' x")
	if want := ".PP\n.EX\n# " + long + "\namt read \\e\n    \\(aq" + long + "\\(aq \\e\n    x\n.EE\n"; p.String() != want {
		t.Errorf("got %q, want %q", &p, want)
	}
}
