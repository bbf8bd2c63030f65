package alert

import (
	"regexp"
	"strings"
)

var (
	// controlSpacing keeps apart the words that a control character divides.
	controlSpacing = strings.NewReplacer("\t", " ", "\v", "\n", "\f", "\n", "\u0085", "\n")

	// controls matches a control character other than CR and LF, and with it the rest of
	// a terminal's sequence for a colour, a title or a character set (ECMA-48 §5.4, §5.6).
	controls = regexp.MustCompile(`(?:\x1b\[|\x{9b})[0-?]*[@-~]|` +
		`\x1b\][^\a\x1b\n]*(?:\a|\x1b\\)|\x1b\([0B]|[^\P{Cc}\r\n]`)
)

// withoutControls leaves out the control characters of a text, except its line ends.
func withoutControls(text string) string {
	return controls.ReplaceAllString(controlSpacing.Replace(text), "")
}

// typedText returns what goes out of a text that the sender gave. Its words never change.
func (p *Plan) typedText(text string) string {
	text = strings.TrimSpace(text)
	shown := withoutControls(text)
	if shown != text {
		p.notef("control characters are left out of the text")
	}
	return strings.TrimSpace(shown)
}
