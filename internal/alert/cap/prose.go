package cap

import (
	"encoding/xml"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Prose is the content of an element that people read, as it is in the document: it may
// be indented, wrapped at some column, or marked up as HTML.
type Prose string

// UnmarshalXML loses nothing of what senders write against the schema: an element that
// comes again adds a paragraph, and HTML that was not escaped is kept as if it had been.
func (p *Prose) UnmarshalXML(decoder *xml.Decoder, _ xml.StartElement) error {
	var content strings.Builder
	if *p != "" {
		content.WriteString(string(*p) + "\n\n")
	}
	for depth := 0; depth >= 0; {
		token, err := decoder.Token()
		if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.CharData:
			content.Write(token)
		case xml.StartElement:
			if title := sectionTitle(token); title != "" {
				paragraph, err := readSection(decoder, title)
				if err != nil {
					return err
				}
				content.WriteString("\n\n" + paragraph + "\n\n")
				continue
			}
			depth++
			content.WriteString(startTag(token))
		case xml.EndElement:
			depth--
			if depth >= 0 {
				content.WriteString(ifMarkup("</" + token.Name.Local + ">"))
			}
		}
	}
	*p = Prose(content.String())
	return nil
}

// Text returns the content in one line.
func (p Prose) Text() Text {
	return Text(strings.Join(strings.FieldsFunc(string(p), isXMLSpace), " "))
}

// Unwrapped returns the content with a line for each paragraph or item of a list. A
// phone wraps lines at its own width.
func (p Prose) Unwrapped() string {
	var text strings.Builder
	previous := ""
	for raw := range strings.Lines(string(p)) {
		line := string(Prose(raw).Text())
		if strings.TrimSpace(line) == "" {
			previous = ""
			continue
		}
		if text.Len() > 0 {
			text.WriteString(separator(previous, line))
		}
		text.WriteString(line)
		previous = line
	}
	return strings.TrimSpace(text.String())
}

// itemStart matches a bullet, the number of an item, or a label such as "Wind speed: ".
var itemStart = regexp.MustCompile(`^([-*•–] |•|\d{1,2}[.)] |\p{Lu}\pL*( \pL+){0,2} ?: )`)

// separator returns what belongs between two lines: a line break only if the writer meant one.
func separator(previous, next string) string {
	const narrowestColumn = 40 // nobody wraps a text at less
	last, _ := utf8.DecodeLastRuneInString(previous)
	first, _ := utf8.DecodeRuneInString(next)

	switch {
	case previous == "" || itemStart.MatchString(next):
		return "\n"
	case unicode.IsLower(first):
		return " "
	case isWrittenWithoutSpaces(last) && isWrittenWithoutSpaces(first):
		return ""
	case utf8.RuneCountInString(previous) < narrowestColumn:
		return "\n"
	}
	return " "
}

func isWrittenWithoutSpaces(r rune) bool {
	return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana) || r == '，' || r == '、'
}
