package terminal

import (
	"cmp"
	"io"
	"os"
	"unicode"

	"golang.org/x/term"
	"golang.org/x/text/width"
)

// defaultColumns is the width of a terminal that does not tell its own.
const defaultColumns = 80

// A Screen says how text may be laid out where it is going. The zero value is a pipe or a file,
// which gets whole lines and no colour.
type Screen struct {
	Columns   int
	HasColour bool
}

// ScreenOf looks at where a writer goes. It follows https://no-color.org.
func ScreenOf(out io.Writer) Screen {
	file, isFile := out.(*os.File)
	if !isFile || !term.IsTerminal(int(file.Fd())) {
		return Screen{}
	}
	columns, _, _ := term.GetSize(int(file.Fd())) // 0 after an error
	return Screen{
		Columns:   cmp.Or(columns, defaultColumns),
		HasColour: os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb",
	}
}

// IsTerminal reports whether a person is likely to read the text, and not a program.
func (s Screen) IsTerminal() bool { return s.Columns > 0 }

// A Style is the parameters of Select Graphic Rendition (ECMA-48 §8.3.117).
type Style string

// The styles.
const (
	Plain   Style = ""
	Heading Style = "1"    // bold
	Alert   Style = "1;31" // bold red
	Problem Style = "33"   // yellow
)

// Paint applies [Escape] to a text, and then a style if the screen has colour.
// The result must not go through a [Writer], which would escape the style.
func (s Screen) Paint(style Style, text string) string {
	if !s.HasColour || style == Plain {
		return Escape(text)
	}
	return "\x1b[" + string(style) + "m" + Escape(text) + "\x1b[0m"
}

// Fit applies [Escape] to a line, and cuts off the end that a terminal would wrap.
func (s Screen) Fit(line string) string {
	line = Escape(line)
	if !s.IsTerminal() {
		return line
	}
	var used, cutAt int
	for i, r := range line {
		if used < s.Columns {
			cutAt = i // the ellipsis still has room here
		}
		used += columnsOf(r)
		if used > s.Columns {
			return line[:cutAt] + "…"
		}
	}
	return line
}

func columnsOf(r rune) int {
	if unicode.In(r, unicode.Mn, unicode.Me) {
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}
