package interp

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

func operatorTable() table {
	return table{title: "The operator and other reports", functions: []builtin{{
		name: "input", signature: "INPUT ([prompt]) : string", max: 1,
		help: "Writes the prompt to standard error, and returns the next line of standard input. " +
			"If there is none, RESOK is false; a program that never looks at a status is stopped.",
		compile: compileInput,
	}, {
		name: "startreport", signature: "STARTREPORT (name [, language [, parameter]])", min: 1, max: 3,
		help:    "Runs `NAME.lion`, from the program's folder or `--lib`, once this report has ended well. The language has no effect.",
		compile: compileStartReport,
	}}}
}

func compileInput(c *call) *expr {
	m, pos, prompt, status := c.m, c.at, c.optionalStr(0), c.status()
	return textExpr(stringType, func() []byte {
		m.ask(prompt())
		// Nobody should have to wait for the changes of a program that is itself waiting.
		m.check(pos, m.files.Commit())
		answer, err := m.files.ReadAnswer()
		switch {
		case !errors.Is(err, io.EOF):
			m.check(pos, err)
		case !status.isHeeded():
			m.fail(pos, "INPUT gets no answer, since standard input has ended")
		}
		status.answer(err == nil, "standard input has ended")
		return trimBlanks(answer)
	})
}

// ask shows a prompt. On a terminal the answer is typed behind it, and elsewhere it is a line of the log.
func (m *machine) ask(prompt string) {
	prompt = strings.TrimRight(prompt, " ")
	if prompt == "" {
		return
	}
	ending := "\n"
	if file, ok := m.Stdin.(*os.File); ok && isTerminal(file) {
		ending = " "
	}
	m.printed.Release()
	_ = m.out.Flush()                          // The writer keeps its error for the next write.
	_, _ = fmt.Fprint(m.Stderr, prompt+ending) // The answer can be given without it.
}

func isTerminal(file *os.File) bool {
	info, err := file.Stat()
	if err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return false
	}
	null, _ := os.Stat(os.DevNull) // SameFile is false if this is nil.
	return !os.SameFile(info, null)
}
