package terminal_test

import (
	"testing"

	"github.com/nrcast/nrcast/internal/text/terminal"
)

func TestALineIsCutToTheColumnsThatItTakes(t *testing.T) {
	for name, test := range map[string]struct {
		columns    int
		line, want string
	}{
		"a pipe":              {0, "Leave the coast", "Leave the coast"},
		"an exact fit":        {5, "Leave", "Leave"},
		"one too many":        {5, "Leaves", "Leav…"},
		"wide characters":     {6, "海嘯即將", "海嘯…"},
		"wide, and odd room":  {5, "海嘯即將", "海嘯…"},
		"wide, and exact":     {8, "海嘯即將", "海嘯即將"},
		"a combining accent":  {4, "cafe\u0301", "cafe\u0301"},
		"a control character": {8, "a\x1b[2J", `a\u001b…`},
	} {
		t.Run(name, func(t *testing.T) {
			if got := (terminal.Screen{Columns: test.columns}).Fit(test.line); got != test.want {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}

func TestAPaintedTextCannotControlTheTerminal(t *testing.T) {
	got := terminal.Screen{HasColour: true}.Paint(terminal.Alert, "a\x1b[2J")
	if want := "\x1b[1;31ma\\u001b[2J\x1b[0m"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
