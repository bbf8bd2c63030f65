package cap

import (
	"encoding/xml"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Some senders divide a description into <section title="…"> elements, as for Taiwan's typhoons.

// sectionTitle is empty for any other element.
func sectionTitle(start xml.StartElement) Text {
	for _, attribute := range start.Attr {
		if start.Name.Local == "section" && attribute.Name.Local == "title" {
			return Prose(attribute.Value).Text()
		}
	}
	return ""
}

// readSection returns the rest of a section as a paragraph. A sentence speaks for itself. Any
// other value needs the section's title, and the name of its own element if it has one.
func readSection(decoder *xml.Decoder, title Text) (string, error) {
	var values []string
	var label Text // of the element that has just begun
	for depth := 0; depth >= 0; {
		token, err := decoder.Token()
		if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			label = labelOf(token)
		case xml.EndElement:
			depth--
			label = ""
		case xml.CharData:
			values = appendValue(values, label, Prose(token).Text())
		}
	}

	paragraph := strings.Join(values, " ")
	if paragraph == "" || isSentence(paragraph) {
		return paragraph, nil
	}
	return string(title) + ": " + paragraph, nil
}

// labelOf is empty for an element of HTML.
func labelOf(start xml.StartElement) Text {
	if title := sectionTitle(start); title != "" || strings.TrimSpace(startTag(start)) != "" {
		return title
	}
	return Text(strings.ReplaceAll(start.Name.Local, "_", " "))
}

func appendValue(values []string, label, value Text) []string {
	switch {
	case value == "":
		return values
	case label == "" || isSentence(string(value)):
		return append(values, string(value))
	case len(values) > 0 && !isSentence(values[len(values)-1]):
		values[len(values)-1] += ","
	}
	return append(values, string(label+" "+value))
}

func isSentence(text string) bool {
	last, _ := utf8.DecodeLastRuneInString(text)
	return unicode.Is(unicode.Sentence_Terminal, last)
}
