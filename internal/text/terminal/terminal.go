// Package terminal fits and colours text for a terminal, and keeps text from files and
// peers from controlling or flooding one.
package terminal

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"
)

// Escape writes each character that is not graphic as JSON would, whose own encoder lets most
// of them through. Line feeds and tabs stay. So JSON keeps its meaning.
func Escape(text string) string {
	var escaped strings.Builder
	escaped.Grow(len(text))
	for _, r := range text {
		if strconv.IsGraphic(r) || r == '\n' || r == '\t' {
			escaped.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&escaped, `\u%04x`, unit)
		}
	}
	return escaped.String()
}

// A Writer applies [Escape] to each write, which has to consist of whole characters.
type Writer struct{ To io.Writer }

func (w Writer) Write(text []byte) (int, error) {
	if _, err := io.WriteString(w.To, Escape(string(text))); err != nil {
		return 0, err
	}
	return len(text), nil
}

// Shorten keeps at most so many characters of a text. It leaves out the middle, because
// an error starts with its place and ends with its cause.
func Shorten(text string, most int) string {
	runes := []rune(text)
	if len(runes) <= most {
		return text
	}
	return string(runes[:most/2]) + "…" + string(runes[len(runes)-most/2:])
}
